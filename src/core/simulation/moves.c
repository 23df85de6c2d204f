/*
 * Given the factors, the members of a bucket leave its base state independently, and few do. So
 * the kernel jumps from one that leaves to the next, and never visits the rest.
 *
 * If each leaves with probability p, give each the hazard h = -log(1 - p). The number of members
 * passed over before the next that leaves is then floor(E / h) for a standard exponential E, which
 * is the geometric law. Whole vectors of such skips are drawn when many leave, and single ones
 * otherwise.
 *
 * In a uniform bucket p is exact, and a second draw routes each leaver to its end state.
 *
 * In a thinned bucket PDs differ. Members are proposed at a bound b on all of their conditional
 * PDs, and one whose own is p is accepted with probability p / b (Lewis and Shedler, 1979). A grid
 * of the distribution function brackets p, which is computed only if the draw falls in the bracket.
 */
#include "core/simulation/moves.h"

#include "core/base/assert.h"

enum { GRID_PER_UNIT = 128, GRID_CENTRE = 9 * GRID_PER_UNIT, GRID_POINTS = 2 * GRID_CENTRE + 1 };

/* Expected picks from which whole vectors of skips beat single ones; found by timing. */
#define PICKS_WORTH_VECTORS 6.0
/* Stands for an infinite hazard: every member is picked. */
#define CERTAIN_HAZARD 1e6

static double hazard_of(double probability)
{
    return probability < 1 ? -log1p(-probability) : CERTAIN_HAZARD;
}

cm_status cm_mover_create(cm_context *ctx, const cm_book *book, const cm_buckets *buckets,
                          cm_mover *mover)
{
    *mover = (cm_mover){.book = book, .kernels = cm_kernels_for(ctx->vector_path)};
    if (buckets->kind_counts[CM_THINNED_BUCKET] == 0)
        return CM_OK;
    CM_NEW(ctx, mover->grid, GRID_POINTS);
    for (int i = 1; i < GRID_POINTS; i++) {
        double x = i + 1 < GRID_POINTS ? (double)(i - GRID_CENTRE) / GRID_PER_UNIT : INFINITY;
        double probability = cm_own_below(book->own_law, x);
        mover->grid[i] = (cm_grid_point){probability, hazard_of(probability)};
    }
    return CM_OK;
}

/* The probability below `x` lies between this point's and the next one's. */
static inline const cm_grid_point *bracket(const cm_grid_point *grid, double x)
{
    double place = x * GRID_PER_UNIT + GRID_CENTRE;
    place = place > 0 ? place : 0;
    place = place < GRID_POINTS - 2 ? place : GRID_POINTS - 2;
    return &grid[(int)place];
}

/* Whether `uniform` is less than the probability below `x`, which the grid nearly always settles.
 */
static inline bool is_below(const cm_grid_point *grid, cm_own_law law, double uniform, double x)
{
    const cm_grid_point *point = bracket(grid, x);
    bool surely = uniform < point[0].probability;
    bool possibly = uniform < point[1].probability;
    return __builtin_expect(surely != possibly, 0) ? uniform < cm_own_below(law, x) : surely;
}

static inline double next_exponential(const cm_mover *mover, cm_skipper *skipper)
{
    if (skipper->exponentials_used == CM_LANES) {
        mover->kernels->exponentials(&skipper->lanes, skipper->exponentials);
        skipper->exponentials_used = 0;
    }
    return skipper->exponentials[skipper->exponentials_used++];
}

void cm_skippers_start(const cm_mover *mover, cm_skipper *skippers, int count)
{
    for (int i = 0; i < count; i++)
        mover->kernels->seed(&skippers[i].lanes, &skippers[i].random);
    for (int i = 0; i < count; i++) {
        skippers[i].exponentials_used = CM_LANES;
        skippers[i].known_profile = -1;
        skippers[i].budget = next_exponential(mover, &skippers[i]);
    }
}

/* The exponential has no memory, so what is left of a budget carries over to the next bucket. */
static inline int pick_singly(const cm_mover *mover, cm_skipper *skipper, double hazard, int size,
                              int32_t *cells)
{
    int count = 0;
    int left = size;
    double budget = skipper->budget;
    double spacing = 1 / hazard;
    while (budget < hazard * left) {
        int skipped = (int)(budget * spacing);
        left -= skipped < left ? skipped + 1 : left;
        cells[count++] = size - 1 - left;
        budget = next_exponential(mover, skipper);
    }
    skipper->budget = budget - hazard * left;
    return count;
}

static void learn_profile(const cm_book *book, const cm_bucket *bucket, cm_skipper *skipper)
{
    const double *thresholds = cm_profile_thresholds(book, bucket->profile);
    double systematic = cm_systematic_part(book, bucket->profile, skipper->factors);
    int slots = book->states - 1;
    /* The chance of ending beyond each threshold, seen from the base state. */
    double beyond[CM_MAX_MODEL_STATES];
    memset(beyond, 0, (size_t)slots * sizeof *beyond);
    double leaving = 0;
    for (int j = 0; j < slots; j++) {
        double x = thresholds[j] * skipper->mixing - systematic;
        beyond[j] =
            j < bucket->base ? cm_own_above(book->own_law, x) : cm_own_below(book->own_law, x);
        leaving += j == bucket->base || j == bucket->base - 1 ? beyond[j] : 0;
    }
    for (int slot = 0; slot + 1 < slots && leaving > 0; slot++) {
        double share =
            slot < bucket->base ? beyond[slot] / leaving : 1 - beyond[slot + 1] / leaving;
        skipper->routes[slot] = (int32_t)(llrint((share < 1 ? share : 1) * 0x1p31) - 1);
    }
    skipper->hazard = hazard_of(leaving);
    skipper->known_profile = bucket->profile;
}

static int draw_uniform(const cm_mover *mover, const cm_bucket *bucket, cm_skipper *skipper,
                        int32_t *cells, int64_t *ticks)
{
    if (skipper->known_profile != bucket->profile)
        learn_profile(mover->book, bucket, skipper);
    cm_routes routes = {bucket->size, mover->book->states - 2, skipper->routes,
                        bucket->cell_losses};
    double hazard = skipper->hazard;
    if (hazard * bucket->size >= PICKS_WORTH_VECTORS)
        return mover->kernels->move(&skipper->lanes, (float)(1 / hazard), &routes, cells, ticks);
    int count = pick_singly(mover, skipper, hazard, bucket->size, cells);
    if (routes.bound_count > 0)
        mover->kernels->route(&skipper->lanes, &routes, count, cells);
    *ticks += cm_cells_loss(bucket, cells, count);
    return count;
}

static int draw_thinned(const cm_mover *mover, const cm_bucket *bucket, cm_skipper *skipper,
                        int32_t *cells, int64_t *ticks)
{
    CM_ASSERT(mover->book->states == 2);
    cm_own_law law = mover->book->own_law;
    double factor = skipper->factors[bucket->factor];
    const cm_grid_point *grid = mover->grid;
    double mixing = skipper->mixing;
    double least = bucket->loading_range[factor < 0] * factor;
    const cm_grid_point *bound = bracket(grid, bucket->largest_threshold * mixing - least) + 1;
    int proposed =
        bound->hazard * bucket->size >= PICKS_WORTH_VECTORS
            ? mover->kernels->pick(&skipper->lanes, (float)(1 / bound->hazard), bucket->size, cells)
            : pick_singly(mover, skipper, bound->hazard, bucket->size, cells);
    cm_random random = skipper->random;
    int count = 0;
    for (int i = 0; i < proposed; i++) {
        const cm_thinned_member *member = &bucket->thinned[cells[i]];
        cells[count] = cells[i];
        count += is_below(grid, law, cm_random_uniform(&random) * bound->probability,
                          member->threshold * mixing - member->loading * factor);
    }
    skipper->random = random;
    *ticks += cm_cells_loss(bucket, cells, count);
    return count;
}

int cm_draw_moves(const cm_mover *mover, const cm_bucket *bucket, cm_skipper *skipper,
                  int32_t *cells, int64_t *ticks)
{
    return bucket->kind == CM_UNIFORM_BUCKET ? draw_uniform(mover, bucket, skipper, cells, ticks)
                                             : draw_thinned(mover, bucket, skipper, cells, ticks);
}
