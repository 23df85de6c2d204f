/* The kernels of lanes.h, once for each vector path. The including file defines KERNELS. */
#include "core/simulation/lanes.h"

enum { VECTORS = CM_LANES / WIDTH };

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared, not evaluated
#define EACH_VECTOR(v) _Pragma("GCC unroll 4") for (int v = 0; (v) < VECTORS; (v)++)

typedef struct {
    words s0, s1, s2, s3;
} generator;

INLINE generator load(const cm_lanes *lanes, int v)
{
    return (generator){((const words *)lanes->words[0])[v], ((const words *)lanes->words[1])[v],
                       ((const words *)lanes->words[2])[v], ((const words *)lanes->words[3])[v]};
}

INLINE void store(cm_lanes *lanes, int v, const generator *g)
{
    ((words *)lanes->words[0])[v] = g->s0;
    ((words *)lanes->words[1])[v] = g->s1;
    ((words *)lanes->words[2])[v] = g->s2;
    ((words *)lanes->words[3])[v] = g->s3;
}

/* 31 random bits in each lane. */
INLINE integers next_draws(generator *g)
{
    words sum = g->s0 + g->s3;
    words result = (sum << 23 | sum >> 41) + g->s0;
    words shifted = g->s1 << 17;
    g->s2 ^= g->s0;
    g->s3 ^= g->s1;
    g->s1 ^= g->s2;
    g->s0 ^= g->s3;
    g->s2 ^= shifted;
    g->s3 = g->s3 << 45 | g->s3 >> 19;
    return (integers)((naturals)result >> 1);
}

/* The uniform (draw + 1/2) / 2^31 as 2^-halvings (1 + excess), with the excess near 0. */
typedef struct {
    integers halvings;
    floats excess;
} split_uniform;

INLINE split_uniform split(integers draws)
{
    const int32_t root_of_half = 0x3F3504F3;
    integers bits = (integers)(__builtin_convertvector(draws, floats) + 0.5F);
    integers exponent = (bits - root_of_half) >> 23;
    return (split_uniform){31 - exponent, (floats)(bits - (exponent << 23)) - 1};
}

/* -log of the uniform is whole - 2 atanh(ratio). */
typedef struct {
    floats whole;
    floats ratio;
} half_logarithm;

INLINE half_logarithm begin_logarithm(split_uniform uniform)
{
    return (half_logarithm){__builtin_convertvector(uniform.halvings, floats) * 0.69314718F,
                            uniform.excess / (2 + uniform.excess)};
}

/* A minimax polynomial, whose own error is a relative 1e-9. */
INLINE floats finish_logarithm(half_logarithm half)
{
    floats z = half.ratio * half.ratio;
    floats series = (2 + z * 0.66666776F) + z * z * (0.39977542F + z * 0.29871729F);
    return half.whole - half.ratio * series;
}

/* SplitMix64 (Steele, Lea and Flood, 2014) spreads each word of the key over the generators. */
TARGET static void seed(cm_lanes *lanes, const cm_random *key)
{
    static const cm_lanes counters = {{{1, 2, 3, 4, 5, 6, 7, 8}}};
    for (int word = 0; word < 4; word++)
        EACH_VECTOR(v) {
            words bits = load(&counters, v).s0 * UINT64_C(0x9E3779B97F4A7C15) + key->state[word];
            bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
            bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
            ((words *)lanes->words[word])[v] = bits ^ bits >> 31;
        }
}

TARGET static void exponentials(cm_lanes *lanes, float *deviates)
{
    EACH_VECTOR(v) {
        generator g = load(lanes, v);
        integers draws = next_draws(&g);
        split_uniform uniform = split(draws);
        /* Just below 1 a float loses the digits that tiny hazards need; the integer has them. */
        floats exact = (__builtin_convertvector(INT32_MAX - draws, floats) + 0.5F) * -0x1p-31F;
        integers is_near_one = uniform.halvings == 0;
        uniform.excess =
            (floats)(((integers)exact & is_near_one) | ((integers)uniform.excess & ~is_near_one));
        floats values = finish_logarithm(begin_logarithm(uniform));
        memcpy(deviates + v * WIDTH, &values, sizeof values);
        store(lanes, v, &g);
    }
}

INLINE integers routed(integers members, integers draws, cm_routes routes)
{
    for (int i = 0; i < routes.bound_count; i++)
        members += (draws > routes.bounds[i]) & routes.size;
    return members;
}

INLINE int64_t sum_round(const int64_t *losses, const int32_t *cells)
{
    int64_t sum = 0;
    _Pragma("GCC unroll 16") for (int i = 0; i < CM_LANES; i++)
    {
        sum += losses[cells[i]];
    }
    return sum;
}

/*
 * Each round begins the next one's logarithms and sums the last one's losses, so that the processor
 * has work while it waits. Without `ticks` it only picks.
 */
INLINE int skip(cm_lanes *lanes, float spacing, cm_routes routes, int32_t *cells, int64_t *ticks)
{
    generator g[VECTORS];
    half_logarithm begun[VECTORS];
    EACH_VECTOR(v) {
        g[v] = load(lanes, v);
        begun[v] = begin_logarithm(split(next_draws(&g[v])));
    }
    integers reached = (integers){0} - 1;
    integers outside = {0};
    int64_t sum = 0;
    int count = 0;
    do {
        EACH_VECTOR(v) {
            floats gaps = finish_logarithm(begun[v]) * spacing;
            begun[v] = begin_logarithm(split(next_draws(&g[v])));
            integers steps = running_sum(__builtin_convertvector(gaps, integers) + 1);
            integers members = reached + steps;
            integers is_outside = members >= routes.size;
            reached += last_lane(steps);
            outside -= is_outside;
            if (routes.bound_count > 0)
                members = routed(members, next_draws(&g[v]), routes);
            members |= is_outside;
            memcpy(cells + count + v * WIDTH, &members, sizeof members);
        }
        if (ticks != NULL && count > 0)
            sum += sum_round(routes.losses, cells + count - CM_LANES);
        count += CM_LANES;
    } while (reached[0] < routes.size - 1);

    EACH_VECTOR(v)
        store(lanes, v, &g[v]);
    if (ticks != NULL)
        *ticks += sum + sum_round(routes.losses, cells + count - CM_LANES);
    return count - running_sum(outside)[WIDTH - 1];
}

TARGET static int pick(cm_lanes *lanes, float spacing, int size, int32_t *cells)
{
    return skip(lanes, spacing, (cm_routes){.size = size}, cells, NULL);
}

TARGET static void route(cm_lanes *lanes, const cm_routes *routes, int count, int32_t *cells)
{
    EACH_VECTOR(v) {
        generator g = load(lanes, v);
        for (int first = v * WIDTH; first - v * WIDTH < count; first += CM_LANES) {
            integers members;
            memcpy(&members, cells + first, sizeof members);
            members = routed(members, next_draws(&g), *routes);
            memcpy(cells + first, &members, sizeof members);
        }
        store(lanes, v, &g);
    }
}

TARGET __attribute__((nonnull)) static int
move(cm_lanes *lanes, float spacing, const cm_routes *routes, int32_t *cells, int64_t *ticks)
{
    return skip(lanes, spacing, *routes, cells, ticks);
}

const cm_lane_kernels KERNELS = {seed, exponentials, pick, route, move};
