/* Conditional shares against the losses that loans were drawn to make, on every kind of book. */
#include "allocation_books.h"

#include "core/allocation/capital_allocation.h"
#include "core/allocation/contributions.h"
#include "core/allocation/risk_change.h"
#include "core/simulation/breakdown.h"

#include <math.h>

enum { LOANS = 16, SCENARIOS = 6400, DRAWN = 25600, BATCHES = 32 };
#define LEVEL 0.95
#define ERRORS 4.5

typedef struct {
    double mean;
    double error;
} estimate;

static estimate from_batches(const double *batches)
{
    double mean = 0;
    double squares = 0;
    for (int b = 0; b < BATCHES; b++)
        mean += batches[b] / BATCHES;
    for (int b = 0; b < BATCHES; b++)
        squares += (batches[b] - mean) * (batches[b] - mean);
    return (estimate){mean, sqrt(squares / (BATCHES - 1) / BATCHES)};
}

static void assert_agree(estimate a, estimate b)
{
    assert_near(a.mean, b.mean, ERRORS * hypot(a.error, b.error) + 1e-9);
}

/* By loan, as the definitions say: its loss, summed over plain scenarios. */
typedef struct {
    double means[LOANS][BATCHES];
    double shortfalls[LOANS][BATCHES];
    double covariances[LOANS][BATCHES];
} drawn_shares;

static drawn_shares *draw_shares(const test_book *book)
{
    const cm_engine *engine = engine_of(book, CM_PLAIN_SAMPLING, 99);
    cm_distribution d;
    cm_breakdown breakdown;
    double quantile;
    cm_part_outcome *parts = test_array((size_t)DRAWN * LOANS, sizeof *parts);
    assert_ok(cm_simulate_distribution(ctx, engine, DRAWN, LEVEL, &d));
    assert_ok(cm_value_at_risk(ctx, &d.tail, LEVEL, &quantile));
    assert_ok(cm_breakdown_create(ctx, engine, CM_BY_SEGMENT, &breakdown));
    assert_ok(cm_breakdown_run(ctx, &breakdown, (cm_scenario_range){1, DRAWN}, parts,
                               test_array(DRAWN, sizeof(double))));
    const double *losses = d.tail.samples.losses;
    double above = 0;
    double atom = 0;
    for (int s = 0; s < DRAWN; s++) {
        above += losses[s] > quantile;
        atom += losses[s] == quantile;
    }
    drawn_shares *shares = test_array(1, sizeof *shares);
    double share = ((1 - LEVEL) * DRAWN - above) / atom;
    for (int s = 0; s < DRAWN; s++)
        for (int i = 0; i < LOANS; i++) {
            int64_t ticks = parts[(size_t)s * LOANS + (size_t)breakdown.loan_segments[i]].ticks;
            double loss = (double)ticks / engine->book.ticks_per_unit * BATCHES / DRAWN;
            double in_tail = losses[s] > quantile ? 1 : losses[s] == quantile ? share : 0;
            shares->means[i][s % BATCHES] += loss;
            shares->shortfalls[i][s % BATCHES] += loss * in_tail / (1 - LEVEL);
            shares->covariances[i][s % BATCHES] += loss * (losses[s] - d.sample_mean) / d.std_dev;
        }
    return shares;
}

static cm_allocation allocate(const cm_engine *engine, int64_t scenarios, cm_allocation_kind per)
{
    cm_allocation allocation;
    assert_ok(cm_allocate_capital(ctx, engine, scenarios, LEVEL, per, &allocation));
    return allocation;
}

static void assert_adds_up(const cm_engine *engine, cm_allocation allocation)
{
    cm_distribution d;
    cm_tail_risk risk;
    assert_ok(cm_simulate_distribution(ctx, engine, SCENARIOS, LEVEL, &d));
    assert_ok(cm_measure_risk(ctx, &d, LEVEL, &risk));
    for (const cm_allocation_row *row = allocation.rows; row < allocation.rows + allocation.count;
         row++) {
        d.expected_loss -= row->share.expected_loss;
        risk.expected_shortfall -= row->share.shortfall;
        risk.value_at_risk -= row->share.value_at_risk;
    }
    assert_near(d.expected_loss, 0, 1e-10);
    assert_near(risk.expected_shortfall, 0, 1e-10);
    assert_near(risk.value_at_risk, 0, 1e-10);
}

TEST(shares_agree_with_drawn_losses_and_add_up)
{
    for (allocation_kind which = 0; which < KINDS; which++) {
        test_book book = allocation_book(which, LOANS);
        const drawn_shares *drawn = draw_shares(&book);
        const cm_engine *engine = engine_of(
            &book,
            which == MIXED || which == LINKS_IN_DEFAULT_MODE ? CM_TAIL_SAMPLING : CM_PLAIN_SAMPLING,
            1);
        cm_allocation allocation = allocate(engine, SCENARIOS, CM_PER_LOAN);
        cm_contributions shares;
        assert_adds_up(engine, allocation);
        assert_ok(cm_risk_contributions(ctx, engine, SCENARIOS, LEVEL, CM_TO_EXPECTED_SHORTFALL,
                                        &shares));
        for (int i = 0; i < LOANS; i++) {
            const cm_allocation_row *row = &allocation.rows[i];
            estimate mean = from_batches(drawn->means[i]);
            estimate covariance = from_batches(drawn->covariances[i]);
            assert_agree((estimate){row->share.shortfall, row->shortfall_error},
                         from_batches(drawn->shortfalls[i]));
            /* These have no error of their own, but are no noisier than drawn ones would be. */
            assert_agree((estimate){row->share.expected_loss, mean.error}, mean);
            assert_agree((estimate){shares.covariance[i], 2 * covariance.error}, covariance);
            assert_near(shares.shortfall[i], row->share.shortfall, 1e-6);
        }
    }
}

static cm_measure_change *change_between(const test_book *before, const test_book *after)
{
    cm_engine *engines = test_array(2, sizeof *engines);
    cm_measure_change *changes = test_array(CM_MEASURES, sizeof *changes);
    assert_ok(cm_engine_create_pair(ctx, portfolio_of(before), portfolio_of(after), &before->model,
                                    CM_PLAIN_SAMPLING, CM_STANDARD_LEVELS, 2, &engines[0],
                                    &engines[1]));
    assert_ok(cm_risk_change(ctx, &engines[0], &engines[1], SCENARIOS, LEVEL, changes));
    return changes;
}

/* The differences of the plain measures, on common draws. */
static void draw_changes(const test_book *before, const test_book *after,
                         estimate changes[CM_MEASURES])
{
    cm_engine engines[2];
    assert_ok(cm_engine_create_pair(ctx, portfolio_of(before), portfolio_of(after), &before->model,
                                    CM_PLAIN_SAMPLING, CM_STANDARD_LEVELS, 98, &engines[0],
                                    &engines[1]));
    double batches[CM_MEASURES][BATCHES] = {0};
    for (int sign = -1; sign <= 1; sign += 2) {
        cm_distribution d;
        double quantile;
        assert_ok(cm_simulate_distribution(ctx, &engines[sign > 0], DRAWN, LEVEL, &d));
        assert_ok(cm_value_at_risk(ctx, &d.tail, LEVEL, &quantile));
        double part = (double)sign * BATCHES / DRAWN;
        for (int s = 0; s < DRAWN; s++) {
            double loss = d.tail.samples.losses[s];
            batches[CM_EXPECTED_LOSS][s % BATCHES] += part * loss;
            batches[CM_STD_DEV][s % BATCHES] +=
                part * (d.std_dev + pow(loss - d.sample_mean, 2) / d.std_dev) / 2;
            batches[CM_EXPECTED_SHORTFALL][s % BATCHES] +=
                part * (quantile + fmax(loss - quantile, 0) / (1 - LEVEL));
        }
    }
    for (int m = 0; m < CM_MEASURES; m++)
        changes[m] = from_batches(batches[m]);
}

static void assert_change_agrees(const test_book *before, const test_book *after, estimate *drawn)
{
    static const cm_measure measures[] = {CM_EXPECTED_LOSS, CM_STD_DEV, CM_EXPECTED_SHORTFALL};
    const cm_measure_change *changes = change_between(before, after);
    draw_changes(before, after, drawn);
    for (const cm_measure *m = measures; m < measures + CM_COUNT_OF(measures); m++)
        assert_agree((estimate){changes[*m].change, changes[*m].error}, drawn[*m]);
}

static void assert_deal_agrees(allocation_kind which, int deal)
{
    test_book after = allocation_book(which, LOANS);
    test_book before = allocation_book(which, LOANS);
    before.loans[deal] = before.loans[--before.count];
    estimate drawn[CM_MEASURES];
    assert_change_agrees(&before, &after, drawn);
    cm_marginal_capital capital = price_deal(engine_of(&before, CM_PLAIN_SAMPLING, 3),
                                             &before.model, SCENARIOS, LEVEL, &after.loans[deal]);
    assert_agree((estimate){capital.shortfall, capital.shortfall_error},
                 drawn[CM_EXPECTED_SHORTFALL]);
    assert_agree((estimate){capital.expected_loss, drawn[CM_EXPECTED_LOSS].error},
                 drawn[CM_EXPECTED_LOSS]);
}

TEST(a_new_deal_costs_what_drawing_it_shows)
{
    for (allocation_kind which = 0; which < KINDS; which++)
        assert_deal_agrees(which, 3);
    /* Guaranteed across a group and from outside, a hedge, a pool, and a loan to the parent. */
    static const int linked[] = {5, 9, 12, 14, 0};
    for (size_t k = 0; k < CM_COUNT_OF(linked); k++)
        assert_deal_agrees(k % 2 ? LINKS : LINKS_IN_DEFAULT_MODE, linked[k]);
}

TEST(a_drift_of_every_loan_costs_what_drawing_it_shows)
{
    for (allocation_kind which = 0; which <= LINKS; which++) {
        test_book before = allocation_book(which, LOANS);
        test_book after = allocation_book(which, LOANS);
        for (int i = 0; i < LOANS; i++) {
            after.loans[i].ead *= 0.9 + 0.05 * (i % 4);
            after.loans[i].pd *= 0.9 + 0.15 * (i / 2 % 3);
        }
        estimate drawn[CM_MEASURES];
        assert_change_agrees(&before, &after, drawn);
    }
}

/* Anything else would show that loans which do not differ had other draws. */
TEST(a_loan_of_nothing_changes_nothing)
{
    test_book after = allocation_book(LINKS_IN_DEFAULT_MODE, LOANS);
    test_book before = after;
    before.count--;
    after.loans[LOANS - 1].ead = 0;
    const cm_measure_change *changes = change_between(&before, &after);
    for (int m = 0; m < CM_MEASURES; m++) {
        assert_near(changes[m].change, 0, 1e-12);
        assert_near(changes[m].error, 0, 1e-6);
    }
}

/*
 * The quantile stays at the first loan's 3. The new loan adds 1 beyond it if its obligor's safer
 * loan defaults too, or else if the first loan does. Only that last chance is left to the draws.
 */
TEST(a_riskier_loan_to_an_existing_obligor_is_conditioned_on_exactly)
{
    static const double amounts[] = {3, 10, 1}, pds[] = {0.05, 2e-3, 4e-3};
    test_book after = pool_of(3, 0, 0);
    for (size_t i = 0; i < CM_COUNT_OF(amounts); i++) {
        after.loans[i].ead = amounts[i];
        after.loans[i].pd = pds[i];
        after.loans[i].obligor = i > 0 ? "shared" : NULL;
    }
    test_book before = after;
    before.count--;
    cm_engine engines[2];
    cm_measure_change changes[CM_MEASURES];
    assert_ok(cm_engine_create_pair(ctx, portfolio_of(&before), portfolio_of(&after), &after.model,
                                    CM_PLAIN_SAMPLING, CM_STANDARD_LEVELS, 1, &engines[0],
                                    &engines[1]));
    assert_ok(cm_risk_change(ctx, &engines[0], &engines[1], 10000, 0.99, changes));
    cm_measure_change found = changes[CM_EXPECTED_SHORTFALL];
    assert_near(found.change, (pds[1] + (pds[2] - pds[1]) * pds[0]) / 0.01, 4 * found.error);
    assert_true(found.error < 1e-3);
}

TEST(threads_and_vector_paths_give_the_same_bits)
{
    static const allocation_kind kinds[] = {TIED_LGDS, LINKS, GUMBEL};
    cm_vector_path widest = ctx->vector_path;
    for (size_t k = 0; k < CM_COUNT_OF(kinds); k++) {
        test_book book = allocation_book(kinds[k], LOANS);
        cm_allocation first = {0};
        for (cm_vector_path path = CM_VECTOR_PORTABLE; path <= widest; path++) {
            ctx->vector_path = path;
            ctx->threads = 1 + (int)path;
            cm_allocation other =
                allocate(engine_of(&book, CM_PLAIN_SAMPLING, 4), 1500, CM_PER_OBLIGOR);
            first = first.rows != NULL ? first : other;
            for (int i = 0; i < first.count; i++) {
                other.rows[i].id = first.rows[i].id;
                assert_memory_equal(&first.rows[i], &other.rows[i], sizeof *first.rows);
            }
        }
    }
}

TEST(chances_match_the_library)
{
    enum { COUNT = 1024 };
    float systematic[COUNT];
    float mixing[COUNT];
    float chances[COUNT];
    for (int i = 0; i < COUNT; i++) {
        systematic[i] = (float)(2 * i - COUNT) / 50;
        mixing[i] = 1;
    }
    for (cm_own_law law = CM_NORMAL_TERM; law <= CM_GUMBEL_TERM; law++)
        for (int side = -1; side <= 1; side += 2) {
            cm_columns_for(ctx->vector_path)
                ->chances(law, 0, (float)side, mixing, systematic, COUNT, chances);
            for (int i = 0; i < COUNT; i++) {
                double exact = (side > 0 ? cm_own_below : cm_own_above)(law, -systematic[i]);
                assert_near(chances[i], exact,
                            (law == CM_NORMAL_TERM ? 2e-5 : 6e-5) * exact + 2e-13);
            }
        }
}

TEST(lgd_curves_match_quadrature)
{
    static const double laws[][2] = {
        {0.45, 0.25}, {0.1, 0.2}, {0.5, 0.45}, {0.9, 0.02}, {0.03, 0.1}};
    static const double correlations[] = {0.1, 0.5, 0.9};
    test_book book = pool_of(CM_COUNT_OF(laws), 0.01, 0.2);
    for (int i = 0; i < book.count; i++) {
        book.loans[i].lgd = laws[i][0];
        book.loans[i].lgd_sd = laws[i][1];
    }
    for (const double *c = correlations; c < correlations + CM_COUNT_OF(correlations); c++) {
        book.model.lgd_correlation = *c;
        cm_lgd_curves curves;
        assert_ok(
            cm_lgd_curves_create(ctx, &engine_of(&book, CM_PLAIN_SAMPLING, 0)->lgds, &curves));
        for (int i = 0; i < book.count; i++)
            for (int factor = -4; factor <= 2; factor += 3) {
                cm_beta law = cm_beta_of(laws[i][0], laws[i][1]);
                double exact = 0;
                for (int step = -200; step <= 200; step++)
                    exact += 0.03 * cm_normal_density(0.03 * step) *
                             cm_beta_at_normal(law, sqrt(1 - *c) * 0.03 * step - sqrt(*c) * factor);
                cm_lgd_curve curve = cm_lgd_curve_of(&curves, i);
                double angle = acos(curve.scale * curve.loadings.weights[0] * factor);
                double mean = laws[i][0];
                for (int k = 0; k < curve.count; k++)
                    mean += curve.terms[k] * cos(k * angle);
                assert_near(mean, exact, 5e-5);
            }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CORE_TEST(shares_agree_with_drawn_losses_and_add_up),
        CORE_TEST(a_new_deal_costs_what_drawing_it_shows),
        CORE_TEST(a_drift_of_every_loan_costs_what_drawing_it_shows),
        CORE_TEST(a_loan_of_nothing_changes_nothing),
        CORE_TEST(a_riskier_loan_to_an_existing_obligor_is_conditioned_on_exactly),
        CORE_TEST(threads_and_vector_paths_give_the_same_bits),
        CORE_TEST(chances_match_the_library),
        CORE_TEST(lgd_curves_match_quadrature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
