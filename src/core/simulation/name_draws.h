/* One scenario's draws of an aim's large names, and how likely each tilt would have made them. */
#ifndef CM_SIMULATION_NAME_DRAWS_H
#define CM_SIMULATION_NAME_DRAWS_H

#include "core/simulation/aim.h"

typedef struct {
    double chances[CM_MAX_BANDS];      /* under the model */
    uint8_t bands[CM_MAX_LARGE_NAMES]; /* [place of a key] */
    double lgd_normals[CM_MAX_TILTS];  /* of the LGD that a tilt shifts; the caller's to fill */
} cm_name_draws;

/* Turns each obligor's plain uniform into its own under the tilt, which may be CM_NO_TILT. */
void cm_draw_names(const cm_aim *aim, int tilt, const double *factors, double mixing,
                   double *uniforms, cm_name_draws *draws);

/* The own normal of an LGD under the tilt, in the scenario with this key. */
double cm_lgd_normal(const cm_aim *aim, int tilt, uint64_t scenario_key, uint64_t recovery_key);

/* Each tilt's ratio, before its share. */
void cm_tilt_ratios(const cm_aim *aim, const cm_name_draws *draws, double *ratios);

#endif
