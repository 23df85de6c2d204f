/*
 * Newton's method, halving a step that loses likelihood. A large sample starts from the fit to its
 * first rows. The search ends when no row's score would move, and not when the likelihood is flat:
 * under separation it flattens while the coefficients run away.
 *
 * The covariance is the inverse of the information A, or if robust the sandwich A^-1 B A^-1, with A
 * the curvature and B the sum of squared gradients (Papke and Wooldridge, 1996).
 */
#include "core/scoring/regression.h"

#include "core/numeric/cholesky.h"
#include "core/numeric/dot.h"
#include "core/numeric/normal.h"
#include "core/scoring/diagnosis.h"
#include "core/scoring/sums.h"

enum { MOST_STEPS = 100, MOST_HALVINGS = 40, FIRST_SHARE = 16, LEAST_FIRST_ROWS = 4096 };
/* After a step this short, Newton's method is within its square of the answer. */
#define LAST_STEP 1e-8
#define FIRST_ROWS_LAST_STEP 1e-2
#define LIKELIHOOD_ROUNDING 1e-12

typedef struct {
    const cm_design *design;
    int count;
    double *parameters, *step, *trial;
    cm_sums sums; /* once it has converged, the matrix is the curvature's Cholesky factor */
    bool has_converged;
} search;

static void start_without_features(search *s)
{
    const cm_design *design = s->design;
    const double *weights = design->outcome_weights;
    memset(s->parameters, 0, s->count * sizeof *s->parameters);
    cm_score_method link = design->method == CM_ORDERED_PROBIT ? CM_PROBIT : design->method;
    double below = 0;
    for (int k = 1; k < design->outcome_count; k++) {
        double above = 0;
        for (int later = k; later < design->outcome_count; later++)
            above += weights[later];
        below += weights[k - 1];
        double score = cm_link_score(link, log(above / below));
        if (k == 1)
            s->parameters[0] = score;
        else
            s->parameters[design->sample.features + k - 1] = s->parameters[0] - score;
    }
}

/* Moves along the step as far as gains, and leaves the sums there. */
static cm_status take_step(cm_context *ctx, search *s, int64_t rows, bool *has_moved)
{
    double before = s->sums.log_likelihood;
    *has_moved = false;
    for (int halvings = 0; halvings < MOST_HALVINGS && !*has_moved; halvings++) {
        for (int j = 0; j < s->count; j++)
            s->trial[j] = s->parameters[j] + ldexp(s->step[j], -halvings);
        CM_TRY(cm_sum_rows(ctx, s->design, rows, CM_CURVATURE, s->trial, &s->sums));
        *has_moved = s->sums.log_likelihood >= before * (1 + LIKELIHOOD_ROUNDING);
    }
    if (*has_moved)
        memcpy(s->parameters, s->trial, s->count * sizeof *s->trial);
    return CM_OK;
}

static cm_status climb(cm_context *ctx, search *s, int64_t rows, double last_step)
{
    s->has_converged = false;
    CM_TRY(cm_sum_rows(ctx, s->design, rows, CM_CURVATURE, s->parameters, &s->sums));
    bool has_moved = isfinite(s->sums.log_likelihood);
    for (int steps = 0; steps < MOST_STEPS && has_moved; steps++) {
        int singular;
        CM_TRY(cm_cholesky(ctx, s->sums.matrix, s->count, CM_LEAST_PIVOT, &singular));
        if (singular >= 0)
            break;
        memcpy(s->step, s->sums.gradient, s->count * sizeof *s->step);
        cm_solve_lower(s->sums.matrix, s->count, s->step);
        cm_solve_upper(s->sums.matrix, s->count, s->step);
        /* Scaled features lie within 1 of 0, so the step bounds any row's move. */
        s->has_converged = true;
        for (int j = 0; j < s->count; j++)
            s->has_converged &= fabs(s->step[j]) < last_step * (1 + fabs(s->parameters[j]));
        if (s->has_converged) {
            for (int j = 0; j < s->count; j++)
                s->parameters[j] += s->step[j];
            break;
        }
        CM_TRY(take_step(ctx, s, rows, &has_moved));
    }
    return CM_OK;
}

static cm_status maximise(cm_context *ctx, search *s)
{
    int64_t rows = s->design->sample.count;
    start_without_features(s);
    if (rows / FIRST_SHARE >= LEAST_FIRST_ROWS)
        CM_TRY(climb(ctx, s, rows / FIRST_SHARE, FIRST_ROWS_LAST_STEP));
    if (s->has_converged)
        CM_TRY(climb(ctx, s, rows, LAST_STEP));
    if (s->has_converged)
        return CM_OK;
    start_without_features(s);
    CM_TRY(climb(ctx, s, rows, LAST_STEP));
    if (s->has_converged)
        return CM_OK;
    CM_TRY(cm_require_independent_terms(ctx, s->design));
    CM_TRY(cm_require_overlap(ctx, s->design, s->step));
    CM_TRY(cm_require_overlap(ctx, s->design, s->parameters));
    return CM_FAIL(ctx, CM_NO_SOLUTION,
                   "Look for terms that are nearly collinear or nearly give the outcome away, and "
                   "cap extreme values.",
                   "the fit of %d coefficients did not converge", s->count);
}

static double quadratic_form(const double *lower, int count, const double *x)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += x[i] * (2 * cm_dot(lower + i * count, x, i) + lower[i * count + i] * x[i]);
    return sum;
}

static cm_status fill_coefficients(cm_context *ctx, search *s, cm_score *score)
{
    const cm_design *design = s->design;
    int64_t rows = design->sample.count;
    cm_sums squared_slopes;
    int singular = -1;
    if (score->is_robust) {
        CM_TRY(cm_sums_create(ctx, design, &squared_slopes));
        CM_TRY(cm_sum_rows(ctx, design, rows, CM_SQUARED_SLOPES, s->parameters, &squared_slopes));
    } else if (design->method == CM_PROBIT || design->method == CM_CLOGLOG) {
        CM_TRY(cm_sum_rows(ctx, design, rows, CM_INFORMATION, s->parameters, &s->sums));
        CM_TRY(cm_cholesky(ctx, s->sums.matrix, s->count, 0, &singular));
    }
    for (int j = 0; j < s->count; j++) {
        CM_TRY(cm_check_stop(ctx));
        double *weights = s->trial;
        cm_coefficient_weights(design, j, weights);
        double value = cm_dot(weights, s->parameters, s->count);
        cm_solve_lower(s->sums.matrix, s->count, weights);
        double variance = cm_dot(weights, weights, s->count);
        if (score->is_robust) {
            cm_solve_upper(s->sums.matrix, s->count, weights);
            variance = quadratic_form(squared_slopes.matrix, s->count, weights);
        }
        if (singular >= 0 || !(variance > 0 && isfinite(variance)))
            return CM_FAIL(ctx, CM_NO_SOLUTION, "Add rows, or leave terms out.",
                           "the sample gives no standard error for \"%s\"",
                           cm_coefficient_name(score, j).text);
        score->coefficients[j] = (cm_coefficient){value, sqrt(variance), value / sqrt(variance)};
    }
    return CM_OK;
}

cm_status cm_fit_regression(cm_context *ctx, const cm_design *design, cm_score *score)
{
    search s = {.design = design, .count = cm_parameter_count(design)};
    if (score->is_robust && design->sample.count <= s.count)
        return CM_FAIL(ctx, CM_NO_SOLUTION,
                       "Add rows. If the weights count borrowers, use errors => 'model'.",
                       "robust errors of %d coefficients need more than %d rows", s.count,
                       (int)design->sample.count);
    CM_NEW(ctx, s.parameters, s.count);
    CM_NEW(ctx, s.step, s.count);
    CM_NEW(ctx, s.trial, s.count);
    CM_TRY(cm_sums_create(ctx, design, &s.sums));
    CM_TRY(maximise(ctx, &s));
    score->summary.log_likelihood = s.sums.log_likelihood;
    return fill_coefficients(ctx, &s, score);
}
