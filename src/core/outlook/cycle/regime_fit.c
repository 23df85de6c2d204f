/*
 * Baum and Welch's EM. With thousands of obligors a period's regime is all but certain, and EM
 * stays near where it starts. So it starts from many cuts of the periods in order of harshness, and
 * keeps the best.
 */
#include "core/outlook/cycle/regime_fit.h"

#include "core/base/random.h"
#include "core/base/sort.h"
#include "core/matrix/states.h"
#include "core/numeric/cholesky.h"
#include "core/numeric/dot.h"

#include <math.h>
#include <string.h>

enum { STARTS = 40, MOST_STEPS = 2000, FEW_PERIODS = 3 };
#define LAST_GAIN 1e-10
/* Of a period's first weight, so that no regime starts with a move ruled out. */
#define SPREAD 0.01
#define MOST_OBLIGORS 1e12

typedef double by_regimes[CM_MAX_FITTED_REGIMES];

typedef struct {
    cm_matrix_list counts;
    cm_matrix pooled;
    int regimes;
    cm_series known;
    by_regimes *weights, *likelihoods;          /* [period] */
    by_regimes switches[CM_MAX_FITTED_REGIMES]; /* their expected numbers */
    by_regimes switching[CM_MAX_FITTED_REGIMES];
    cm_matrix migrations[CM_MAX_FITTED_REGIMES], logarithms;
    bool has_borrowed_row;
    double log_likelihood;
} search;

static double normalise(double *values, int count)
{
    double total = 0;
    for (int k = 0; k < count; k++)
        total += values[k];
    for (int k = 0; total > 0 && k < count; k++)
        values[k] /= total;
    return total;
}

static cm_status maximise(cm_context *ctx, search *s)
{
    int states = s->pooled.rows;
    size_t cells = cm_matrix_size(&s->pooled);
    s->has_borrowed_row = false;
    for (int r = 0; r < s->regimes; r++) {
        cm_matrix *p = &s->migrations[r];
        memset(p->cells, 0, cells * sizeof *p->cells);
        for (int t = 0; t < s->counts.count; t++) {
            CM_TRY(cm_check_stop(ctx));
            for (size_t cell = 0; cell < cells; cell++)
                p->cells[cell] += s->weights[t][r] * s->counts.items[t].cells[cell];
        }
        for (int i = 0; i < states; i++) {
            double *row = &CM_AT(p, i, 0);
            if (normalise(row, states) > 0)
                continue;
            memcpy(row, &CM_AT(&s->pooled, i, 0), states * sizeof *row);
            if (normalise(row, states) == 0)
                row[i] = 1;
            s->has_borrowed_row |= row[i] < 1;
        }
        memcpy(s->switching[r], s->switches[r], sizeof(by_regimes));
        if (normalise(s->switching[r], s->regimes) == 0)
            s->switching[r][r] = 1;
    }
    return CM_OK;
}

/* Each period's likelihoods over its largest; the logarithms of those go into log_likelihood. */
static cm_status weigh_periods(cm_context *ctx, search *s)
{
    size_t cells = cm_matrix_size(&s->pooled);
    for (int r = 0; r < s->regimes; r++) {
        for (size_t cell = 0; cell < cells; cell++)
            s->logarithms.cells[cell] = log(fmax(s->migrations[r].cells[cell], 1e-300));
        for (int t = 0; t < s->counts.count; t++) {
            CM_TRY(cm_check_stop(ctx));
            bool is_ruled_out = s->known.count > 0 && s->known.values[t] != r + 1;
            s->likelihoods[t][r] =
                is_ruled_out ? -INFINITY
                             : cm_dot(s->counts.items[t].cells, s->logarithms.cells, (int)cells);
        }
    }
    s->log_likelihood = 0;
    for (int t = 0; t < s->counts.count; t++) {
        double largest = -INFINITY;
        for (int r = 0; r < s->regimes; r++)
            largest = fmax(largest, s->likelihoods[t][r]);
        for (int r = 0; r < s->regimes; r++)
            s->likelihoods[t][r] = exp(s->likelihoods[t][r] - largest);
        s->log_likelihood += largest;
    }
    return CM_OK;
}

static void predict(const search *s, int t, double *predicted)
{
    for (int r = 0; r < s->regimes; r++) {
        predicted[r] = t == 0 ? 1.0 / s->regimes : 0;
        for (int q = 0; t > 0 && q < s->regimes; q++)
            predicted[r] += s->weights[t - 1][q] * s->switching[q][r];
    }
}

/* Hamilton's filter forwards, and then Kim's smoother backwards. */
static void smooth(search *s)
{
    by_regimes predicted;
    for (int t = 0; t < s->counts.count; t++) {
        predict(s, t, predicted);
        for (int r = 0; r < s->regimes; r++)
            s->weights[t][r] = predicted[r] * s->likelihoods[t][r];
        s->log_likelihood += log(normalise(s->weights[t], s->regimes));
    }
    memset(s->switches, 0, sizeof s->switches);
    for (int t = s->counts.count - 1; t > 0; t--) {
        predict(s, t, predicted);
        for (int q = 0; q < s->regimes; q++) {
            double smoothed = 0;
            for (int r = 0; r < s->regimes; r++) {
                double joint = s->weights[t - 1][q] * s->switching[q][r];
                joint = joint > 0 ? joint / predicted[r] * s->weights[t][r] : 0;
                s->switches[q][r] += joint;
                smoothed += joint;
            }
            s->weights[t - 1][q] = smoothed;
        }
    }
}

static cm_status climb(cm_context *ctx, search *s, bool *has_converged)
{
    for (int q = 0; q < s->regimes; q++)
        for (int r = 0; r < s->regimes; r++)
            s->switches[q][r] = 1;
    double before = -INFINITY;
    *has_converged = false;
    for (int step = 0; step < MOST_STEPS && !*has_converged; step++) {
        CM_TRY(maximise(ctx, s));
        CM_TRY(weigh_periods(ctx, s));
        smooth(s);
        if (!isfinite(s->log_likelihood))
            break;
        *has_converged = s->log_likelihood - before <= LAST_GAIN - 1e-14 * s->log_likelihood;
        before = s->log_likelihood;
    }
    return CM_OK;
}

/* How far obligors fell, beyond what the pooled matrix expects of them. Exits count for nothing. */
static double harshness(const cm_matrix *counts, const cm_matrix *pooled, const cm_states *states)
{
    double excess = 0, obligors = 0;
    for (int from = 0; from < states->grades; from++) {
        int i = states->given[from];
        double held = cm_matrix_row_sum(counts, i), all = cm_matrix_row_sum(pooled, i);
        for (int to = 0; held > 0 && to < states->count; to++) {
            int j = states->given[to];
            int fall = to < states->grades          ? to - from
                       : j == states->default_state ? states->grades
                                                    : 0;
            excess += fall * (CM_AT(counts, i, j) - held * (CM_AT(pooled, i, j) / all));
        }
        obligors += held;
    }
    return obligors > 0 ? excess / obligors : 0;
}

static void start_from_cuts(search *s, const cm_sort_item *by_harshness, int start)
{
    int periods = s->counts.count;
    cm_random random =
        cm_random_stream(0, CM_RANDOM_PURPOSE('r', 'e', 'g', 'i'), (uint64_t)start, 0);
    by_regimes cuts = {(start + 0.5) / STARTS};
    for (int r = 1; r < s->regimes - 1; r++)
        cuts[r] = cm_random_uniform(&random);
    for (int place = 0; place < periods; place++) {
        int regime = 0;
        for (int r = 0; r < s->regimes - 1; r++)
            regime += place > cuts[r] * (periods - 1);
        for (int r = 0; r < s->regimes; r++)
            s->weights[by_harshness[place].payload][r] = r == regime ? 1 : SPREAD;
    }
}

static cm_status find_hidden(cm_context *ctx, search *s, const cm_states *states)
{
    cm_sort_item *periods;
    CM_NEW(ctx, periods, s->counts.count);
    for (int t = 0; t < s->counts.count; t++)
        periods[t] = (cm_sort_item){cm_sort_key(harshness(&s->counts.items[t], &s->pooled, states)),
                                    (uint64_t)t};
    CM_TRY(cm_sort(ctx, periods, (size_t)s->counts.count));
    int best = -1;
    double highest = -INFINITY;
    bool has_converged;
    for (int start = 0; start < STARTS; start++) {
        start_from_cuts(s, periods, start);
        CM_TRY(climb(ctx, s, &has_converged));
        if (has_converged && s->log_likelihood > highest + 1e3 * LAST_GAIN) {
            highest = s->log_likelihood;
            best = start;
        }
    }
    if (best < 0)
        return CM_FAIL(ctx, CM_NO_SOLUTION, "Ask for fewer regimes, or give known.",
                       "the fit of %d regimes did not converge", s->regimes);
    start_from_cuts(s, periods, best);
    return climb(ctx, s, &has_converged);
}

static cm_status follow_known(cm_context *ctx, search *s)
{
    CM_TRY(cm_require_count(ctx, "the length of known", s->known.count, s->counts.count,
                            s->counts.count));
    for (int t = 0; t < s->counts.count; t++) {
        double regime = s->known.values[t];
        if (!(regime >= 1 && regime <= s->regimes && regime == floor(regime)))
            return CM_FAIL(
                ctx, CM_INVALID, "Number the regimes from 1, and say how many in regimes.",
                "known[%d] is %s, with %d regimes", t + 1, cm_show(regime).text, s->regimes);
        s->weights[t][(int)regime - 1] = 1;
    }
    bool has_converged;
    return climb(ctx, s, &has_converged);
}

/* Schwarz's criterion against one matrix for all periods, and regimes that were hardly seen. */
static cm_status judge(cm_context *ctx, const search *s, const int *order)
{
    double pooled_likelihood = 0, free_cells = 0, obligors = 0;
    for (int i = 0; i < s->pooled.rows; i++) {
        double all = cm_matrix_row_sum(&s->pooled, i);
        for (int j = 0; j < s->pooled.columns; j++)
            if (CM_AT(&s->pooled, i, j) > 0) {
                pooled_likelihood += CM_AT(&s->pooled, i, j) * log(CM_AT(&s->pooled, i, j) / all);
                free_cells++;
            }
        free_cells -= all > 0;
        obligors += all;
    }
    if (s->known.count == 0 && 2 * (s->log_likelihood - pooled_likelihood) <=
                                   (s->regimes - 1) * (free_cells + s->regimes) * log(obligors))
        cm_warning(ctx,
                   "by Schwarz's criterion one matrix explains the periods as well as %d regimes",
                   s->regimes);
    for (int r = 0; r < s->regimes; r++) {
        double periods = 0;
        for (int q = 0; q < s->regimes; q++)
            periods += s->switches[order[r]][q];
        if (periods < 0.5)
            return CM_FAIL(ctx, CM_NO_SOLUTION, "Ask for fewer regimes, or add periods.",
                           "no period follows one of regime %d, so its switching is unknown",
                           r + 1);
        if (periods < FEW_PERIODS - 0.5)
            cm_warning(ctx, "the switching out of regime %d rests on only %.0f periods", r + 1,
                       periods);
    }
    if (s->has_borrowed_row)
        cm_notice(ctx, "a grade that nobody held in some regime has its pooled row there");
    return CM_OK;
}

static cm_status open_search(cm_context *ctx, search *s)
{
    CM_TRY(cm_require_count(ctx, "regimes", s->regimes, 2, CM_MAX_FITTED_REGIMES));
    CM_TRY(cm_require_count(ctx, "the number of periods", s->counts.count, s->regimes + 1,
                            CM_MAX_MATRIX_SIDE));
    CM_TRY(cm_require_alike(ctx, "counts", s->counts));
    CM_TRY(cm_pool_matrices(ctx, s->counts, &s->pooled));
    CM_TRY(cm_require_square(ctx, &s->pooled));
    CM_TRY(cm_require_count(ctx, "the number of states", s->pooled.rows, 2, CM_MAX_OUTLOOK_STATES));
    for (int t = 0; t < s->counts.count; t++) {
        const cm_matrix *counts = &s->counts.items[t];
        CM_TRY(cm_check_stop(ctx));
        for (size_t cell = 0; cell < cm_matrix_size(counts); cell++) {
            double count = counts->cells[cell];
            if (!(count >= 0 && count <= MOST_OBLIGORS && count == floor(count)))
                return CM_FAIL(ctx, CM_INVALID, "Give numbers of obligors, as cohort_counts does.",
                               "counts[%d] has a cell of %s", t + 1, cm_show(count).text);
        }
    }
    CM_NEW(ctx, s->weights, s->counts.count);
    CM_NEW(ctx, s->likelihoods, s->counts.count);
    for (int r = 0; r < s->regimes; r++)
        CM_TRY(cm_matrix_like(ctx, &s->pooled, &s->migrations[r]));
    return cm_matrix_like(ctx, &s->pooled, &s->logarithms);
}

static void order_by_harshness(const search *s, const cm_states *states, int *order)
{
    by_regimes means = {0};
    for (int r = 0; r < s->regimes; r++) {
        double periods = 1e-300;
        for (int t = 0; t < s->counts.count; t++) {
            means[r] += s->weights[t][r] * harshness(&s->counts.items[t], &s->pooled, states);
            periods += s->weights[t][r];
        }
        means[r] = s->known.count > 0 ? r : means[r] / periods;
        int at = r;
        for (; at > 0 && means[order[at - 1]] > means[r]; at--)
            order[at] = order[at - 1];
        order[at] = r;
    }
}

cm_status cm_fit_regimes(cm_context *ctx, cm_matrix_list counts, int regimes, cm_series known,
                         cm_regime_fit *fit)
{
    search s = {.counts = counts, .regimes = regimes, .known = known};
    cm_states states;
    int order[CM_MAX_FITTED_REGIMES] = {0};
    CM_TRY(open_search(ctx, &s));
    CM_TRY(cm_find_states_or_last(ctx, &s.pooled, &states));
    CM_TRY(known.values != NULL ? follow_known(ctx, &s) : find_hidden(ctx, &s, &states));
    order_by_harshness(&s, &states, order);
    CM_TRY(judge(ctx, &s, order));

    fit->log_likelihood = s.log_likelihood;
    CM_TRY(cm_matrix_create(ctx, regimes, regimes, &fit->switching));
    CM_TRY(cm_matrix_create(ctx, counts.count, regimes, &fit->probabilities));
    for (int r = 0; r < regimes; r++) {
        fit->migrations[r] = s.migrations[order[r]];
        for (int q = 0; q < regimes; q++)
            CM_AT(&fit->switching, r, q) = s.switching[order[r]][order[q]];
        for (int t = 0; t < counts.count; t++)
            CM_AT(&fit->probabilities, t, r) = fmin(s.weights[t][order[r]], 1);
    }
    return CM_OK;
}
