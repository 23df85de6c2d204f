/*
 * Skipping costs by the move and by the bucket, and the dense kernel by the obligor. So a profile
 * with many obligors and few moves gets a uniform bucket, and the rest are dense, except for those
 * with two states and one loading, which can be thinned.
 *
 * A thinned group proposes moves at the rate of its riskiest corner, so a wide one wastes
 * proposals, while each group costs a little in every scenario. Groups are halved until the two
 * balance.
 */
#include "core/simulation/grouping.h"

/* In nanoseconds for one scenario. They were found by timing, and are fixed since they decide the
 * draws. */
#define DENSE_DEFAULT_COST 0.25
#define DENSE_MIGRATION_COST 0.35
#define UNIFORM_COST_PER_STATE 20.0
#define UNIFORM_MOVE_COST 1.3
#define THINNED_BUCKET_COST 20.0
#define PROPOSAL_COST 5.0
/* Without AVX-512 the dense kernel slows down far more than uniform buckets do. */
#define NARROW_PATH_ALLOWANCE 2.0

/* In moves of an average scenario. */
#define TOLERATED_WASTE 4.0
#define MOVES_WORTH_EXACT_PROBABILITIES 6.0
/* How fast the log of a conditional probability changes with a loading, in a typical scenario. */
#define LOADING_SENSITIVITY 2.0
#define NEGLIGIBLE_PROBABILITY 1e-9
/* Where the factor of a typical tail-sampled scenario lies. */
#define TAIL_FACTOR (-3.1)

enum { PD_AXIS, LOADING_AXIS, AXES, MAX_DEPTH = 64 };

typedef struct {
    int32_t profile;
    int32_t obligors;
    float coordinates[AXES];
    float sampled_pd;
} candidate;

typedef struct {
    int32_t *profile_groups;
    cm_group *groups;
    int *group_count;
} grouping;

typedef struct {
    double obligors;
    double moves;
    double sampled_moves;
    double waste;
    int widest_axis;
    double middle;
} extent;

static cm_status measure(cm_context *ctx, const candidate *list, int count, extent *result)
{
    *result = (extent){0};
    double least[AXES] = {INFINITY, INFINITY};
    double most[AXES] = {-INFINITY, -INFINITY};
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        result->obligors += list[i].obligors;
        result->moves += (double)list[i].obligors * list[i].coordinates[PD_AXIS];
        result->sampled_moves += (double)list[i].obligors * list[i].sampled_pd;
        for (int axis = 0; axis < AXES; axis++) {
            double value = list[i].coordinates[axis];
            least[axis] = value < least[axis] ? value : least[axis];
            most[axis] = value > most[axis] ? value : most[axis];
        }
    }
    double loading_span = LOADING_SENSITIVITY * (most[LOADING_AXIS] - least[LOADING_AXIS]);
    bool by_pd = log(most[PD_AXIS] / least[PD_AXIS]) >= loading_span;
    result->widest_axis = by_pd ? PD_AXIS : LOADING_AXIS;
    result->middle = by_pd ? sqrt(least[PD_AXIS] * most[PD_AXIS])
                           : (least[LOADING_AXIS] + most[LOADING_AXIS]) / 2;
    result->waste =
        result->obligors * fmin(1, most[PD_AXIS] * exp(loading_span / 2)) - result->moves;
    return CM_OK;
}

static cm_status partition(cm_context *ctx, const extent *shape, candidate *list, int count,
                           int *lower_count)
{
    int lower = 0;
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        candidate entry = list[i];
        list[i] = list[lower];
        list[lower] = entry;
        lower += entry.coordinates[shape->widest_axis] <= shape->middle;
    }
    *lower_count = lower > 0 && lower < count ? lower : count / 2;
    return CM_OK;
}

static int open_group(const grouping *g, cm_bucket_kind kind, int base)
{
    g->groups[*g->group_count] = (cm_group){kind, base, 0};
    return (*g->group_count)++;
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than MAX_DEPTH
static cm_status split(cm_context *ctx, const grouping *g, candidate *list, int count, int depth)
{
    extent shape;
    CM_TRY(measure(ctx, list, count, &shape));
    if (count > 1 && depth < MAX_DEPTH && shape.waste > TOLERATED_WASTE) {
        int lower;
        CM_TRY(partition(ctx, &shape, list, count, &lower));
        CM_TRY(split(ctx, g, list, lower, depth + 1));
        return split(ctx, g, list + lower, count - lower, depth + 1);
    }
    double proposals = shape.sampled_moves * (1 + shape.waste / shape.moves);
    if (THINNED_BUCKET_COST + PROPOSAL_COST * proposals >= DENSE_DEFAULT_COST * shape.obligors)
        return CM_OK;
    int group = open_group(g, CM_THINNED_BUCKET, 0);
    for (int i = 0; i < count; i++)
        g->profile_groups[list[i].profile] = group;
    return CM_OK;
}

/* Only profiles on the same factor can share a bound. */
static cm_status split_by_factor(cm_context *ctx, const cm_book *book, const grouping *g,
                                 const candidate *list, int count)
{
    int32_t *starts;
    candidate *sorted;
    CM_NEW(ctx, starts, book->factors + 2);
    CM_NEW(ctx, sorted, count);
    for (int i = 0; i < count; i++)
        starts[cm_profile_loadings(book, list[i].profile).factors[0] + 2]++;
    for (int k = 0; k < book->factors; k++)
        starts[k + 2] += starts[k + 1];
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        sorted[starts[cm_profile_loadings(book, list[i].profile).factors[0] + 1]++] = list[i];
    }
    for (int k = 0; k < book->factors; k++)
        if (starts[k + 1] > starts[k])
            CM_TRY(split(ctx, g, sorted + starts[k], starts[k + 1] - starts[k], 0));
    return CM_OK;
}

/* The chance of leaving the base state in a typical scenario of the run. */
static double leaving_chance(const cm_book *book, int profile, int base, bool is_tail_sampled)
{
    double plain = 1 - cm_profile_probabilities(book, profile)[base];
    if (!is_tail_sampled)
        return plain;
    double rho = book->profiles[profile].rho;
    double shift = TAIL_FACTOR * sqrt(rho / (1 - rho));
    return fmax(plain,
                cm_own_below(book->own_law, cm_profile_thresholds(book, profile)[base] - shift));
}

static bool is_worth_a_bucket(const cm_book *book, int obligors, double leaving)
{
    double dense_cost =
        NARROW_PATH_ALLOWANCE * (book->states == 2 ? DENSE_DEFAULT_COST : DENSE_MIGRATION_COST);
    return UNIFORM_COST_PER_STATE * book->states + UNIFORM_MOVE_COST * leaving * obligors <
           dense_cost * obligors;
}

cm_status cm_group_profiles(cm_context *ctx, const cm_book *book, const int32_t *obligors,
                            bool is_tail_sampled, int32_t *profile_groups, cm_group *groups,
                            int *group_count)
{
    grouping g = {profile_groups, groups, group_count};
    *group_count = 0;
    for (int base = 0; base < book->states - 1; base++)
        open_group(&g, CM_DENSE_BUCKET, base);
    cm_mark mark = cm_memory_mark(ctx);
    candidate *list;
    int count = 0;
    CM_NEW(ctx, list, book->states == 2 ? book->profile_count : 0);
    for (int i = 0; i < book->profile_count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        int base = profile_groups[i] = cm_base_state(book, i);
        bool can_thin = book->states == 2 && book->profiles[i].loading_count == 1;
        if (obligors[i] == 0 || !(can_thin || is_worth_a_bucket(book, obligors[i], 0)))
            continue;
        double leaving = leaving_chance(book, i, base, is_tail_sampled);
        bool has_many_moves = obligors[i] * leaving >= MOVES_WORTH_EXACT_PROBABILITIES;
        if (is_worth_a_bucket(book, obligors[i], leaving) && (has_many_moves || !can_thin)) {
            profile_groups[i] = open_group(&g, CM_UNIFORM_BUCKET, base);
        } else if (can_thin) {
            double pd = fmax(cm_profile_probabilities(book, i)[1], NEGLIGIBLE_PROBABILITY);
            double loading = cm_profile_loadings(book, i).weights[0];
            list[count++] =
                (candidate){i, obligors[i], {(float)pd, (float)loading}, (float)leaving};
        }
    }
    CM_TRY(split_by_factor(ctx, book, &g, list, count));
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}
