/*
 * Levenberg-Marquardt with Marquardt's (1963) scaling. A parameter that presses against a bound is
 * held there for the step, and the others are projected into their ranges.
 */
#include "core/numeric/bounded_fit.h"

#include "core/base/checks.h"
#include "core/numeric/dot.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

#define FIRST_DAMPING 1e-4
#define LEAST_DAMPING 1e-24
#define MOST_DAMPING 1e12
#define DIFFERENCE_STEP 1e-7

typedef struct {
    const cm_bounded_problem *problem;
    double *x, *residuals;
    double *trial, *trial_residuals;
    double *jacobian; /* a parameter's column is contiguous; zero while the parameter is held */
    double *scales;   /* the largest norm that each column has had */
    double damping;
} search;

static double largest_size(const double *values, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = fmax(largest, fabs(values[i]));
    return largest;
}

static cm_status evaluate(cm_context *ctx, const cm_bounded_problem *problem, const double *x,
                          double *residuals)
{
    CM_TRY(cm_check_stop(ctx));
    cm_mark mark = cm_memory_mark(ctx);
    cm_status status = problem->evaluate(ctx, problem->data, x, residuals);
    cm_memory_rewind(ctx, mark);
    return status;
}

static cm_status differentiate(cm_context *ctx, search *s, int k)
{
    const cm_bounded_problem *problem = s->problem;
    int count = problem->residuals;
    double *column = s->jacobian + (size_t)k * count;
    double x = s->x[k], low = problem->low[k], high = problem->high[k];
    double step = DIFFERENCE_STEP * fmax(fabs(x), problem->smallest_scale);

    memset(column, 0, count * sizeof *column);
    memcpy(s->trial, s->x, problem->parameters * sizeof *s->x);
    s->trial[k] = x + step <= high ? x + step : fmax(x - step, low);
    if (s->trial[k] == x)
        return CM_OK;
    CM_TRY(evaluate(ctx, problem, s->trial, s->trial_residuals));
    for (int i = 0; i < count; i++)
        column[i] = (s->trial_residuals[i] - s->residuals[i]) / (s->trial[k] - x);

    s->scales[k] = fmax(s->scales[k], sqrt(cm_dot(column, column, count)));
    double slope = cm_dot(column, s->residuals, count);
    if ((x <= low && slope > 0) || (x >= high && slope < 0))
        memset(column, 0, count * sizeof *column);
    return CM_OK;
}

/* Solves the damped linear problem by QR: normal equations would square a poor condition. */
static cm_status propose(cm_context *ctx, search *s)
{
    const cm_bounded_problem *problem = s->problem;
    size_t n = problem->parameters, m = problem->residuals;
    double *system, *right, *reflectors, *step, *unexplained;
    CM_NEW(ctx, system, (m + n) * n);
    CM_NEW(ctx, right, m + n);
    CM_NEW(ctx, unexplained, m + n);
    CM_NEW(ctx, reflectors, n);
    CM_NEW(ctx, step, n);
    for (size_t k = 0; k < n; k++) {
        for (size_t i = 0; i < m && s->scales[k] > 0; i++)
            system[i * n + k] = s->jacobian[k * m + i] / s->scales[k];
        system[(m + k) * n + k] = sqrt(s->damping);
    }
    memcpy(right, s->residuals, m * sizeof *right);

    gsl_matrix_view a = gsl_matrix_view_array(system, m + n, n);
    gsl_vector_view tau = gsl_vector_view_array(reflectors, n);
    gsl_vector_view b = gsl_vector_view_array(right, m + n);
    gsl_vector_view solution = gsl_vector_view_array(step, n);
    gsl_vector_view rest = gsl_vector_view_array(unexplained, m + n);
    gsl_linalg_QR_decomp(&a.matrix, &tau.vector);
    gsl_linalg_QR_lssolve(&a.matrix, &tau.vector, &b.vector, &solution.vector, &rest.vector);

    for (size_t k = 0; k < n; k++) {
        const double *column = s->jacobian + k * m;
        bool is_held = largest_size(column, problem->residuals) == 0;
        double moved = is_held ? s->x[k] : s->x[k] - step[k] / s->scales[k];
        if (problem->longest_step > 0)
            moved =
                fmin(fmax(moved, s->x[k] - problem->longest_step), s->x[k] + problem->longest_step);
        s->trial[k] = fmin(fmax(moved, problem->low[k]), problem->high[k]);
    }
    return CM_OK;
}

/* Damps more and more until a step helps. `gain` is the share by which it did, or 0. */
static cm_status take_step(cm_context *ctx, search *s, double *gain)
{
    const cm_bounded_problem *problem = s->problem;
    double before = cm_dot(s->residuals, s->residuals, problem->residuals);
    *gain = 0;
    while (s->damping <= MOST_DAMPING) {
        cm_mark mark = cm_memory_mark(ctx);
        CM_TRY(propose(ctx, s));
        cm_memory_rewind(ctx, mark);
        CM_TRY(evaluate(ctx, problem, s->trial, s->trial_residuals));
        double after = cm_dot(s->trial_residuals, s->trial_residuals, problem->residuals);
        if (after < before) {
            memcpy(s->x, s->trial, problem->parameters * sizeof *s->x);
            memcpy(s->residuals, s->trial_residuals, problem->residuals * sizeof *s->residuals);
            s->damping = fmax(s->damping / 10, LEAST_DAMPING);
            *gain = (before - after) / before;
            break;
        }
        s->damping *= 4;
    }
    return CM_OK;
}

cm_status cm_bounded_fit(cm_context *ctx, const cm_bounded_problem *problem, double *x,
                         double *residuals)
{
    search s = {.problem = problem, .x = x, .residuals = residuals, .damping = FIRST_DAMPING};
    CM_NEW(ctx, s.trial, problem->parameters);
    CM_NEW(ctx, s.scales, problem->parameters);
    CM_NEW(ctx, s.trial_residuals, problem->residuals);
    CM_NEW(ctx, s.jacobian, (size_t)problem->parameters * problem->residuals);
    for (int k = 0; k < problem->parameters; k++)
        x[k] = fmin(fmax(x[k], problem->low[k]), problem->high[k]);
    CM_TRY(evaluate(ctx, problem, x, residuals));

    /* One small gain may be due to heavy damping; three in a row are not. */
    int small_gains = 0;
    for (int steps = 0; steps < problem->most_steps; steps++) {
        if (largest_size(residuals, problem->residuals) <= problem->negligible)
            return CM_OK;
        for (int k = 0; k < problem->parameters; k++)
            CM_TRY(differentiate(ctx, &s, k));
        double gain;
        CM_TRY(take_step(ctx, &s, &gain));
        small_gains = gain < problem->least_gain ? small_gains + 1 : 0;
        if (gain == 0 || small_gains == 3)
            return CM_OK;
    }
    return CM_FAIL(ctx, CM_NO_SOLUTION, "Check the targets, or smooth them first.",
                   "the solver did not converge in %d steps: the largest residual is %.3g",
                   problem->most_steps, largest_size(residuals, problem->residuals));
}
