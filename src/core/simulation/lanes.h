/*
 * The skipping kernel's inner loops, on 16 lanes of 32 bits from eight xoshiro256++ generators.
 * Every vector path does the same IEEE operations on the same lanes, so all give the same bits.
 */
#ifndef CM_SIMULATION_LANES_H
#define CM_SIMULATION_LANES_H

#include "core/base/context.h"
#include "core/base/random.h"

enum { CM_LANES = 16 };

typedef struct {
    _Alignas(64) uint64_t words[4][CM_LANES / 2];
} cm_lanes;

/* Where the picked members of a bucket go, and what they lose there. */
typedef struct {
    int size;
    int bound_count;
    const int32_t *bounds; /* a cell moves on by `size` for each that its own 31-bit draw exceeds */
    const int64_t *losses; /* [cell], with a 0 before the first */
} cm_routes;

/* Each array has room for CM_LANES more than can be used. */
typedef struct {
    void (*seed)(cm_lanes *lanes, const cm_random *key);

    /* CM_LANES standard exponential deviates, each rounded by at most 4e-7 of itself. */
    void (*exponentials)(cm_lanes *lanes, float *deviates);

    /*
     * Picks each of `size` members with probability 1 - exp(-1 / spacing), by geometric skips, and
     * returns how many. The spacing is at most the size.
     */
    int (*pick)(cm_lanes *lanes, float spacing, int size, int32_t *cells);

    void (*route)(cm_lanes *lanes, const cm_routes *routes, int count, int32_t *cells);

    /* Picks, routes and adds the losses to `ticks`, in one loop whose parts overlap. */
    int (*move)(cm_lanes *lanes, float spacing, const cm_routes *routes, int32_t *cells,
                int64_t *ticks);
} cm_lane_kernels;

extern const cm_lane_kernels cm_portable_kernels;
extern const cm_lane_kernels cm_avx2_kernels;
extern const cm_lane_kernels cm_avx512_kernels;

static inline const cm_lane_kernels *cm_kernels_for(cm_vector_path path)
{
#if defined(__x86_64__)
    if (path != CM_VECTOR_PORTABLE)
        return path == CM_VECTOR_AVX512 ? &cm_avx512_kernels : &cm_avx2_kernels;
#endif
    (void)path;
    return &cm_portable_kernels;
}

#endif
