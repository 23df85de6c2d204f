/* The dense kernel, which draws every obligor in every scenario. dense_template.h explains it. */
#ifndef CM_SIMULATION_DENSE_H
#define CM_SIMULATION_DENSE_H

#include "core/simulation/draws.h"

enum {
    CM_OCTAVES = 16,        /* of probability, on each side of the median */
    CM_OCTAVE_TERMS = 5,    /* of each one's polynomial */
    CM_TWO_STATE_TERMS = 3, /* few draws come near the one threshold, so a rough fit does */
    CM_MOST_SEARCH_LEVELS = 7,
    CM_TABLE_PADDING = 16 /* entries that a look-up may read past a table */
};

/* A draw's size is its distance from the nearer end, in steps of 2^-32. The octaves start here. */
#define CM_LEAST_OCTAVE 0x1p16F

/*
 * Fits the quantile on one side of the median, in powers of a size's mantissa less `centre`. It
 * fills terms[power * stride + the size's biased exponent mod 16], and returns the largest error.
 */
double cm_fit_octaves(cm_own_law law, bool is_upper, int term_count, double centre, int stride,
                      float *terms);

/* The own term's quantile, within `error`, in powers of a draw's size. */
typedef struct {
    /* [power][side of the median][octave] */
    _Alignas(64) float terms[CM_OCTAVE_TERMS * 2 * CM_OCTAVES];
    cm_own_law law;
    float error;
} cm_quantile_table;

/* For the sets of a book with this many states. */
void cm_quantile_table_fill(cm_quantile_table *table, cm_own_law law, int states);

/* A tile of scenarios, one to a lane. */
typedef struct {
    _Alignas(64) uint32_t key_halves[2][CM_TILE];
    float mixing[CM_TILE];
    float trust[CM_TILE]; /* times a draw's size, this is within any margin where floats fail */
    float *factors;       /* [factor][CM_TILE] */
    float largest_factor;
    int count;
    const cm_scenario *scenarios;
} cm_tile;

/* Once its `factors` have room. */
void cm_tile_fill(cm_tile *tile, const cm_scenario *scenarios, int count, int factor_count,
                  const cm_quantile_table *table);

/* One draw and what is held against it. */
typedef struct {
    const cm_book *book;
    uint64_t key;
    int32_t profile;
    int32_t loans;
} cm_dense_member;

/* What the kernel reads of a member. Its rounding is own_rounding + factor_rounding * |factor|. */
typedef struct {
    uint64_t key;
    int32_t first_loading;
    int32_t loans;
    float own_rounding;
    float factor_rounding;
} cm_dense_terms;

typedef struct {
    int32_t factor;
    float weight;
} cm_dense_loading;

/* Members with the same number of states. */
typedef struct {
    int count;
    int states;
    int levels; /* of the search; tables have 2^levels entries */
    const cm_dense_member *members;
    cm_dense_terms *terms; /* [member], and one more */
    cm_dense_loading *loadings;
    float *thresholds; /* [member][entry], as cm_fill_search_tree leaves them */
    uint32_t *losses;  /* [member][low or high half][state], in ticks; the caller's to fill */
} cm_dense_set;

/* It borrows the members. */
CM_MUST_CHECK cm_status cm_dense_set_create(cm_context *ctx, const cm_dense_member *members,
                                            int count, int states, cm_dense_set *set);

/* What cm_state_of_key gives a member, though seldom by reading its book, which is far in memory.
 */
int cm_settled_state(cm_own_law law, const cm_dense_set *set, int index, const cm_tile *tile,
                     int lane);

/* Into a table of low halves, and the table of high halves that follows it. */
static inline void cm_split_ticks(int64_t ticks, int levels, uint32_t *low)
{
    low[0] = (uint32_t)ticks;
    low[1 << levels] = (uint32_t)((uint64_t)ticks >> 32);
}

/* Puts the threshold that a search meets after the decisions `path` at tree[2^level + path]. */
void cm_fill_search_tree(const double *thresholds, int states, int levels, float *tree);

/* A sum of losses for each scenario of a tile. */
typedef struct {
    _Alignas(64) int32_t low[CM_TILE]; /* the halves of the loss, in ticks */
    uint32_t high[CM_TILE];
} cm_tile_sums;

static inline int64_t cm_tile_loss(const cm_tile_sums *sums, int lane)
{
    return (int64_t)(((uint64_t)sums->high[lane] << 32) + (uint64_t)sums->low[lane]);
}

/* A bit for each lane of a tile. */
typedef struct {
    uint64_t words[CM_TILE / 64];
} cm_tile_mask;

/* Without the lanes from `count` on. */
static inline cm_tile_mask cm_mask_within(cm_tile_mask mask, int count)
{
    for (int word = 0; word < CM_TILE / 64; word++, count -= 64)
        mask.words[word] &= count >= 64 ? UINT64_MAX : count > 0 ? (UINT64_C(1) << count) - 1 : 0;
    return mask;
}

static inline bool cm_mask_is_empty(cm_tile_mask mask)
{
    uint64_t any = 0;
    for (int word = 0; word < CM_TILE / 64; word++)
        any |= mask.words[word];
    return any == 0;
}

/* Each is optional. Spare lanes hold anything. */
typedef struct {
    cm_tile_sums *sums;     /* is added to */
    int32_t *counts;        /* [CM_TILE], aligned; the loans in default are added */
    cm_tile_mask *defaults; /* [member]; bits are set, and none cleared */
    uint8_t *states;        /* [member][CM_TILE] */
} cm_dense_outputs;

struct cm_loan_defaults;
struct cm_random_lgds;
struct cm_paths;
struct cm_path_period;

typedef struct {
    /* Gives each member the state that cm_state_of_key does, in each scenario of the tile. */
    void (*draw)(const cm_quantile_table *table, const cm_dense_set *set, const cm_tile *tile,
                 const cm_dense_outputs *outputs);

    /* Adds a member's paths to periods[period], and marks any defaults[period]. See paths.h. */
    void (*follow)(const struct cm_paths *paths, int member, struct cm_path_period *periods,
                   cm_tile_mask *defaults);

    /* Adds to ticks[lane] what the loans lose beyond their mean LGDs, as cm_excess_loss has it. */
    void (*add_excess_losses)(const struct cm_random_lgds *lgds,
                              const struct cm_loan_defaults *list, int count, const cm_tile *tile,
                              double ticks_per_unit, int64_t *ticks);
} cm_dense_kernels;

const cm_dense_kernels *cm_dense_kernels_for(cm_vector_path path);

extern const cm_dense_kernels cm_portable_dense_kernels;
extern const cm_dense_kernels cm_avx2_dense_kernels;
extern const cm_dense_kernels cm_avx512_dense_kernels;

#endif
