/*
 * The law that tail sampling draws from, and its density over the model's.
 *
 * The normals z are shifted to one of several centres c, one for each way in which the book can
 * lose (Glasserman, Kang and Shahabuddin, 2008). The own uniform of each large name is cut into
 * bands at its conditional probabilities p, and one of several tilts multiplies each band's
 * probability by its odds r (after Glasserman and Li, 2005). A tilt may also shift the own normal e
 * of one name's LGD by d. The ratio of the densities is
 *
 *     sum over centres of share exp(c.z - c.c / 2)
 *       * sum over tilts of share exp(d e - d d / 2)
 *           * (product over names of r[its band] / sum over bands of p r).
 *
 * A part of the scenarios is left alone, which bounds the weights (Hesterberg, 1995). Any aim is
 * unbiased; a good one is also precise.
 */
#ifndef CM_SIMULATION_AIM_H
#define CM_SIMULATION_AIM_H

#include "core/simulation/factor_map.h"
#include "core/simulation/large_names.h"

#include <float.h>

enum { CM_MAX_CENTRES = 160, CM_MAX_TILTS = 48 };
#define CM_UNSHIFTED_SHARE 0.25

/* What a tilt adds to the own normal of one large name's LGD. */
typedef struct {
    uint64_t obligor_key;
    uint64_t key;
    double shift; /* 0 for none */
} cm_lgd_tilt;

typedef struct {
    int dimensions;
    int centre_count; /* at least 1; unshifted scenarios are stratified towards the first */
    double *axes;     /* [centre][dimension], of unit length */
    double distances[CM_MAX_CENTRES];
    double centre_shares[CM_MAX_CENTRES];
    cm_large_names names;
    int tilt_count; /* at least 1 */
    double *odds;   /* [band of any name][tilt] */
    double *log_odds;
    double tilt_shares[CM_MAX_TILTS];
    cm_lgd_tilt lgd_tilts[CM_MAX_TILTS]; /* those that shift come last */
} cm_aim;

static inline double *cm_aim_axis(const cm_aim *aim, int centre)
{
    return aim->axes + (size_t)centre * (size_t)aim->dimensions;
}

enum { CM_NO_TILT = -1 };

/*
 * Turns standard normals `z` into a draw from the aim, and returns its tilt. The first uniform
 * picks the centre, the tilt and the place along the centre's axis, so stratifying it serves all
 * three. The second gives the place across that axis, towards the last normal, which is the
 * copula's own.
 */
int cm_aim_shift(const cm_aim *aim, double uniform, double across, double *z);

/* Each centre's ratio, before its share. */
void cm_centre_ratios(const cm_aim *aim, const double *z, double *ratios);

/* The sum of shares times ratios, kept finite. */
static inline double cm_mixed_ratio(const double *shares, const double *ratios, int count)
{
    double sum = cm_dot(shares, ratios, count);
    return sum < 1e150 ? sum : 1e150;
}

/* The model's density over that of the aim with its unshifted part. */
static inline double cm_aim_weight(double ratio)
{
    return 1 / (CM_UNSHIFTED_SHARE + (1 - CM_UNSHIFTED_SHARE) * ratio);
}

#endif
