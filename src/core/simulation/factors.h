/*
 * A scenario's systematic draws: from the model's own law, or under tail sampling from an aim, with
 * the weight that makes up for it. Two books that are compared have an aim each, and half of the
 * scenarios follow either.
 */
#ifndef CM_SIMULATION_FACTORS_H
#define CM_SIMULATION_FACTORS_H

#include "core/base/random.h"
#include "core/simulation/aim.h"

/* Scenario n belongs to replicate n mod this. Each is stratified, and independent of the others. */
enum { CM_REPLICATES = 128, CM_MAX_AIMS = 2 };

typedef struct {
    cm_factor_map map;
    bool is_stratified; /* under tail sampling */
    int aim_count;
    const cm_aim *aims;
    uint64_t scrambles[CM_REPLICATES][2][2]; /* two words for each stratified coordinate */
} cm_factor_law;

/* Conditional on the model's stresses. */
CM_MUST_CHECK cm_status cm_factor_law_create(cm_context *ctx, const cm_book *book,
                                             cm_factor_law *law);

/* Turns tail sampling on. The law borrows the aims. */
void cm_sample_tail(cm_factor_law *law, const cm_aim *aims, int aim_count, int64_t seed);

/* Whether the obligor's own term comes from cm_tilted_uniform, in every scenario. */
bool cm_is_tilted(const cm_factor_law *law, uint64_t obligor_key);

/* Whether the own normal of this LGD comes from cm_tilted_lgd_normal. Then its obligor is tilted.
 */
bool cm_is_lgd_tilted(const cm_factor_law *law, uint64_t obligor_key, uint64_t recovery_key);

/* The most tilted obligors that a draw can have. */
int cm_most_tilted(const cm_factor_law *law);

typedef struct {
    double mixing; /* scales the thresholds; 1 but under the t copula */
    double weight; /* of the factors and the tilted obligors together */
    /* Only if some obligor is tilted. */
    const cm_factor_law *law;
    const cm_aim *aim;
    int tilt;
    uint64_t key;
    const double *uniforms; /* of the aim's obligors, in the order of their keys' places */
} cm_factor_draw;

/* `values` gets the factors, and then needs room for cm_most_tilted more, which the draw borrows.
 */
cm_factor_draw cm_draw_factors(const cm_factor_law *law, int64_t scenario, cm_random *random,
                               double *values);

/* The probability below a tilted obligor's own term. `entry` is in the draw's aim, or NULL. */
static inline double cm_tilted_uniform(const cm_factor_draw *draw, const cm_name_entry *entry,
                                       uint64_t obligor_key)
{
    return entry != NULL ? draw->uniforms[entry->place] : cm_uniform_at(draw->key, obligor_key);
}

double cm_tilted_lgd_normal(const cm_factor_draw *draw, uint64_t recovery_key);

#endif
