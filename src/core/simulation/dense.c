/* The dense kernel's tables, in floats. They only screen draws; see dense_template.h. */
#include "core/simulation/dense.h"

#include "core/base/assert.h"

#include <gsl/gsl_poly.h>

/* Floats hold a mixing variable within this factor of 1, and its product with any threshold. */
#define TRUSTED_MIXING 1e12
#define FAR_FLOAT 1e25
#define LARGEST_TABULATED_TERM 12.0
/* The polynomials are checked at this many points each, and their error is taken as more. */
enum { CHECKS = 32 };
#define ERROR_ALLOWANCE 1.1
/* A draw's bits after the leading 32, and the rounding of floats, move a term by less than this. */
#define ROUNDING_ALLOWANCE 2.5e-5

enum { MOST_TERMS = 8, FLOAT_BIAS = 127 };

static double quantile_at(cm_own_law law, bool is_upper, double size)
{
    /* The last octave has only the largest size, to which floats round up. */
    double probability = fmin(size * 0x1p-32, 0.5);
    return is_upper ? cm_own_upper_quantile(law, probability) : cm_own_quantile(law, probability);
}

/* Interpolates at Chebyshev's nodes, and returns the largest error. */
static double fit_octave(cm_own_law law, bool is_upper, int exponent, int count, double centre,
                         double *terms)
{
    double nodes[MOST_TERMS];
    double values[MOST_TERMS];
    double differences[MOST_TERMS];
    for (int i = 0; i < count; i++) {
        nodes[i] = 1.5 + 0.5 * cos(M_PI * (i + 0.5) / count);
        values[i] = quantile_at(law, is_upper, ldexp(nodes[i], exponent));
    }
    gsl_poly_dd_init(differences, nodes, values, (size_t)count);
    gsl_poly_dd_taylor(terms, centre, differences, nodes, (size_t)count, values);
    double error = 0;
    for (int i = 0; i <= CHECKS; i++) {
        double mantissa = 1 + (double)i / CHECKS;
        error = fmax(error, fabs(gsl_poly_eval(terms, count, mantissa - centre) -
                                 quantile_at(law, is_upper, ldexp(mantissa, exponent))));
    }
    return error;
}

double cm_fit_octaves(cm_own_law law, bool is_upper, int term_count, double centre, int stride,
                      float *terms)
{
    CM_ASSERT(term_count <= MOST_TERMS);
    double error = 0;
    for (int exponent = 32 - CM_OCTAVES; exponent < 32; exponent++) {
        double fitted[MOST_TERMS];
        error = fmax(error, fit_octave(law, is_upper, exponent, term_count, centre, fitted));
        for (int i = 0; i < term_count; i++)
            terms[i * stride + (FLOAT_BIAS + exponent) % CM_OCTAVES] = (float)fitted[i];
    }
    return error;
}

void cm_quantile_table_fill(cm_quantile_table *table, cm_own_law law, int states)
{
    int count = states == 2 ? CM_TWO_STATE_TERMS : CM_OCTAVE_TERMS;
    double error = 0;
    *table = (cm_quantile_table){.law = law};
    for (int side = 0; side < 2; side++) {
        float *terms = table->terms + side * CM_OCTAVES;
        error = fmax(error, cm_fit_octaves(law, side, count, 0, 2 * CM_OCTAVES, terms));
        /* From powers of the mantissa to powers of the size, which is exact. */
        for (int exponent = 32 - CM_OCTAVES; exponent < 32; exponent++)
            for (int i = 0; i < count; i++)
                terms[i * 2 * CM_OCTAVES + (FLOAT_BIAS + exponent) % CM_OCTAVES] *=
                    ldexpf(1, -i * exponent);
    }
    table->error = (float)(ERROR_ALLOWANCE * error + ROUNDING_ALLOWANCE);
}

void cm_tile_fill(cm_tile *tile, const cm_scenario *scenarios, int count, int factor_count,
                  const cm_quantile_table *table)
{
    CM_ASSERT(count > 0 && count <= CM_TILE);
    tile->scenarios = scenarios;
    tile->count = count;
    float largest = 0;
    /* Spare lanes repeat the last scenario. */
    for (int lane = 0; lane < CM_TILE; lane++) {
        const cm_scenario *scenario = &scenarios[lane < count ? lane : count - 1];
        double mixing = scenario->drawn.mixing;
        bool is_trusted = mixing > 1 / TRUSTED_MIXING && mixing < TRUSTED_MIXING;
        tile->key_halves[0][lane] = (uint32_t)scenario->key;
        tile->key_halves[1][lane] = (uint32_t)(scenario->key >> 32);
        tile->mixing[lane] = is_trusted ? (float)mixing : 1;
        tile->trust[lane] = is_trusted ? table->error / CM_LEAST_OCTAVE : 0;
        for (int k = 0; k < factor_count; k++) {
            float factor = tile->factors[k * CM_TILE + lane] = (float)scenario->factors[k];
            largest = fabsf(factor) > largest ? fabsf(factor) : largest;
        }
    }
    tile->largest_factor = largest;
}

/* The kernels are compiled for these alone. */
static int search_levels(int states)
{
    CM_ASSERT(states <= 1 << CM_MOST_SEARCH_LEVELS);
    return states <= 2 ? 1 : states <= 8 ? 3 : states <= 32 ? 5 : CM_MOST_SEARCH_LEVELS;
}

void cm_fill_search_tree(const double *thresholds, int states, int levels, float *tree)
{
    for (int level = 0; level < levels; level++)
        for (int path = 0; path < 1 << level; path++) {
            int j = ((2 * path + 1) << (levels - level - 1)) - 1;
            double threshold = j < states - 1 ? thresholds[j] : -INFINITY;
            tree[(1 << level) + path] =
                (float)(fabs(threshold) < FAR_FLOAT ? threshold : copysign(FAR_FLOAT, threshold));
        }
}

static void fill_member(cm_dense_set *set, int index)
{
    const cm_dense_member *member = &set->members[index];
    CM_ASSERT(member->book->states == set->states);
    cm_loadings loadings = cm_profile_loadings(member->book, member->profile);
    int first = set->terms[index].first_loading;
    double total_weight = 0;
    for (int k = 0; k < loadings.count; k++) {
        set->loadings[first + k] =
            (cm_dense_loading){loadings.factors[k], (float)loadings.weights[k]};
        total_weight += fabs(loadings.weights[k]);
    }
    /* Each loading rounds a sum by 2^-24 of its size, and so do five other steps; this is twice
     * that. */
    double rounding = (loadings.count + 5) * 0x1p-23;
    set->terms[index] = (cm_dense_terms){member->key, first, member->loans,
                                         (float)(rounding * LARGEST_TABULATED_TERM),
                                         (float)(rounding * total_weight)};
    set->terms[index + 1].first_loading = first + loadings.count;
    cm_fill_search_tree(cm_profile_thresholds(member->book, member->profile), set->states,
                        set->levels, set->thresholds + ((size_t)index << set->levels));
}

cm_status cm_dense_set_create(cm_context *ctx, const cm_dense_member *members, int count,
                              int states, cm_dense_set *set)
{
    *set = (cm_dense_set){
        .count = count, .states = states, .levels = search_levels(states), .members = members};
    size_t loading_count = 0;
    for (int i = 0; i < count; i++)
        loading_count += (size_t)members[i].book->profiles[members[i].profile].loading_count;
    CM_NEW(ctx, set->terms, count + 1);
    CM_NEW(ctx, set->loadings, loading_count);
    CM_NEW(ctx, set->thresholds, ((size_t)count << set->levels) + CM_TABLE_PADDING);
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        fill_member(set, i);
    }
    return CM_OK;
}

int cm_settled_state(cm_own_law law, const cm_dense_set *set, int index, const cm_tile *tile,
                     int lane)
{
    const cm_scenario *scenario = &tile->scenarios[lane];
    const cm_dense_terms *terms = &set->terms[index];
    double asset = cm_own_term(law, scenario->key, terms->key);
    double size = 1 + fabs(asset);
    for (int k = terms->first_loading; k < terms[1].first_loading; k++) {
        double part = (double)set->loadings[k].weight *
                      tile->factors[set->loadings[k].factor * CM_TILE + lane];
        asset += part;
        size += fabs(part);
    }
    /* Four numbers in each comparison were rounded to floats; this allows twice their error. */
    double margin = size * 0x1p-21;
    const float *tree = set->thresholds + ((size_t)index << set->levels);
    bool is_clear = tile->trust[lane] > 0;
    int state = 0;
    for (int level = 0; level < set->levels; level++) {
        double excess = asset - (double)tree[(1 << level) + state] * tile->mixing[lane];
        is_clear &= fabs(excess) > margin;
        state += state + (excess < 0);
    }
    const cm_dense_member *member = &set->members[index];
    return is_clear ? state : cm_state_of_key(member->book, member->profile, member->key, scenario);
}

const cm_dense_kernels *cm_dense_kernels_for(cm_vector_path path)
{
#if defined(__x86_64__)
    if (path != CM_VECTOR_PORTABLE)
        return path == CM_VECTOR_AVX512 ? &cm_avx512_dense_kernels : &cm_avx2_dense_kernels;
#endif
    (void)path;
    return &cm_portable_dense_kernels;
}
