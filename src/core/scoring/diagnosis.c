#include "core/scoring/diagnosis.h"

#include "core/base/label.h"
#include "core/numeric/cholesky.h"
#include "core/numeric/dot.h"
#include "core/scoring/sums.h"

#include <math.h>

/* Of the largest move: a direction comes from a search that has not ended. */
#define NEGLIGIBLE 1e-6
#define WORTH_NAMING 1e-3

/* The features with a large part in `weights`, whose first element is the intercept's. */
static cm_label_list terms_in(const cm_design *design, const double *weights, int features)
{
    const char *names[CM_MAX_FEATURES];
    double largest = 0;
    int count = 0;
    for (int j = 0; j < features; j++)
        largest = fmax(largest, fabs(weights[1 + j]));
    for (int j = 0; j < features; j++)
        if (fabs(weights[1 + j]) > WORTH_NAMING * largest)
            names[count++] = design->terms[j];
    return cm_list_labels(names, count);
}

cm_status cm_require_independent_terms(cm_context *ctx, const cm_design *design)
{
    int count = cm_parameter_count(design), features = design->sample.features, singular;
    double *weights;
    cm_sums moments;
    CM_NEW(ctx, weights, count);
    CM_TRY(cm_sums_create(ctx, design, &moments));
    CM_TRY(cm_sum_rows(ctx, design, design->sample.count, CM_MOMENTS, weights, &moments));
    for (int cut = features + 1; cut < count; cut++)
        moments.matrix[cut * count + cut] = 1;
    CM_TRY(cm_cholesky(ctx, moments.matrix, count, CM_LEAST_PIVOT, &singular));
    if (singular < 1)
        return CM_OK;
    /* Its regression on the earlier terms shows which of them it is made of. */
    memcpy(weights, moments.matrix + singular * count, singular * sizeof *weights);
    for (int i = singular; i < count; i++) {
        memset(moments.matrix + i * count, 0, count * sizeof *weights);
        moments.matrix[i * count + i] = 1;
    }
    cm_solve_upper(moments.matrix, count, weights);
    return CM_FAIL(ctx, CM_NO_SOLUTION,
                   "Leave one of them out. Dummies need one category that has none.",
                   "the term \"%s\" is collinear with the intercept and the terms {%s}",
                   design->terms[singular - 1], terms_in(design, weights, singular - 1).text);
}

cm_status cm_require_overlap(cm_context *ctx, const cm_design *design, const double *direction)
{
    int features = design->sample.features;
    double x[CM_MAX_FEATURES + 1], most_for = 0, most_against = 0;
    for (int64_t i = 0; i < design->sample.count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        const uint8_t *row = cm_sample_row(&design->sample, i);
        cm_design_row(design, row, x);
        double outcome = cm_row_value(row, CM_OUTCOME), move = cm_dot(direction, x, features + 1);
        int position = cm_outcome_position(design, outcome);
        bool loses_either_way =
            design->method == CM_POISSON ? outcome > 0 : design->outcomes[position] != outcome;
        if (loses_either_way) {
            most_against = fmax(most_against, fabs(move));
            continue;
        }
        double margins[] = {move - cm_cut_below(design, direction, position),
                            cm_cut_above(design, direction, position) - move};
        for (int side = 0; side < 2; side++)
            if (isfinite(margins[side])) {
                most_for = fmax(most_for, margins[side]);
                most_against = fmax(most_against, -margins[side]);
            }
    }
    if (!(most_against < NEGLIGIBLE * most_for))
        return CM_OK;
    return CM_FAIL(
        ctx, CM_NO_SOLUTION,
        "Merge a category that has one outcome only with its neighbour, leave out a term "
        "that gives the outcome away, or add rows.",
        "separation: the terms {%s} predict some outcomes without error, so their "
        "coefficients are infinite",
        terms_in(design, direction, features).text);
}
