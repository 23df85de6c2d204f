/*
 * The dense kernel over several periods, once for each vector path. It follows dense_template.h.
 *
 * A member goes through all periods before the next one starts. After the first period, each lane
 * searches the thresholds of the grade that it has reached. A lane that has defaulted or taken an
 * exit keeps its state and its loss.
 */
#include "core/simulation/paths.h"

/* One member's paths in the scenarios of a group. */
typedef struct {
    integers states[GROUP];
    integers low[GROUP]; /* the halves of its loss so far */
    integers high[GROUP];
} path_group;

INLINE integers choose(integers mask, integers if_set, integers if_clear)
{
    return (mask & if_set) | (~mask & if_clear);
}

INLINE void search_from_grades(const float *trees, int levels, float own_deviation,
                               const cm_tile *tile, int first, const integers *grades, group *drawn)
{
    EACH_OF_GROUP(g) {
        drawn->assets[g] *= own_deviation;
        drawn->states[g] = (integers){0};
    }
    UNROLLED for (int level = 0; level < levels; level++)
    {
        int size = 1 << (levels + level);
        EACH_OF_GROUP(g)
            descend((floats)look_up(trees + size, size, grades[g] << level | drawn->states[g]),
                    tile, first, g, drawn);
    }
}

typedef struct {
    const cm_paths *paths;
    int member;
    int period;
    const cm_tile *tile;
    const integers *grades;
} member_in_period;

static int exact_step(const void *subject, int lane)
{
    const member_in_period *at = subject;
    const cm_steps *steps = at->paths->steps;
    const cm_scenario *scenario = &at->tile->scenarios[lane];
    int loan = at->paths->first_loans[at->member];
    int grade = at->grades[lane % GROUP_LANES / WIDTH][lane % WIDTH];
    if (grade >= at->paths->grades)
        return grade;
    cm_step step = cm_step_of(steps, steps->book, loan, at->period, grade, scenario);
    return cm_step_state(&step, steps->book, loan, scenario);
}

/* The thresholds count an exit as staying, and a second draw tells them apart. */
INLINE void take_exits(const cm_paths *paths, int levels, int member, int period,
                       const cm_tile *tile, int first, const integers *grades, integers *states)
{
    int size = 1 << levels;
    const uint32_t *bounds = cm_exit_bounds(paths, member, period);
    uint64_t key = cm_exit_key(paths->set.terms[member].key);
    for (int g = 0; g < GROUP; g++) {
        naturals draws = leading_bits(tile, first + g * WIDTH, key) >> 1;
        integers has_stayed = (states[g] == grades[g]) | -(period == 0);
        integers folded = states[g];
        for (int exit = paths->exits - 1; exit >= 0; exit--)
            states[g] =
                choose(has_stayed & (draws < (naturals)look_up(bounds + exit * size, size, folded)),
                       (integers){0} + paths->grades + exit, states[g]);
    }
}

INLINE void step_group(const cm_paths *paths, int levels, int member, int period,
                       const cm_tile *tile, int first, const integers *grades, integers *states)
{
    group drawn;
    float margin = draw_assets(paths->quantiles, &paths->set, levels, member, tile, first, &drawn);
    if (period == 0 || paths->grade_trees == NULL)
        search(paths->set.thresholds + ((size_t)member << levels), levels, tile, first, &drawn);
    else
        search_from_grades(cm_grade_trees(paths, period), levels, paths->own_deviations[member],
                           tile, first, grades, &drawn);
    if (has_doubts(&drawn, margin))
        settle_doubts(&drawn, margin, tile, first, exact_step,
                      &(member_in_period){paths, member, period, tile, grades});
    EACH_OF_GROUP(g)
        states[g] = drawn.states[g];
}

INLINE void follow_period(const cm_paths *paths, int levels, int member, int period, int first,
                          cm_path_period *results, cm_tile_mask *defaults, path_group *path)
{
    const cm_tile *tile = &results->tile;
    integers states[GROUP];
    step_group(paths, levels, member, period, tile, first, path->states, states);
    if (paths->exits > 0)
        take_exits(paths, levels, member, period, tile, first, path->states, states);
    int size = 1 << levels;
    size_t step = cm_path_step(paths, member, period);
    const uint32_t *low = paths->losses + 2 * step * (size_t)size;
    int32_t running = paths->running_loans[step];
    int32_t grades = paths->grades;
    int32_t last = paths->set.states - 1;
    integers has_defaulted[GROUP];
    EACH_OF_GROUP(g) {
        integers was_live = path->states[g] < grades;
        integers state = path->states[g] = choose(was_live, states[g], path->states[g]);
        path->low[g] = choose(was_live, look_up(low, size, state), path->low[g]);
        path->high[g] = choose(was_live, look_up(low + size, size, state), path->high[g]);
        add_ticks(&results->so_far, first + g * WIDTH, path->low[g], path->high[g]);
        has_defaulted[g] = was_live & (state == last);
        ((integers *)(results->defaults + first))[g] += has_defaulted[g] & running;
    }
    if (defaults != NULL)
        mark_lanes(defaults, first, has_defaulted);
}

INLINE void follow_member(const cm_paths *paths, int levels, int member, cm_path_period *periods,
                          cm_tile_mask *defaults)
{
    int length = paths->lengths[member];
    for (int first = 0; first < CM_TILE && first < periods->tile.count; first += GROUP_LANES) {
        path_group path;
        EACH_OF_GROUP(g)
            path.states[g] = path.low[g] = path.high[g] = (integers){0};
        for (int t = 0; t < length; t++)
            follow_period(paths, levels, member, t, first, &periods[t],
                          defaults != NULL ? &defaults[t] : NULL, &path);
        if (length < paths->steps->period_count)
            EACH_OF_GROUP(g) {
                integers has_left = path.states[g] >= paths->grades;
                add_ticks(&periods[length].for_good, first + g * WIDTH, path.low[g] & has_left,
                          path.high[g] & has_left);
            }
    }
}

TARGET static void follow(const cm_paths *paths, int member, cm_path_period *periods,
                          cm_tile_mask *defaults)
{
    if (paths->set.levels == 1)
        follow_member(paths, 1, member, periods, defaults);
    else if (paths->set.levels == 3)
        follow_member(paths, 3, member, periods, defaults);
    else if (paths->set.levels == 5)
        follow_member(paths, 5, member, periods, defaults);
    else
        follow_member(paths, 7, member, periods, defaults);
}
