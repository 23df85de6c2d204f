/*
 * Draws that are addressed by a scenario's key and an obligor's. They need no state and no order,
 * and an obligor gets the same ones in any book.
 */
#ifndef CM_SIMULATION_DRAWS_H
#define CM_SIMULATION_DRAWS_H

#include "core/simulation/factors.h"

/* Scenarios go through the kernels in tiles of at most this many. */
enum { CM_TILE = 128 };

typedef struct {
    int64_t number; /* from 1 */
    uint64_t key;
    double *factors;
    cm_factor_draw drawn;
} cm_scenario;

/*
 * The leading 32 bits of an obligor's uniform draw, in `bits`, from the halves of two keys. Those
 * are well mixed already, so three multiplications do. A macro, since it serves vectors too.
 */
#define CM_LEADING_BITS(bits, scenario_low, scenario_high, obligor)                                \
    do {                                                                                           \
        (bits) = ((scenario_low) ^ (uint32_t)(obligor)) * UINT32_C(0x9E3779B1);                    \
        (bits) = ((bits) ^ (bits) >> 16 ^ (scenario_high)) + (uint32_t)((obligor) >> 32);          \
        (bits) *= UINT32_C(0x85EBCA6B);                                                            \
        (bits) = ((bits) ^ (bits) >> 15) * UINT32_C(0xC2B2AE35);                                   \
    } while (0)

/* The quantile at a uniform draw of 84 bits, so that even a PD of 1e-18 is met exactly. */
static inline double cm_own_term(cm_own_law law, uint64_t scenario_key, uint64_t obligor_key)
{
    uint32_t bits;
    CM_LEADING_BITS(bits, (uint32_t)scenario_key, (uint32_t)(scenario_key >> 32), obligor_key);
    double rest = cm_uniform_at(scenario_key, obligor_key);
    return bits >> 31 ? cm_own_upper_quantile(law, (~bits + rest) * 0x1p-32)
                      : cm_own_quantile(law, (bits + rest) * 0x1p-32);
}

/* Where an obligor ends if its draws are addressed: just where the dense kernel puts it. */
static inline int cm_state_of_key(const cm_book *book, int profile, uint64_t obligor_key,
                                  const cm_scenario *scenario)
{
    const cm_factor_draw *drawn = &scenario->drawn;
    double own =
        drawn->law != NULL && cm_is_tilted(drawn->law, obligor_key)
            ? cm_own_quantile(book->own_law,
                              cm_tilted_uniform(drawn,
                                                cm_find_large_name(&drawn->aim->names, obligor_key),
                                                obligor_key))
            : cm_own_term(book->own_law, scenario->key, obligor_key);
    return cm_state_at(book, profile, scenario->factors, drawn->mixing, own);
}

#endif
