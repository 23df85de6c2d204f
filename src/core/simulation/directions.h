/* Directions of the normals in which a book loses much: where the search for an aim starts. */
#ifndef CM_SIMULATION_DIRECTIONS_H
#define CM_SIMULATION_DIRECTIONS_H

#include "core/simulation/large_names.h"
#include "core/simulation/sketch.h"

/* A factor is this far out about once in 3,000 years. */
#define CM_TAIL_DISTANCE 3.4

/* Unit vectors that differ clearly from one another, the most dangerous first. */
typedef struct {
    int dimensions;
    int limit;
    int count;
    double *axes; /* [direction][dimension] */
} cm_directions;

static inline double *cm_direction(const cm_directions *directions, int index)
{
    return directions->axes + (size_t)index * (size_t)directions->dimensions;
}

/* Up to `limit`, of which large names' own take at most a third. There may be none. */
CM_MUST_CHECK cm_status cm_find_directions(cm_context *ctx, const cm_sketch *sketch,
                                           const cm_large_names *names, int limit,
                                           cm_directions *directions);

/* Whether a bad loss grows along the axis by more than the obligors' own noise would hide. */
bool cm_is_worth_a_shift(const cm_sketch *sketch, const double *axis);

/* Scales it to unit length, and returns the length that it had, or 0 if it has no direction. */
double cm_normalise(double *vector, int count);

#endif
