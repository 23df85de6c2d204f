#include "core/simulation/factors.h"

#include "core/base/assert.h"
#include "core/simulation/name_draws.h"

cm_status cm_factor_law_create(cm_context *ctx, const cm_book *book, cm_factor_law *law)
{
    *law = (cm_factor_law){0};
    return cm_factor_map_create(ctx, book, &law->map);
}

void cm_sample_tail(cm_factor_law *law, const cm_aim *aims, int aim_count, int64_t seed)
{
    CM_ASSERT(aim_count >= 1 && aim_count <= CM_MAX_AIMS);
    law->aims = aims;
    law->aim_count = aim_count;
    law->is_stratified = true;
    cm_random random = cm_random_stream(seed, CM_RANDOM_PURPOSE('s', 't', 'r', 'a'), 0, 0);
    for (int i = 0; i < CM_REPLICATES; i++)
        for (int word = 0; word < 4; word++)
            law->scrambles[i][word / 2][word % 2] = cm_random_bits(&random);
}

static uint64_t reverse_bits(uint64_t bits)
{
    bits = (bits & UINT64_C(0x5555555555555555)) << 1 | (bits >> 1 & UINT64_C(0x5555555555555555));
    bits = (bits & UINT64_C(0x3333333333333333)) << 2 | (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits & UINT64_C(0x0F0F0F0F0F0F0F0F)) << 4 | (bits >> 4 & UINT64_C(0x0F0F0F0F0F0F0F0F));
    return __builtin_bswap64(bits);
}

/* The bits times Pascal's triangle mod 2: bit j gathers each bit whose number has j's ones. */
static uint64_t times_pascal(uint64_t bits)
{
    uint64_t mask = UINT32_MAX;
    for (int shift = 32; shift > 0; shift /= 2, mask ^= mask << shift)
        bits ^= bits >> shift & mask;
    return bits;
}

/*
 * The first two coordinates of Sobol's (1967) sequence, scrambled (Owen, 1995): each point is
 * uniform, and any 2^k in an aligned run fill every grid of 2^k boxes, however many scenarios are
 * asked for. Every step of the scramble is a bijection in which a bit depends only on lower bits
 * (Laine and Karras, 2011).
 */
static double stratified_uniform(const cm_factor_law *law, int64_t scenario, int coordinate)
{
    const uint64_t *scramble = law->scrambles[(uint64_t)(scenario - 1) % CM_REPLICATES][coordinate];
    uint64_t index = (uint64_t)(scenario - 1) / CM_REPLICATES;
    uint64_t bits = (coordinate == 0 ? index : times_pascal(index)) + scramble[0];
    bits ^= bits * UINT64_C(0x9E3779B97F4A7C16);
    bits *= scramble[1] | 1;
    bits ^= bits * UINT64_C(0xBF58476D1CE4E5BA);
    bits += scramble[1] >> 1;
    bits ^= bits * UINT64_C(0x94D049BB133111EC);
    return ((double)(int64_t)(reverse_bits(bits) >> 12) + 0.5) * 0x1p-52;
}

bool cm_is_tilted(const cm_factor_law *law, uint64_t obligor_key)
{
    for (int i = 0; i < law->aim_count; i++)
        if (cm_find_large_name(&law->aims[i].names, obligor_key) != NULL)
            return true;
    return false;
}

bool cm_is_lgd_tilted(const cm_factor_law *law, uint64_t obligor_key, uint64_t recovery_key)
{
    for (const cm_aim *aim = law->aims; aim < law->aims + law->aim_count; aim++)
        for (int t = aim->tilt_count - 1; t >= 0 && aim->lgd_tilts[t].shift != 0; t--)
            if (aim->lgd_tilts[t].key == recovery_key &&
                aim->lgd_tilts[t].obligor_key == obligor_key)
                return true;
    return false;
}

int cm_most_tilted(const cm_factor_law *law)
{
    int most = 0;
    for (int i = 0; i < law->aim_count; i++)
        most = law->aims[i].names.entry_count > most ? law->aims[i].names.entry_count : most;
    return most;
}

double cm_tilted_lgd_normal(const cm_factor_draw *draw, uint64_t recovery_key)
{
    return cm_lgd_normal(draw->aim, draw->tilt, draw->key, recovery_key);
}

/* Of the aim's tilts together. Its obligors' `uniforms` become their own. */
static double tilt_ratio(const cm_aim *aim, int tilt, const cm_factor_draw *draw,
                         const double *factors, double *uniforms)
{
    if (aim->names.count == 0)
        return 1;
    cm_name_draws names;
    double ratios[CM_MAX_TILTS];
    cm_draw_names(aim, tilt, factors, draw->mixing, uniforms, &names);
    for (int t = aim->tilt_count - 1; t >= 0 && aim->lgd_tilts[t].shift != 0; t--)
        names.lgd_normals[t] = cm_tilted_lgd_normal(draw, aim->lgd_tilts[t].key);
    cm_tilt_ratios(aim, &names, ratios);
    return cm_mixed_ratio(aim->tilt_shares, ratios, aim->tilt_count);
}

/* For the aim that the draw does not follow, whose obligors the other's tilt has moved already. */
static double other_tilt_ratio(const cm_aim *aim, const cm_factor_draw *draw, const double *factors)
{
    double uniforms[CM_MAX_LARGE_NAMES];
    for (const cm_name_entry *e = aim->names.entries;
         e < aim->names.entries + aim->names.entry_count; e++)
        uniforms[e->place] =
            cm_tilted_uniform(draw, cm_find_large_name(&draw->aim->names, e->key), e->key);
    return tilt_ratio(aim, CM_NO_TILT, draw, factors, uniforms);
}

static cm_factor_draw draw_aimed(const cm_factor_law *law, int64_t scenario, cm_random *random,
                                 double *z, double *factors)
{
    double place = stratified_uniform(law, scenario, 0) * law->aim_count;
    cm_factor_draw draw = {.aim = &law->aims[(int)place], .key = cm_random_bits(random)};
    draw.tilt = cm_aim_shift(draw.aim, place - (int)place, stratified_uniform(law, scenario, 1), z);
    draw.mixing = cm_factors_at(&law->map, z, factors);
    double *uniforms = factors + law->map.factors;
    const cm_large_names *names = &draw.aim->names;
    for (const cm_name_entry *e = names->entries; e < names->entries + names->entry_count; e++)
        uniforms[e->place] = cm_uniform_at(draw.key, e->key);
    double tilted = tilt_ratio(draw.aim, draw.tilt, &draw, factors, uniforms);
    draw.uniforms = uniforms;
    double ratio = 0;
    for (const cm_aim *aim = law->aims; aim < law->aims + law->aim_count; aim++) {
        double ratios[CM_MAX_CENTRES];
        cm_centre_ratios(aim, z, ratios);
        ratio += cm_mixed_ratio(aim->centre_shares, ratios, aim->centre_count) *
                 (aim == draw.aim ? tilted : other_tilt_ratio(aim, &draw, factors));
        draw.law = aim->names.count > 0 ? law : draw.law;
    }
    draw.weight = cm_aim_weight(ratio / law->aim_count);
    return draw;
}

cm_factor_draw cm_draw_factors(const cm_factor_law *law, int64_t scenario, cm_random *random,
                               double *values)
{
    int dimensions = law->map.dimensions;
    double z[CM_MAX_DIMENSIONS];
    /* An aim replaces up to two dimensions whole, so their draws are saved. */
    z[0] = z[1] = 0;
    for (int k = law->is_stratified && dimensions <= 2 ? 2 : 0; k < dimensions; k++)
        z[k] = cm_random_normal(random);
    if (law->is_stratified)
        return draw_aimed(law, scenario, random, z, values);
    return (cm_factor_draw){.mixing = cm_factors_at(&law->map, z, values), .weight = 1};
}
