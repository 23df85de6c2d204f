/*
 * With d the difference of the groups' means, m their midpoint and S their pooled covariance over
 * n - 2, the log-odds of default are log(n1 / n0) + b'(x - m), where b = S^-1 d and D^2 = b'd. The
 * score is that over D, so it has unit variance within a group.
 *
 * For normal groups and c = 1 / n0 + 1 / n1, the weights a = b / D have the large-sample covariance
 * (c / D^2 + 1 / n)(S^-1 - a a') + a a' / 2n. The statistic is the exact t for dropping one
 * feature.
 */
#include "core/scoring/discriminant.h"

#include "core/numeric/cholesky.h"
#include "core/numeric/dot.h"
#include "core/scoring/diagnosis.h"
#include "core/scoring/sums.h"

#include <math.h>

/* Index 0 is the constant's, as in the parameters. */
typedef struct {
    int count;
    double *difference, *midpoint;
    double *pooled; /* its Cholesky factor */
} groups;

static cm_status measure_groups(cm_context *ctx, const cm_design *design, groups *g)
{
    int count = g->count = cm_parameter_count(design), singular;
    double survivors = design->outcome_weights[0], defaults = design->outcome_weights[1];
    double *survivor_means;
    cm_sums moments;
    CM_NEW(ctx, g->difference, count);
    CM_NEW(ctx, g->midpoint, count);
    CM_NEW(ctx, survivor_means, count);
    CM_TRY(cm_sums_create(ctx, design, &moments));
    CM_TRY(cm_sum_rows(ctx, design, design->sample.count, CM_MOMENTS, g->midpoint, &moments));
    g->pooled = moments.matrix;
    g->pooled[0] = 1;
    for (int i = 1; i < count; i++) {
        double *row = g->pooled + i * count, of_defaults = moments.gradient[i], squares = row[i];
        survivor_means[i] = (row[0] - of_defaults) / survivors;
        g->difference[i] = of_defaults / defaults - survivor_means[i];
        g->midpoint[i] = survivor_means[i] + g->difference[i] / 2;
        row[0] = 0;
        for (int j = 1; j <= i; j++)
            row[j] = (row[j] - of_defaults * moments.gradient[j] / defaults -
                      survivors * survivor_means[i] * survivor_means[j]) /
                     (design->weight - 2);
        if (row[i] * design->weight < CM_LEAST_PIVOT * squares) /* only rounding is left */
            row[i] = 0;
    }
    CM_TRY(cm_cholesky(ctx, g->pooled, count, CM_LEAST_PIVOT, &singular));
    if (singular < 0)
        return CM_OK;
    CM_TRY(cm_require_independent_terms(ctx, design));
    return CM_FAIL(ctx, CM_NO_SOLUTION, "Leave out a term that gives the outcome away.",
                   "separation: given the terms before it, \"%s\" does not vary within the groups",
                   design->terms[singular - 1]);
}

static cm_status require_two_groups(cm_context *ctx, const cm_design *design)
{
    if (design->has_fractions)
        return CM_FAIL(ctx, CM_INVALID, "Use method => 'logit' for fractions.",
                       "a discriminant needs outcomes of 0 or 1, and some lie between");
    if (!design->is_counted)
        return CM_FAIL(ctx, CM_INVALID, "Use method => 'logit' for other weights.",
                       "a discriminant's weights count borrowers, and some are not whole numbers");
    if (design->weight <= design->sample.features + 1)
        return CM_FAIL(ctx, CM_NO_SOLUTION, "Add rows, or leave terms out.",
                       "%.0f borrowers are too few for %d terms", design->weight,
                       design->sample.features);
    return CM_OK;
}

/* `inverse` is the feature's diagonal cell of S^-1, and `slope` its element of b. */
static cm_coefficient weight_of(const cm_design *design, double slope, double inverse,
                                double squared_distance)
{
    double n = design->weight, c = 1 / design->outcome_weights[0] + 1 / design->outcome_weights[1];
    double weight = slope / sqrt(squared_distance), gain = slope * slope / inverse;
    double variance = (c / squared_distance + 1 / n) * fmax(inverse - weight * weight, 0) +
                      weight * weight / (2 * n);
    double f =
        (n - design->sample.features - 1) * gain / (c * (n - 2) + fmax(squared_distance - gain, 0));
    return (cm_coefficient){weight, sqrt(variance), copysign(sqrt(f), slope)};
}

cm_status cm_fit_discriminant(cm_context *ctx, const cm_design *design, cm_score *score)
{
    groups g;
    double *log_odds, *unit;
    CM_TRY(require_two_groups(ctx, design));
    CM_TRY(measure_groups(ctx, design, &g));
    CM_NEW(ctx, log_odds, g.count);
    CM_NEW(ctx, unit, g.count);
    memcpy(log_odds, g.difference, g.count * sizeof *log_odds);
    cm_solve_lower(g.pooled, g.count, log_odds);
    double squared_distance = cm_dot(log_odds, log_odds, g.count);
    if (!(squared_distance > CM_LEAST_PIVOT * CM_LEAST_PIVOT))
        return CM_FAIL(ctx, CM_NO_SOLUTION, "Add a term in which they differ.",
                       "defaults and survivors have the same means");
    cm_solve_upper(g.pooled, g.count, log_odds);
    log_odds[0] = log(design->outcome_weights[1] / design->outcome_weights[0]) -
                  cm_dot(log_odds, g.midpoint, g.count);

    score->summary.distance = sqrt(squared_distance);
    cm_coefficient_weights(design, 0, unit);
    score->coefficients[0] =
        (cm_coefficient){cm_dot(unit, log_odds, g.count) / score->summary.distance, NAN, NAN};
    for (int j = 1; j < g.count; j++) {
        CM_TRY(cm_check_stop(ctx));
        cm_coefficient_weights(design, j, unit);
        double slope = cm_dot(unit, log_odds, g.count);
        cm_solve_lower(g.pooled, g.count, unit);
        score->coefficients[j] =
            weight_of(design, slope, cm_dot(unit, unit, g.count), squared_distance);
    }

    cm_design as_logit = *design;
    as_logit.method = CM_LOGIT;
    cm_sums sums;
    CM_TRY(cm_sums_create(ctx, design, &sums));
    CM_TRY(cm_sum_rows(ctx, &as_logit, design->sample.count, CM_CURVATURE, log_odds, &sums));
    score->summary.log_likelihood = sums.log_likelihood;
    return CM_OK;
}
