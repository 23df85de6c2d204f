/*
 * Standard errors from the observed information of the positive rates (Bladt and Sorensen, 2009).
 * Rare moves make Wald intervals too short, and a rate of 0 gives none, so see the two kinds below.
 */
#include "core/generator/em.h"
#include "core/generator/likelihood.h"
#include "core/generator/rates.h"
#include "core/numeric/cholesky.h"
#include "core/numeric/dot.h"
#include "core/numeric/normal.h"
#include "core/numeric/root.h"

#include <gsl/gsl_math.h>

/* Near the cube root of the rounding error, which is best for a central difference. */
static const double RELATIVE_STEP = 2e-5;
static const double SINGULAR_PIVOT = 1e-7;

typedef struct {
    const cm_panel *panel;
    const cm_em_fit *fit;
    cm_matrix slopes; /* at the estimate */
    double log_likelihood;
    int count;
    int *cells; /* of the positive rates */
} uncertainty;

static bool is_measured(const cm_em_fit *fit, int state)
{
    return fit->is_estimated[state] && !fit->is_too_fast[state];
}

static double time_held(const uncertainty *u, int cell)
{
    int state = cell / u->slopes.columns;
    return CM_AT(&u->slopes, state, state);
}

static cm_status likelihood_with(cm_context *ctx, const uncertainty *u, int cell, double rate,
                                 cm_likelihood *found, cm_matrix *slopes)
{
    cm_mark mark = cm_memory_mark(ctx);
    cm_matrix g;
    CM_TRY(cm_matrix_copy(ctx, &u->fit->generator, &g));
    g.cells[cell] = rate;
    cm_balance_diagonal(&g);
    CM_TRY(cm_panel_likelihood(ctx, u->panel, &g, found, slopes));
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}

static double score(const cm_matrix *slopes, int cell)
{
    int state = cell / slopes->columns;
    return slopes->cells[cell] - CM_AT(slopes, state, state);
}

/* Central differences of the exact score. */
static cm_status fill_information(cm_context *ctx, const uncertainty *u, double *information)
{
    cm_matrix below, above;
    cm_likelihood found;
    CM_TRY(cm_matrix_like(ctx, &u->slopes, &below));
    CM_TRY(cm_matrix_like(ctx, &u->slopes, &above));
    for (int a = 0; a < u->count; a++) {
        int cell = u->cells[a];
        double rate = u->fit->generator.cells[cell];
        double step = RELATIVE_STEP * fmax(rate, 0.01 / time_held(u, cell));
        double low = fmax(rate - step, rate / 2), high = rate + step;
        CM_TRY(likelihood_with(ctx, u, cell, low, &found, &below));
        CM_TRY(likelihood_with(ctx, u, cell, high, &found, &above));
        for (int b = 0; b < u->count; b++) {
            double fall = score(&below, u->cells[b]) - score(&above, u->cells[b]);
            information[(size_t)GSL_MAX(a, b) * u->count + GSL_MIN(a, b)] +=
                fall / (high - low) * (a == b ? 1 : 0.5);
        }
    }
    return CM_OK;
}

/* Of the positive rates `first` to `last`, given the Cholesky factor of their information. */
static double std_error_of_sum(const double *lower, int count, int first, int last,
                               double *solution)
{
    for (int b = first; b < count; b++) {
        const double *row = &lower[(size_t)b * count];
        solution[b] = ((b <= last) - cm_dot(row + first, solution + first, b - first)) / row[b];
    }
    return sqrt(cm_dot(solution + first, solution + first, count - first));
}

static cm_status fill_std_errors(cm_context *ctx, const uncertainty *u, cm_matrix *std_errors)
{
    double *lower, *solution;
    int singular;
    CM_NEW(ctx, lower, (size_t)u->count * u->count);
    CM_NEW(ctx, solution, u->count);
    CM_TRY(fill_information(ctx, u, lower));
    CM_TRY(cm_cholesky(ctx, lower, u->count, SINGULAR_PIVOT, &singular));
    if (singular >= 0) {
        cm_warning(ctx,
                   "the observations do not determine all %d positive rates, so these have no "
                   "standard errors",
                   u->count);
        return CM_OK;
    }
    int states = std_errors->rows;
    for (int a = 0, first_of_row = 0; a < u->count; a++) {
        int from = u->cells[a] / states;
        CM_TRY(cm_check_stop(ctx));
        std_errors->cells[u->cells[a]] = std_error_of_sum(lower, u->count, a, a, solution);
        if (a + 1 == u->count || u->cells[a + 1] / states != from) {
            CM_AT(std_errors, from, from) =
                std_error_of_sum(lower, u->count, first_of_row, a, solution);
            first_of_row = a + 1;
        }
    }
    return CM_OK;
}

/*
 * The estimate is treated as a Poisson count over the time held, less a known background, with the
 * count chosen to match its variance. This is that count's Jeffreys bound, by the approximation of
 * Wilson and Hilferty (1931). It tends to Wald's bound as counts grow.
 */
static double positive_rate_bound(double rate, double std_error, double held, double z)
{
    double count = gsl_pow_2(std_error * held), shape = count + 0.5;
    double excess = z / (3 * sqrt(shape)) - 1 / (9 * shape);
    double bound = rate + (0.5 + shape * excess * (3 + excess * (3 + excess))) / held;
    return z < 0 ? fmin(fmax(bound, 0), rate) : fmax(bound, rate);
}

typedef struct {
    cm_context *ctx;
    const uncertainty *u;
    int cell;
    double allowed_fall;
} zero_rate_search;

static cm_status excess_fall(double moves, void *data, double *excess)
{
    const zero_rate_search *s = data;
    cm_likelihood found;
    CM_TRY(likelihood_with(s->ctx, s->u, s->cell, moves / time_held(s->u, s->cell), &found, NULL));
    double fall = s->u->log_likelihood - found.log_likelihood;
    /* Within rounding counts as a root, or the search would chase noise. */
    *excess = fmin(fall, 1e100) - s->allowed_fall;
    if (fabs(*excess) <= fmin(found.noise, 1e-3))
        *excess = 0;
    return CM_OK;
}

/* The rate that makes the data `tail` times as likely: the exact bound for a Poisson count of 0. */
static cm_status zero_rate_bound(cm_context *ctx, const uncertainty *u, int cell, double tail,
                                 double *bound)
{
    zero_rate_search s = {ctx, u, cell, -log(tail)};
    double held = time_held(u, cell), longest = u->panel->entries[u->panel->count - 1].years;
    double most = 5 * CM_FASTEST_RATE * held / longest, low = 0, high = 0, excess = -1, moves;
    while (excess < 0 && high < most) {
        low = high;
        high = fmin(fmax(4 * high, 2 * s.allowed_fall), most);
        CM_TRY(excess_fall(high, &s, &excess));
    }
    if (excess < 0)
        return CM_OK;
    CM_TRY(cm_find_root(ctx, excess_fall, &s, low, high, &moves));
    *bound = moves / held;
    return CM_OK;
}

/* The diagonal is minus the rate of leaving. If that is 0, the loosest of its parts bounds it. */
static void fill_diagonal_interval(const uncertainty *u, int state, double z, cm_em_errors *result)
{
    double leaving = -CM_AT(&u->fit->generator, state, state), least = 0, most = NAN;
    double std_error = CM_AT(&result->std_errors, state, state),
           held = CM_AT(&u->slopes, state, state);
    if (leaving == 0) {
        for (int j = 0; j < u->slopes.columns; j++)
            most = fmax(most, CM_AT(&result->upper, state, j));
    } else if (isnan(std_error)) {
        return;
    } else {
        least = positive_rate_bound(leaving, std_error, held, -z);
        most = positive_rate_bound(leaving, std_error, held, z);
    }
    CM_AT(&result->lower, state, state) = -most;
    CM_AT(&result->upper, state, state) = 0 - least;
}

static cm_status fill_intervals(cm_context *ctx, const uncertainty *u, double confidence,
                                cm_em_errors *result)
{
    const cm_matrix *g = &u->fit->generator;
    double tail = (1 - confidence) / 2, z = -cm_normal_quantile(tail);
    for (int cell = 0; cell < (int)cm_matrix_size(g); cell++) {
        int from = cell / g->columns;
        double rate = g->cells[cell], std_error = result->std_errors.cells[cell];
        if (from == cell % g->columns || !is_measured(u->fit, from))
            continue;
        if (rate == 0) {
            result->lower.cells[cell] = 0;
            CM_TRY(zero_rate_bound(ctx, u, cell, tail, &result->upper.cells[cell]));
        } else if (!isnan(std_error)) {
            double held = time_held(u, cell);
            result->lower.cells[cell] = positive_rate_bound(rate, std_error, held, -z);
            result->upper.cells[cell] = positive_rate_bound(rate, std_error, held, z);
        }
    }
    for (int state = 0; state < g->rows; state++)
        if (is_measured(u->fit, state))
            fill_diagonal_interval(u, state, z, result);
    return CM_OK;
}

/* Errors shrink with the counts, so those must be obligors, and few enough to tell one apart. */
static cm_status check_counts(cm_context *ctx, const cm_matrix *totals)
{
    double sum = 0;
    int fractional = 0;
    for (size_t cell = 0; cell < cm_matrix_size(totals); cell++) {
        sum += totals->cells[cell];
        fractional += totals->cells[cell] != floor(totals->cells[cell]);
    }
    if (sum > 1e10)
        return CM_FAIL(ctx, CM_LIMIT_EXCEEDED, "Standard errors need obligors, not balances.",
                       "the counts sum to %s, above the limit of 1e10", cm_show(sum).text);
    if (fractional > 0)
        cm_warning(ctx, "%d of the counts are not whole, but standard errors take them as obligors",
                   fractional);
    return CM_OK;
}

cm_status cm_em_errors_of(cm_context *ctx, const cm_panel *panel, const cm_em_fit *fit,
                          double confidence, cm_em_errors *result)
{
    const cm_matrix *g = &fit->generator;
    uncertainty u = {.panel = panel, .fit = fit};
    cm_likelihood found;
    CM_TRY(cm_require_open_fraction(ctx, "confidence", confidence));
    CM_TRY(check_counts(ctx, &panel->totals));
    CM_TRY(cm_matrix_like(ctx, g, &result->std_errors));
    CM_NEW(ctx, u.cells, cm_matrix_size(g));
    for (int cell = 0; cell < (int)cm_matrix_size(g); cell++) {
        result->std_errors.cells[cell] = NAN;
        if (g->cells[cell] > 0 && is_measured(fit, cell / g->columns))
            u.cells[u.count++] = cell;
    }
    CM_TRY(cm_matrix_copy(ctx, &result->std_errors, &result->lower));
    CM_TRY(cm_matrix_copy(ctx, &result->std_errors, &result->upper));
    CM_TRY(cm_matrix_like(ctx, g, &u.slopes));
    CM_TRY(cm_panel_likelihood(ctx, panel, g, &found, &u.slopes));
    u.log_likelihood = found.log_likelihood;
    CM_TRY(fill_std_errors(ctx, &u, &result->std_errors));
    return fill_intervals(ctx, &u, confidence, result);
}
