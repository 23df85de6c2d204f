#include "books.h"

#include "core/base/label.h"
#include "core/book/build.h"
#include "core/capital/correlation.h"
#include "core/simulation/linked.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort_double.h>
#include <stdio.h>

const char *number_text(int number)
{
    char *text = test_array(12, 1);
    snprintf(text, 12, "%d", number);
    return text;
}

test_book pool_of(int count, double pd, double rho)
{
    test_book book = {count, test_array((size_t)count, sizeof(cm_loan)), cm_plain_model()};
    for (int i = 0; i < count; i++) {
        book.loans[i] = cm_plain_loan(number_text(i), 1, 1);
        book.loans[i].pd = pd;
        book.loans[i].rho = rho;
    }
    return book;
}

test_book graded_book(int count, cm_loss_mode mode)
{
    test_book book = pool_of(count, NAN, 0.2);
    cm_matrix migration = sp_matrix();
    book.model.mode = mode;
    book.model.matrices[CM_MODEL_MIGRATION] = migration;
    for (int i = 0; i < count; i++) {
        book.loans[i].rating = migration.row_labels[i % 7];
        book.loans[i].ead = 1 + i * 0.6180339887 - floor(i * 0.6180339887);
        book.loans[i].lgd = 0.45;
        book.loans[i].maturity = 0.5 + (i % 13) * 0.75;
    }
    return book;
}

const cm_portfolio *portfolio_of(const test_book *book)
{
    cm_writer records = {0};
    for (int pass = 0; pass < 2; pass++) {
        records = (cm_writer){pass > 0 ? test_array(records.length, 1) : NULL, 0};
        for (int i = book->count - 1; i >= 0; i--)
            cm_loan_write(&records, &book->loans[i]);
    }
    cm_writer stored = {test_array(CM_PORTFOLIO_HEADER_BYTES + records.length, 1), 0};
    cm_portfolio backwards = {book->count, {records.start, records.length, false}};
    assert_ok(cm_portfolio_write(ctx, &stored, &backwards));
    cm_reader reader = {stored.start, stored.length, false};
    cm_portfolio *portfolio = test_array(1, sizeof *portfolio);
    assert_ok(cm_portfolio_open(ctx, &(cm_reader){reader.at, reader.left, false}, portfolio));
    assert_ok(cm_portfolio_validate(ctx, &reader));
    return portfolio;
}

const cm_engine *engine_of(const test_book *book, cm_sampling sampling, int64_t seed)
{
    cm_engine *engine = test_array(1, sizeof *engine);
    assert_ok(cm_require_model(ctx, &book->model));
    assert_ok(cm_engine_create(ctx, portfolio_of(book), &book->model, sampling, seed, engine));
    return engine;
}

const cm_engine *addressed_engine_of(const test_book *book, int64_t seed)
{
    cm_engine *engine = test_array(1, sizeof *engine);
    assert_ok(cm_require_model(ctx, &book->model));
    assert_ok(cm_engine_open(ctx, portfolio_of(book), &book->model, seed, engine));
    engine->addresses_all = true;
    assert_ok(cm_add_linked_drawers(ctx, engine));
    assert_ok(cm_engine_prepare(ctx, engine));
    return engine;
}

static test_samples empty_samples(size_t count)
{
    return (test_samples){test_array(count, sizeof(double)), test_array(count, sizeof(double)),
                          test_array(count, sizeof(int32_t))};
}

test_samples fast_samples(const cm_engine *engine, int64_t first, int64_t count)
{
    test_samples samples = empty_samples((size_t)count);
    cm_outputs outputs = {.ticks = test_array((size_t)count, sizeof(int64_t)),
                          .weights = samples.weights,
                          .defaults = samples.defaults};
    assert_ok(cm_engine_run(ctx, engine, (cm_scenario_range){first, count}, &outputs));
    for (int64_t i = 0; i < count; i++)
        samples.losses[i] = (double)outputs.ticks[i] / engine->book.ticks_per_unit;
    return samples;
}

typedef struct {
    double rho;
    double direction[4]; /* of unit variance */
    double thresholds[CM_MAX_MODEL_STATES];
    int obligor; /* each of these three is that obligor's first loan, or -1 */
    int parent;
    int guarantor;
    const double *losses;
    const double *covered_losses;
} plain_loan;

static int first_loan_of(const test_book *book, const char *obligor)
{
    for (int i = 0; obligor != NULL && i < book->count; i++)
        if (book->loans[i].obligor != NULL && strcmp(book->loans[i].obligor, obligor) == 0)
            return i;
    return -1;
}

/* The losses of the same loan made to its guarantor, if that has the lower PD. */
static const double *covered_losses(const test_book *book, const cm_book *resolved, int index,
                                    int guarantor)
{
    const cm_profile *profiles = resolved->profiles;
    if (profiles[resolved->loan_profiles[guarantor]].pd >=
        profiles[resolved->loan_profiles[index]].pd)
        return cm_loan_losses(resolved, index);
    cm_loan loan = book->loans[index];
    loan.rating = book->loans[guarantor].rating;
    loan.pd = book->loans[guarantor].pd;
    loan.terms.guarantor.obligor = loan.terms.parent.obligor = NULL;
    cm_book alone;
    assert_ok(cm_book_create(ctx, portfolio_of(&(test_book){1, &loan, book->model}), &book->model,
                             false, &alone));
    return alone.losses;
}

static plain_loan describe(const test_book *book, const cm_book *resolved, const cm_matrix *factors,
                           int index)
{
    const cm_loan *loan = &book->loans[index];
    const cm_model *model = &book->model;
    const double *row = cm_profile_probabilities(resolved, resolved->loan_profiles[index]);
    plain_loan plain = {.rho = loan->rho};
    for (int k = 0; k < loan->loadings.count; k++)
        plain.direction[k] = cm_stored_float(loan->loadings, k);
    cm_named_loadings named = loan->terms.named_loadings;
    for (int k = 0; k < named.count; k++) {
        cm_named_loading loading = cm_read_named_loading(&named.reader);
        plain.direction[cm_label_find(factors->row_labels, factors->rows, loading.factor)] =
            loading.weight;
    }
    bool has_loadings = loan->loadings.count + named.count > 0;
    if (!has_loadings)
        plain.direction[factors->rows > 1
                            ? cm_label_find(factors->row_labels, factors->rows, loan->sector)
                            : 0] = 1;
    double variance = 0;
    for (int j = 0; j < factors->rows; j++)
        for (int k = 0; k < factors->rows; k++)
            variance += plain.direction[j] * CM_AT(factors, j, k) * plain.direction[k];
    for (int k = 0; k < factors->rows; k++)
        plain.direction[k] /= sqrt(variance);
    if (isnan(plain.rho))
        plain.rho = has_loadings ? variance : cm_corporate_correlation(row[resolved->states - 1]);
    double worse = 0;
    for (int j = resolved->states - 1; j > 0; j--) {
        worse = fmin(worse + row[j], 1);
        plain.thresholds[j - 1] = model->copula == CM_STUDENT_COPULA
                                      ? gsl_cdf_tdist_Pinv(worse, model->df)
                                      : gsl_cdf_ugaussian_Pinv(worse);
    }
    plain.obligor = loan->obligor != NULL ? first_loan_of(book, loan->obligor) : index;
    plain.parent = first_loan_of(book, loan->terms.parent.obligor);
    plain.guarantor = first_loan_of(book, loan->terms.guarantor.obligor);
    plain.losses = cm_loan_losses(resolved, index);
    if (plain.guarantor >= 0)
        plain.covered_losses = covered_losses(book, resolved, index, plain.guarantor);
    return plain;
}

static void draw_factors(const cm_model *model, const cm_matrix *cholesky, gsl_rng *random,
                         double *factors)
{
    const cm_stress *stress = model->stress_count > 0 ? model->stresses : NULL;
    do {
        double normals[4];
        for (int j = 0; j < cholesky->rows; j++) {
            normals[j] = gsl_ran_ugaussian(random);
            factors[j] = 0;
            for (int k = 0; k <= j; k++)
                factors[j] += CM_AT(cholesky, j, k) * normals[k];
        }
    } while (stress != NULL &&
             (factors[stress->factor] < stress->lower || factors[stress->factor] > stress->upper));
}

static double lgd_at(const cm_loan *loan, double correlation, double factor, double own)
{
    double concentration = loan->lgd * (1 - loan->lgd) / (loan->lgd_sd * loan->lgd_sd) - 1;
    double normal = sqrt(1 - correlation) * own - sqrt(correlation) * factor;
    return gsl_cdf_beta_Pinv(gsl_cdf_ugaussian_P(normal), loan->lgd * concentration,
                             (1 - loan->lgd) * concentration);
}

typedef struct {
    const test_book *book;
    const plain_loan *loans;
    int last; /* the state of default */
    gsl_rng *random;
    double factors[4];
    double stretch;
    double *own;        /* by obligor */
    double *recoveries; /* by obligor: the normal term of the LGDs that it shares */
} plain_scenario;

static double factor_of(const plain_scenario *s, int index)
{
    double factor = 0;
    for (int k = 0; k < 4; k++)
        factor += s->loans[index].direction[k] * s->factors[k];
    return factor;
}

static int state_at(const plain_scenario *s, int index, double own)
{
    const plain_loan *loan = &s->loans[index];
    double asset = s->stretch * (sqrt(loan->rho) * factor_of(s, index) + sqrt(1 - loan->rho) * own);
    int state = s->last;
    while (state > 0 && asset >= loan->thresholds[state - 1])
        state--;
    return state;
}

static int state_in_group(const plain_scenario *s, int index, double own)
{
    for (int at = s->loans[s->loans[index].obligor].parent; at >= 0; at = s->loans[at].parent)
        if (state_at(s, at, s->own[at]) == s->last)
            return s->last;
    return state_at(s, index, own);
}

static double borrower_loss(const plain_scenario *s, int index, int state)
{
    const plain_loan *loan = &s->loans[index];
    const cm_loan *terms = &s->book->loans[index];
    double loss = loan->losses[state], lost_share = state == s->last;
    if (loan->guarantor >= 0) {
        int guarantor = state_in_group(s, loan->guarantor, s->own[loan->guarantor]);
        int better = guarantor < state ? guarantor : state;
        loss += terms->terms.cover * (loan->covered_losses[better] - loss);
        lost_share += terms->terms.cover * ((better == s->last) - lost_share);
    }
    if (lost_share > 0 && terms->lgd_sd > 0) {
        double own = terms->terms.shares_recovery ? s->recoveries[loan->obligor]
                                                  : gsl_ran_ugaussian(s->random);
        double lgd = lgd_at(terms, s->book->model.lgd_correlation, factor_of(s, index), own);
        loss += lost_share * cm_loan_sign(terms) * terms->ead * (lgd - terms->lgd);
    }
    return loss / cm_borrower_count(terms);
}

static void add_loans(plain_scenario *s, double *loss, int32_t *defaults)
{
    for (int i = 0; i < s->book->count; i++) {
        if (s->loans[i].obligor == i)
            s->own[i] = gsl_ran_gaussian_ziggurat(s->random, 1);
        if (s->book->loans[i].terms.shares_recovery)
            s->recoveries[s->loans[i].obligor] = gsl_ran_ugaussian(s->random);
    }
    for (int i = 0; i < s->book->count; i++)
        for (int k = 0; k < cm_borrower_count(&s->book->loans[i]); k++) {
            double own =
                k == 0 ? s->own[s->loans[i].obligor] : gsl_ran_gaussian_ziggurat(s->random, 1);
            int state = state_in_group(s, i, own);
            *loss += borrower_loss(s, i, state);
            *defaults += state == s->last;
        }
}

test_samples plain_samples(const test_book *book, int count)
{
    const cm_model *model = &book->model;
    cm_book resolved;
    assert_ok(cm_book_create(ctx, portfolio_of(book), model, false, &resolved));
    cm_matrix correlations = model->matrices[CM_MODEL_FACTORS];
    if (correlations.rows == 0)
        correlations = matrix_of(1, 1, (double[]){1});
    cm_matrix cholesky = matrix_of(correlations.rows, correlations.rows, correlations.cells);
    gsl_matrix_view view =
        gsl_matrix_view_array(cholesky.cells, (size_t)cholesky.rows, (size_t)cholesky.rows);
    assert_int_equal(gsl_linalg_cholesky_decomp1(&view.matrix), 0);
    plain_loan *loans = test_array((size_t)book->count, sizeof *loans);
    for (int i = 0; i < book->count; i++)
        loans[i] = describe(book, &resolved, &correlations, i);

    test_samples samples = empty_samples((size_t)count);
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    plain_scenario scenario = {book,
                               loans,
                               resolved.states - 1,
                               random,
                               .own = test_array((size_t)book->count, sizeof(double)),
                               .recoveries = test_array((size_t)book->count, sizeof(double))};
    for (int s = 0; s < count; s++) {
        draw_factors(model, &cholesky, random, scenario.factors);
        scenario.stretch =
            isnan(model->df) ? 1 : sqrt(model->df / gsl_ran_chisq(random, model->df));
        add_loans(&scenario, &samples.losses[s], &samples.defaults[s]);
        samples.weights[s] = 1;
    }
    gsl_rng_free(random);
    return samples;
}

enum { PLAIN_SCENARIOS = 6000, FAST_SCENARIOS = 12000 };
/* Each book makes 22 comparisons, and there are two dozen books. */
#define STANDARD_ERRORS 4.0

typedef struct {
    double mean;
    double variance; /* of the mean; stratification only makes the true one smaller */
} estimate;

/* Of the loss, of the defaults, or of the chance that the loss exceeds `cut`. */
static estimate estimate_of(const test_samples *samples, int count, int measure, double cut)
{
    double *values = test_array((size_t)count, sizeof *values);
    double total = 0;
    estimate result = {0};
    for (int i = 0; i < count; i++) {
        values[i] = measure == 0   ? samples->losses[i]
                    : measure == 1 ? samples->defaults[i]
                                   : samples->losses[i] > cut;
        total += samples->weights[i];
    }
    for (int i = 0; i < count; i++)
        result.mean += samples->weights[i] * values[i] / total;
    for (int i = 0; i < count; i++)
        result.variance += pow(samples->weights[i] * (values[i] - result.mean) / total, 2);
    return result;
}

void assert_agrees_with_plain(const test_book *book)
{
    static const double levels[] = {0, 0, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.95, 0.98, 0.99};
    test_samples plain = plain_samples(book, PLAIN_SCENARIOS);
    double *sorted = test_array(PLAIN_SCENARIOS, sizeof *sorted);
    memcpy(sorted, plain.losses, PLAIN_SCENARIOS * sizeof *sorted);
    gsl_sort(sorted, 1, PLAIN_SCENARIOS);
    for (int sampling = CM_PLAIN_SAMPLING; sampling <= CM_TAIL_SAMPLING; sampling++) {
        test_samples fast =
            fast_samples(engine_of(book, (cm_sampling)sampling, 7), 1, FAST_SCENARIOS);
        for (int measure = 0; measure < (int)CM_COUNT_OF(levels); measure++) {
            double cut = sorted[(int)(levels[measure] * PLAIN_SCENARIOS)] + 1e-9;
            estimate expected = estimate_of(&plain, PLAIN_SCENARIOS, measure, cut);
            estimate actual = estimate_of(&fast, FAST_SCENARIOS, measure, cut);
            assert_near(actual.mean, expected.mean,
                        STANDARD_ERRORS * sqrt(expected.variance + actual.variance));
        }
    }
}
