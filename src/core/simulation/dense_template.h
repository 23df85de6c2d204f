/*
 * The dense kernel, once for each vector path.
 *
 * It takes one member at a time through a tile of scenarios, a scenario to a lane:
 *
 * 1. The two keys give the leading 32 bits of the member's uniform draw.
 * 2. A polynomial, chosen by the octave of the draw, gives its own term in floats, and the loadings
 *    add the factors' part.
 * 3. A binary search of its thresholds gives the state. Such a search meets both thresholds next to
 *    the asset value, so it also finds the gap to the nearer.
 * 4. The floats are within a known margin of the truth. The draws whose gap is less, or that lie
 *    beyond the octaves, are made again in doubles: about one in 10,000.
 * 5. The loss in that state is looked up and added, in two halves of 32 bits.
 *
 * By step 4 the result is that of cm_state_of_key in every case. The polynomial, and how a path
 * rounds, change only the speed.
 */
#include "core/simulation/dense.h"

/* Each operation waits long for the one before, so as many vectors go together as registers allow.
 */
enum { GROUP = WIDTH == 16 ? 8 : 4, GROUP_LANES = GROUP * WIDTH };

#define UNROLLED _Pragma("GCC unroll 8")
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is declared, not evaluated
#define EACH_OF_GROUP(g) UNROLLED for (int g = 0; (g) < GROUP; (g)++)

/* One member in the scenarios of a group. */
typedef struct {
    floats assets[GROUP];
    floats gaps[GROUP];
    integers states[GROUP];
} group;

INLINE naturals leading_bits(const cm_tile *tile, int lane, uint64_t key)
{
    naturals bits;
    CM_LEADING_BITS(bits, *(const naturals *)&tile->key_halves[0][lane],
                    *(const naturals *)&tile->key_halves[1][lane], key);
    return bits;
}

/* As a signed number, a draw's size is its distance from the nearer end of the range. */
INLINE void draw_own_terms(const cm_quantile_table *table, bool is_symmetric, int term_count,
                           const cm_tile *tile, int first, uint64_t key, group *own)
{
    const int stride = 2 * CM_OCTAVES;
    const float *terms = table->terms;
    int pieces = is_symmetric ? CM_OCTAVES : 2 * CM_OCTAVES;
    integers real[GROUP];
    integers piece[GROUP];
    floats size[GROUP];
    EACH_OF_GROUP(g)
        real[g] = (integers) __builtin_convertvector(
            (integers)leading_bits(tile, first + g * WIDTH, key), floats);
    EACH_OF_GROUP(g) {
        piece[g] = real[g] >> 23;
        if (!is_symmetric)
            piece[g] = (piece[g] & (CM_OCTAVES - 1)) | (real[g] >> 31 & CM_OCTAVES);
        size[g] = (floats)(real[g] & INT32_MAX);
        own->assets[g] = (floats)look_up(terms + (term_count - 1) * stride, pieces, piece[g]);
    }
    UNROLLED for (int i = term_count - 2; i >= 0; i--)
    {
        EACH_OF_GROUP(g)
            own->assets[g] = multiply_add(own->assets[g], size[g],
                                          (floats)look_up(terms + i * stride, pieces, piece[g]));
    }
    EACH_OF_GROUP(g) {
        if (is_symmetric)
            own->assets[g] = (floats)((integers)own->assets[g] ^ (real[g] & INT32_MIN));
        own->gaps[g] = size[g] * *(const floats *)&tile->trust[first + g * WIDTH];
    }
}

/* Returns the margin: how far the asset values may be from the truth. */
INLINE float draw_assets(const cm_quantile_table *table, const cm_dense_set *set, int levels,
                         int index, const cm_tile *tile, int first, group *drawn)
{
    const cm_dense_terms *terms = &set->terms[index];
    int term_count = levels == 1 ? CM_TWO_STATE_TERMS : CM_OCTAVE_TERMS;
    if (__builtin_expect(table->law == CM_NORMAL_TERM, 1))
        draw_own_terms(table, true, term_count, tile, first, terms->key, drawn);
    else
        draw_own_terms(table, false, term_count, tile, first, terms->key, drawn);
    for (int k = terms->first_loading; k < terms[1].first_loading; k++) {
        const floats *factor =
            (const floats *)&tile->factors[set->loadings[k].factor * CM_TILE + first];
        EACH_OF_GROUP(g)
            drawn->assets[g] =
                multiply_add(every_lane(set->loadings[k].weight), factor[g], drawn->assets[g]);
    }
    return table->error + terms->own_rounding + terms->factor_rounding * tile->largest_factor;
}

/* One level of the search, at the thresholds that the states so far have chosen. */
INLINE void descend(floats thresholds, const cm_tile *tile, int first, int g, group *drawn)
{
    floats excess = multiply_add(-thresholds, *(const floats *)&tile->mixing[first + g * WIDTH],
                                 drawn->assets[g]);
    drawn->gaps[g] = least_size(drawn->gaps[g], excess);
    drawn->states[g] += drawn->states[g] + (integers)((naturals)excess >> 31);
}

INLINE void search(const float *tree, int levels, const cm_tile *tile, int first, group *drawn)
{
    EACH_OF_GROUP(g) {
        drawn->states[g] = (integers){0};
        descend(every_lane(tree[1]), tile, first, g, drawn);
    }
    UNROLLED for (int level = 1; level < levels; level++)
    {
        EACH_OF_GROUP(g)
            descend((floats)look_up(tree + (1 << level), 1 << level, drawn->states[g]), tile, first,
                    g, drawn);
    }
}

/* A margin that is infinite or no number leaves every lane in doubt. */
INLINE uint32_t doubtful_lanes(floats gaps, float margin)
{
    return ~sign_bits(gaps > margin) & ((1U << WIDTH) - 1);
}

INLINE bool has_doubts(const group *drawn, float margin)
{
    integers least[GROUP];
    EACH_OF_GROUP(g)
        least[g] = (integers)drawn->gaps[g];
    UNROLLED for (int g = GROUP - 1; g > 0; g--)
    {
        least[g & (g - 1)] = least_integer(least[g & (g - 1)], least[g]);
    }
    return __builtin_expect(doubtful_lanes((floats)least[0], margin) != 0, 0);
}

/* Gives a lane's state in doubles. */
typedef int (*exact_draw)(const void *subject, int lane);

/* Out of line, and on a copy, so that the group itself can stay in registers. */
TARGET __attribute__((noinline)) static void settle_copy(const floats *gaps, float margin,
                                                         int first, int count,
                                                         exact_draw draw_exactly,
                                                         const void *subject, integers *states)
{
    for (int g = 0; g < GROUP; g++)
        for (uint32_t left = doubtful_lanes(gaps[g], margin); left != 0; left &= left - 1) {
            int lane = first + g * WIDTH + __builtin_ctz(left);
            states[g][lane % WIDTH] = lane < count ? draw_exactly(subject, lane) : 0;
        }
}

INLINE void settle_doubts(group *drawn, float margin, const cm_tile *tile, int first,
                          exact_draw draw_exactly, const void *subject)
{
    floats gaps[GROUP];
    integers states[GROUP];
    EACH_OF_GROUP(g) {
        gaps[g] = drawn->gaps[g];
        states[g] = drawn->states[g];
    }
    settle_copy(gaps, margin, first, tile->count, draw_exactly, subject, states);
    EACH_OF_GROUP(g)
        drawn->states[g] = states[g];
}

/* The sum's low half is signed, since not every path can compare unsigned numbers. */
INLINE void add_ticks(cm_tile_sums *sums, int lane, integers low, integers high)
{
    integers before = *(integers *)&sums->low[lane];
    integers after = (integers)((naturals)before + (naturals)low);
    naturals upper = *(naturals *)&sums->high[lane] + (naturals)high;
    *(integers *)&sums->low[lane] = after;
    *(naturals *)&sums->high[lane] = count_if_less(upper, after, before);
}

/* Spare lanes may be marked too. */
INLINE void mark_lanes(cm_tile_mask *mask, int first, const integers *are_marked)
{
    enum { PER_WORD = GROUP_LANES < 64 ? GROUP : 64 / WIDTH };
    UNROLLED for (int g = 0; g < GROUP; g += PER_WORD)
    {
        int lane = first + g * WIDTH;
        uint64_t bits = 0;
        UNROLLED for (int v = 0; v < PER_WORD; v++)
        {
            bits |= (uint64_t)sign_bits(are_marked[g + v]) << v * WIDTH;
        }
        mask->words[lane / 64] |= bits << lane % 64;
    }
}

typedef struct {
    cm_own_law law;
    const cm_dense_set *set;
    int index;
    const cm_tile *tile;
} member_in_tile;

static int exact_state(const void *subject, int lane)
{
    const member_in_tile *at = subject;
    return cm_settled_state(at->law, at->set, at->index, at->tile, lane);
}

INLINE void put_out(const cm_dense_set *set, int levels, int index, int first, const group *drawn,
                    const cm_dense_outputs *outputs)
{
    int size = 1 << levels;
    if (outputs->sums != NULL) {
        const uint32_t *low = set->losses + 2 * (size_t)index * (size_t)size;
        EACH_OF_GROUP(g)
            add_ticks(outputs->sums, first + g * WIDTH, look_up(low, size, drawn->states[g]),
                      look_up(low + size, size, drawn->states[g]));
    }
    int32_t last = set->states - 1;
    if (outputs->counts != NULL) {
        int32_t loans = set->terms[index].loans;
        EACH_OF_GROUP(g)
            ((integers *)(outputs->counts + first))[g] += (drawn->states[g] == last) & loans;
    }
    if (outputs->defaults != NULL) {
        integers has_defaulted[GROUP];
        EACH_OF_GROUP(g)
            has_defaulted[g] = drawn->states[g] == last;
        mark_lanes(&outputs->defaults[index], first, has_defaulted);
    }
    if (outputs->states != NULL)
        EACH_OF_GROUP(g)
            store_bytes(outputs->states + (size_t)index * CM_TILE + first + g * WIDTH,
                        drawn->states[g]);
}

INLINE void draw_members(const cm_quantile_table *table, const cm_dense_set *members, int levels,
                         const cm_tile *tile, cm_dense_outputs outputs)
{
    const cm_dense_set set = *members;
    for (int i = 0, count = tile->count; i < set.count; i++)
        for (int first = 0; first < CM_TILE && first < count; first += GROUP_LANES) {
            group drawn;
            float margin = draw_assets(table, &set, levels, i, tile, first, &drawn);
            search(set.thresholds + ((size_t)i << levels), levels, tile, first, &drawn);
            if (has_doubts(&drawn, margin))
                settle_doubts(&drawn, margin, tile, first, exact_state,
                              &(member_in_tile){table->law, members, i, tile});
            put_out(&set, levels, i, first, &drawn, &outputs);
        }
}

TARGET static void draw(const cm_quantile_table *table, const cm_dense_set *set,
                        const cm_tile *tile, const cm_dense_outputs *outputs)
{
    if (set->levels == 1)
        draw_members(table, set, 1, tile, *outputs);
    else if (set->levels == 3)
        draw_members(table, set, 3, tile, *outputs);
    else if (set->levels == 5)
        draw_members(table, set, 5, tile, *outputs);
    else
        draw_members(table, set, 7, tile, *outputs);
}
