/*
 * A model's systematic variables as a function of independent standard normals z, so that tail
 * sampling has one plain law to shift, whatever the copula and the stresses.
 *
 * The matrix's factors are its root times z, and each named factor adds its own z to its parent.
 * Fixing a factor sets z along one axis. Bounding one moves z along another axis to the same
 * quantile of the cut normal law. The t copula's mixing variable sqrt(chi-square / df) and
 * Clayton's frailty are gamma quantiles at one z. Gumbel's frailty takes two (Kanter, 1975).
 */
#ifndef CM_SIMULATION_FACTOR_MAP_H
#define CM_SIMULATION_FACTOR_MAP_H

#include "core/book/book.h"
#include "core/numeric/dot.h"
#include "core/numeric/gamma_quantile.h"

enum { CM_MAX_DIMENSIONS = CM_MAX_MODEL_FACTORS + 1 };

/* The standard normal law between two bounds. */
typedef struct {
    double side;  /* -1 if it is inverted from the upper end, where that is more exact */
    double below; /* the probability before the bounds, from that side */
    double inside;
} cm_cut_normal;

typedef struct {
    const cm_model *model;
    int factors;
    int dimensions; /* of z: one for each factor, then any that the copula needs */
    cm_matrix root;
    double *own_weights; /* [named factor] */
    int fixed_count;
    double *axes;         /* [fixed factor, then the bounded one][factor], orthonormal */
    double *fixed_values; /* of z along each axis */
    bool is_bounded;
    cm_cut_normal cut;
    cm_gamma_table gamma;
} cm_factor_map;

CM_MUST_CHECK cm_status cm_factor_map_create(cm_context *ctx, const cm_book *book,
                                             cm_factor_map *map);

/* Fills the factors and returns the mixing variable, which is 1 but under the t copula. */
double cm_factors_at(const cm_factor_map *map, const double *z, double *factors);

/* The slope in z of a function whose slopes in the factors and the mixing variable are given. */
void cm_slope_in_normals(const cm_factor_map *map, const double *z, const double *by_factor,
                         double by_mixing, double *slope);

/* Of a weighted sum of normal factors: before any stress, or given the fixed ones. */
double cm_systematic_variance(const cm_factor_map *map, cm_loadings loadings, bool is_stressed);

#endif
