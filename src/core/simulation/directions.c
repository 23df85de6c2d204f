/*
 * Any way of losing is some of the clusters losing, so each cluster's own worst direction is a
 * start. The most dangerous starts then climb the sphere of the tail's distance, and are kept both
 * after one step and at the top: a book of many sectors loses along ridges as well as at peaks.
 */
#include "core/simulation/directions.h"

#include "core/base/sort.h"

#include <math.h>

/* Directions with a larger cosine lie within one deviation of each other in the tail. */
#define SAME_DIRECTION 0.97
/* A direction must lose as much this far out as the worst does this near. */
#define FAR_DISTANCE 6.0
#define NEAR_DISTANCE 2.7
/* In own deviations for each of a factor. A shift would then lower the variance by a fifth. */
#define LEAST_RISE 0.2
enum { CLIMBING_STEPS = 4, STARTS_A_DIRECTION = 16 };

typedef struct {
    const cm_sketch *sketch;
    cm_directions found; /* with repeats */
    cm_sort_item *ranks;
} search;

double cm_normalise(double *vector, int count)
{
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fabs(vector[k]) > largest ? fabs(vector[k]) : largest;
    if (!(largest > 1e-300 && largest < INFINITY))
        return 0;
    for (int k = 0; k < count; k++)
        vector[k] /= largest;
    double length = sqrt(cm_dot(vector, vector, count));
    for (int k = 0; k < count; k++)
        vector[k] /= length;
    return largest * length;
}

static cm_status make_room(cm_context *ctx, int dimensions, int limit, cm_directions *list)
{
    *list = (cm_directions){.dimensions = dimensions, .limit = limit};
    CM_NEW(ctx, list->axes, (size_t)limit * (size_t)dimensions);
    return CM_OK;
}

static void add_if_new(cm_directions *list, const double *axis)
{
    if (list->count == list->limit)
        return;
    for (int i = 0; i < list->count; i++)
        if (cm_dot(cm_direction(list, i), axis, list->dimensions) > SAME_DIRECTION)
            return;
    memcpy(cm_direction(list, list->count++), axis, (size_t)list->dimensions * sizeof *axis);
}

/* A bad loss at this distance along `axis`. `slope` may be NULL. */
static double danger(const cm_sketch *sketch, const double *axis, double distance, double *slope)
{
    double z[CM_MAX_DIMENSIONS], factors[CM_MAX_MODEL_FACTORS];
    for (int k = 0; k < sketch->map->dimensions; k++)
        z[k] = distance * axis[k];
    cm_loss_shape shape =
        slope != NULL ? cm_sketch_slope(sketch, z, slope)
                      : cm_sketch_shape(sketch, factors, cm_factors_at(sketch->map, z, factors));
    return shape.mean + 2 * sqrt(shape.variance);
}

bool cm_is_worth_a_shift(const cm_sketch *sketch, const double *axis)
{
    cm_loss_shape calm = cm_calm_shape(sketch);
    double deviation = sqrt(calm.variance);
    for (int distance = 1; distance <= FAR_DISTANCE; distance++)
        if (danger(sketch, axis, distance, NULL) - calm.mean - 2 * deviation >
            LEAST_RISE * distance * deviation)
            return true;
    return false;
}

static void note(search *s, const double *axis, double value)
{
    s->ranks[s->found.count] = (cm_sort_item){cm_sort_key(-value), (uint64_t)s->found.count};
    memcpy(cm_direction(&s->found, s->found.count++), axis,
           (size_t)s->found.dimensions * sizeof *axis);
}

/* Moves what was found to `list`, the most dangerous first. */
static cm_status take_best(cm_context *ctx, search *s, cm_directions *list)
{
    CM_TRY(cm_sort(ctx, s->ranks, (size_t)s->found.count));
    for (int i = 0; i < s->found.count; i++) {
        CM_TRY(cm_check_stop(ctx));
        add_if_new(list, cm_direction(&s->found, (int)s->ranks[i].payload));
    }
    s->found.count = 0;
    return CM_OK;
}

/* Where a position with these loadings loses. False if nothing moves it. */
static bool own_direction(const cm_factor_map *map, cm_loadings loadings, double side, double *axis)
{
    static const double origin[CM_MAX_DIMENSIONS];
    double by_factor[CM_MAX_MODEL_FACTORS];
    memset(by_factor, 0, (size_t)map->factors * sizeof *by_factor);
    for (int k = 0; k < loadings.count; k++)
        by_factor[loadings.factors[k]] = -copysign(1, side) * loadings.weights[k];
    cm_slope_in_normals(map, origin, by_factor, 0, axis);
    double length = cm_normalise(axis, map->dimensions);
    if (map->model->copula != CM_STUDENT_COPULA)
        return length > 1e-9;
    axis[map->factors] = -copysign(1, side);
    return cm_normalise(axis, map->dimensions) > 0;
}

static cm_status try_starts(cm_context *ctx, search *s, int most)
{
    const cm_sketch *sketch = s->sketch;
    const cm_factor_map *map = sketch->map;
    cm_sort_item *by_size;
    CM_NEW(ctx, by_size, sketch->cluster_count);
    for (int i = 0; i < sketch->cluster_count; i++)
        by_size[i] = (cm_sort_item){cm_sort_key(-fabs(sketch->clusters[i].sum)), (uint64_t)i};
    CM_TRY(cm_sort(ctx, by_size, (size_t)sketch->cluster_count));
    double axis[CM_MAX_DIMENSIONS], z[CM_MAX_DIMENSIONS] = {0};
    for (int i = 0; i < sketch->cluster_count && i < most; i++) {
        CM_TRY(cm_check_stop(ctx));
        const cm_cluster *cluster = &sketch->clusters[by_size[i].payload];
        if (cluster->term_count > 0 && own_direction(map, cluster->loadings, cluster->sum, axis))
            note(s, axis, danger(sketch, axis, CM_TAIL_DISTANCE, NULL));
    }
    (void)cm_sketch_slope(sketch, z, axis);
    if (cm_normalise(axis, map->dimensions) > 0)
        note(s, axis, danger(sketch, axis, CM_TAIL_DISTANCE, NULL));
    if (map->model->copula == CM_STUDENT_COPULA) {
        z[map->factors] = -1;
        note(s, z, danger(sketch, z, CM_TAIL_DISTANCE, NULL));
    }
    return CM_OK;
}

static void climb(search *s, double *axis)
{
    int dimensions = s->found.dimensions;
    double slope[CM_MAX_DIMENSIONS], next[CM_MAX_DIMENSIONS];
    double value = danger(s->sketch, axis, CM_TAIL_DISTANCE, slope);
    for (int step = 0; step < CLIMBING_STEPS && cm_normalise(slope, dimensions) > 0; step++) {
        /* Only half of the way towards the slope, since whole steps can swing for ever. */
        for (int k = 0; k < dimensions; k++)
            next[k] = axis[k] + slope[k];
        double higher = cm_normalise(next, dimensions) > 0
                            ? danger(s->sketch, next, CM_TAIL_DISTANCE, slope)
                            : value;
        if (!(higher > value))
            break;
        value = higher;
        memcpy(axis, next, (size_t)dimensions * sizeof *axis);
        if (step == 0)
            note(s, axis, value);
    }
    note(s, axis, value);
}

static cm_status drop_harmless(cm_context *ctx, const cm_sketch *sketch, cm_directions *list)
{
    if (list->count < 2)
        return CM_OK;
    double bar = danger(sketch, list->axes, NEAR_DISTANCE, NULL);
    int count = 1;
    for (int i = 1; i < list->count; i++) {
        CM_TRY(cm_check_stop(ctx));
        const double *axis = cm_direction(list, i);
        /* A hedged book may lose most on the way. */
        bool is_harmful = false;
        for (int step = 0; step < 3 && !is_harmful; step++)
            is_harmful = danger(sketch, axis, FAR_DISTANCE - 1.8 * step, NULL) >= bar;
        if (is_harmful)
            memmove(cm_direction(list, count++), axis, (size_t)list->dimensions * sizeof *axis);
    }
    list->count = count;
    return CM_OK;
}

static void try_names(search *s, const cm_large_names *names)
{
    for (int i = 0; i < names->count; i++) {
        const cm_large_name *name = &names->names[i];
        double loss = cm_band_loss(name, 0) + name->joint_loss;
        double axis[CM_MAX_DIMENSIONS];
        if (name->cut_count > 0 &&
            own_direction(s->sketch->map, name->cuts[0].loadings, loss, axis))
            note(s, axis, loss * loss * name->cuts[0].probability);
    }
}

cm_status cm_find_directions(cm_context *ctx, const cm_sketch *sketch, const cm_large_names *names,
                             int limit, cm_directions *directions)
{
    int dimensions = sketch->map->dimensions;
    CM_TRY(make_room(ctx, dimensions, limit, directions));
    cm_mark mark = cm_memory_mark(ctx);
    int room = sketch->cluster_count + names->count + 2 * limit + 2;
    search s = {.sketch = sketch};
    cm_directions starts, of_names;
    CM_TRY(make_room(ctx, dimensions, room, &s.found));
    CM_TRY(make_room(ctx, dimensions, limit, &starts));
    CM_TRY(make_room(ctx, dimensions, limit / 3, &of_names));
    CM_NEW(ctx, s.ranks, room);
    try_names(&s, names);
    CM_TRY(take_best(ctx, &s, &of_names));
    CM_TRY(try_starts(ctx, &s, STARTS_A_DIRECTION * limit));
    CM_TRY(take_best(ctx, &s, &starts));
    for (int i = 0; i < starts.count; i++) {
        CM_TRY(cm_check_stop(ctx));
        climb(&s, cm_direction(&starts, i));
    }
    directions->limit -= of_names.count;
    CM_TRY(take_best(ctx, &s, directions));
    CM_TRY(drop_harmless(ctx, sketch, directions));
    directions->limit = limit;
    for (int i = 0; i < of_names.count; i++)
        add_if_new(directions, cm_direction(&of_names, i));
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}
