/*
 * A book in a few hundred terms, so that aiming costs the same for a million loans as for a
 * thousand. Stakes with like loadings form a cluster, and within it the steps of loss at like
 * probabilities form a term. Given the factors it has the first three cumulants of the loss.
 */
#ifndef CM_SIMULATION_SKETCH_H
#define CM_SIMULATION_SKETCH_H

#include "core/simulation/factor_map.h"
#include "core/simulation/stakes.h"

typedef struct {
    double weight; /* the sum of the steps' sizes */
    double threshold;
    double sum;
    double squares;
    double cubes;
    double tied_exposure; /* whose LGD moves with the factors */
} cm_sketch_term;

typedef struct {
    cm_loadings loadings;
    int term_count;
    cm_sketch_term *terms;
    double sum;
    /* Given the systematic part y, tied LGDs average N(lgd_centre - lgd_slope y). */
    double mean_lgd;
    double lgd_centre;
    double lgd_slope;
} cm_cluster;

typedef struct {
    const cm_stakes *stakes;
    const cm_factor_map *map;
    int16_t *places; /* [stake]: its cluster */
    int cluster_count;
    cm_cluster *clusters;
} cm_sketch;

/* Sorts the stakes into clusters, which are still empty. */
CM_MUST_CHECK cm_status cm_sketch_create(cm_context *ctx, const cm_stakes *stakes,
                                         const cm_factor_map *map, cm_sketch *sketch);

/* Makes the clusters anew from the obligors whose reach is at most `reach`. */
CM_MUST_CHECK cm_status cm_sketch_fill(cm_context *ctx, double reach, cm_sketch *sketch);

/* The loss given the factors, up to a constant. */
typedef struct {
    double mean;
    double variance;
    double jump; /* the third cumulant of its rises over its variance: the size of a typical one */
} cm_loss_shape;

cm_loss_shape cm_sketch_shape(const cm_sketch *sketch, const double *factors, double mixing);

/* The shape where every normal is 0. */
cm_loss_shape cm_calm_shape(const cm_sketch *sketch);

/* The shape at `z`, with the slope of its mean in z. */
cm_loss_shape cm_sketch_slope(const cm_sketch *sketch, const double *z, double *slope);

#endif
