/* Which members of a uniform or thinned bucket leave its base state, by skipping. */
#ifndef CM_SIMULATION_MOVES_H
#define CM_SIMULATION_MOVES_H

#include "core/simulation/buckets.h"
#include "core/simulation/lanes.h"

/* One scenario on its way through the buckets of a chunk. */
typedef struct {
    cm_lanes lanes;
    float exponentials[CM_LANES];
    int exponentials_used;
    int known_profile; /* the one that `hazard` and `routes` are for */
    double budget;     /* the hazard that members pass before the next one is picked */
    double hazard;
    double mixing;
    cm_random random;
    const double *factors;
    int32_t *routes; /* [state] */
} cm_skipper;

typedef struct {
    double probability;
    double hazard; /* -log(1 - probability) */
} cm_grid_point;

typedef struct {
    const cm_book *book;
    const cm_lane_kernels *kernels;
    cm_grid_point *grid; /* the own term's distribution function, to bracket it cheaply */
} cm_mover;

CM_MUST_CHECK cm_status cm_mover_create(cm_context *ctx, const cm_book *book,
                                        const cm_buckets *buckets, cm_mover *mover);

/* Once their `random`, `factors` and `mixing` are set. */
void cm_skippers_start(const cm_mover *mover, cm_skipper *skippers, int count);

/* Returns the number of cells, which come in the order of their members, and adds up their loss. */
int cm_draw_moves(const cm_mover *mover, const cm_bucket *bucket, cm_skipper *skipper,
                  int32_t *cells, int64_t *ticks);

#endif
