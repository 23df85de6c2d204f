/*
 * The aim is fitted to a sketch of the book, by population Monte Carlo (Cappe et al., 2008) on the
 * second moments of the tail's measures. Centres start in every direction in which the book loses.
 * In each round a pilot is drawn from the aim; the shares are set to minimise the second moments;
 * each centre moves towards the draws that it serves; centres that meet or serve nothing go; and a
 * draw that none serves gets a centre of its own. The search is given up when a pilot shows that
 * the aim would not earn its time.
 */
#include "core/simulation/aim_fit.h"

#include "core/book/links.h"
#include "core/simulation/centres.h"
#include "core/simulation/tilts.h"

#include <math.h>

/* From these shares of the tail's mean excess on, the few largest obligors are large, and any is.
 */
#define LARGE_SHARE_OF_FEW 0.25
#define LARGE_SHARE 1.0
/*
 * Beyond the few, a name is worth its time from this share of the 99% loss's gap to the mean on.
 * Names that differ take longer than like ones.
 */
#define LEAST_GAP_SHARE_IF_ALIKE (1.0 / 15)
#define LEAST_GAP_SHARE (1.0 / 4)
/* What a pilot may cost, roughly. It is no measurement, since the aim decides the draws. */
#define PILOT_NANOSECONDS 1.2e7
#define PILOT_NANOSECONDS_A_STAKE 2e3
/* The largest obligors are a crowd if each is within the book's deviation, and this share of its
 * variance is left without them. */
#define CROWD_VARIANCE_SHARE 0.7
/* An aim need gain no more than this, whatever its time, so that rare losses are still found. */
#define GAIN_WORTH_ANY_TIME 12.0
#define LEAST_GAIN 1.5
/* Of a centre's share, this part stays in each round, since one pilot may miss what it is for. */
#define KEPT_SHARE 0.35

enum {
    ROUNDS = 4,
    ROUNDS_TO_FIND_GAPS = 2,
    ROUND_TO_GIVE_UP = 1,
    SHARE_STEPS = 8,
    MOST_NAME_ROUNDS = 6,
    FEW_NAMES = 32,
    FIRST_DIRECTIONS = 8
};

static cm_targets targets_for(cm_levels levels)
{
    cm_targets targets = {0};
    static const double standard[][2] = {{0.05, 0.2}, {1e-2, 0.3}, {1e-3, 1}, {1e-4, 1}};
    if (levels.lowest < CM_STANDARD_LEVELS.lowest) {
        targets.tails[0] = 1 - fmax(levels.lowest, 0.1);
        targets.importances[targets.count++] = 2;
    }
    for (size_t i = 0; i < CM_COUNT_OF(standard); i++) {
        targets.tails[targets.count] = standard[i][0];
        targets.importances[targets.count++] = standard[i][1];
    }
    double last = 1e-4;
    if (levels.highest > CM_STANDARD_LEVELS.highest) {
        last = fmax(1 - levels.highest, 1e-12);
        int steps = (int)fmin(ceil(log10(1e-4 / last)), 4);
        for (int i = 1; i <= steps; i++) {
            targets.tails[targets.count] = 1e-4 * pow(last / 1e-4, (double)i / steps);
            targets.importances[targets.count++] = i == steps ? 1.5 : 0.5;
        }
    }
    /* One further, for ways of losing that the sketch underrates. */
    targets.tails[targets.count] = last / 10;
    targets.importances[targets.count++] = 0.2;
    return targets;
}

/* Roughly the mean excess over a high quantile. */
static cm_status tail_scale(cm_context *ctx, const cm_sketch *sketch, double *scale)
{
    cm_directions worst;
    CM_TRY(cm_find_directions(ctx, sketch, &(cm_large_names){0}, 1, &worst));
    double slope[CM_MAX_DIMENSIONS];
    for (int k = 0; k < worst.dimensions; k++)
        worst.axes[k] *= CM_TAIL_DISTANCE;
    double variance = cm_sketch_slope(sketch, worst.axes, slope).variance;
    *scale = sqrt(variance + cm_dot(slope, slope, worst.dimensions)) / CM_TAIL_DISTANCE;
    return CM_OK;
}

/* `whole` is the variance of the book in a calm year. The sketch lacks the large names. */
static bool is_crowd(const cm_sketch *sketch, double whole)
{
    double largest = 0;
    for (int i = 0; i < sketch->stakes->count; i++)
        largest = fmax(largest, sketch->stakes->reach[i]);
    return largest * largest <= whole &&
           cm_calm_shape(sketch).variance >= CROWD_VARIANCE_SHARE * whole;
}

/* Without its large names a book has a narrower tail, beside which more may be large. */
static cm_status find_large_reach(cm_context *ctx, cm_sketch *sketch, double *reach)
{
    const cm_stakes *stakes = sketch->stakes;
    double least, least_of_few;
    CM_TRY(cm_least_large_reach(ctx, stakes, CM_MAX_LARGE_NAMES, &least));
    CM_TRY(cm_least_large_reach(ctx, stakes, FEW_NAMES, &least_of_few));
    *reach = INFINITY;
    double whole = 0;
    for (int round = 0;; round++) {
        cm_mark mark = cm_memory_mark(ctx);
        double scale;
        CM_TRY(cm_sketch_fill(ctx, *reach, sketch));
        CM_TRY(tail_scale(ctx, sketch, &scale));
        whole = round == 0 ? cm_calm_shape(sketch).variance : whole;
        double lower =
            fmin(fmax(least, LARGE_SHARE * scale), fmax(least_of_few, LARGE_SHARE_OF_FEW * scale));
        bool finds_more = false;
        for (int i = 0; i < stakes->count; i++)
            finds_more |= stakes->reach[i] > lower && stakes->reach[i] <= *reach;
        if (!finds_more || round == MOST_NAME_ROUNDS)
            break;
        *reach = lower;
        cm_memory_rewind(ctx, mark);
    }
    if (*reach == INFINITY || !is_crowd(sketch, whole))
        return CM_OK;
    *reach = INFINITY;
    return cm_sketch_fill(ctx, *reach, sketch);
}

static double second_moment(const cm_pilot *pilot, const cm_aim *aim)
{
    double sum = 0;
    for (int i = 0; i < pilot->count; i++)
        sum += pilot->needs[i] * cm_pilot_weight(pilot, aim, i);
    return sum;
}

/* By how much the aim lowers the second moments of plain sampling. */
static double gain_of(const cm_pilot *pilot, const cm_aim *aim)
{
    double plain = 0;
    for (int i = 0; i < pilot->count; i++)
        plain += pilot->needs[i];
    /* A sketch without a tail is no reason to give up. */
    return plain > 0 ? plain / second_moment(pilot, aim) : INFINITY;
}

/* The next three are rough times of one scenario. Like the pilot's, they are no measurements. */
static double plain_nanoseconds(const cm_sketch *sketch)
{
    const cm_book *book = sketch->stakes->book;
    return 80 + 12 * sketch->map->dimensions +
           (book->has_random_lgd ? 0.6 : 0.3) * sketch->stakes->count +
           (book->links != NULL ? 5 * book->links->loan_count : 0);
}

static double shifted_nanoseconds(const cm_sketch *sketch, const cm_aim *aim)
{
    return plain_nanoseconds(sketch) + 250 + aim->centre_count * (12 + aim->dimensions / 3.0);
}

static double tilted_nanoseconds(const cm_sketch *sketch, const cm_aim *aim)
{
    bool is_tilted = aim->tilt_shares[0] < 1;
    return shifted_nanoseconds(sketch, aim) +
           is_tilted * (25.0 * aim->names.entry_count + 15.0 * aim->names.band_count);
}

static double gain_owed(double nanoseconds, double otherwise)
{
    return fmin(nanoseconds / otherwise, GAIN_WORTH_ANY_TIME);
}

/* The first tilt is none. It takes all the share unless the others earn their time. */
static void spare_idle_tilts(const cm_sketch *sketch, const cm_pilot *pilot, cm_aim *aim)
{
    double shares[CM_MAX_TILTS];
    double tilted = second_moment(pilot, aim);
    double owed = gain_owed(tilted_nanoseconds(sketch, aim), shifted_nanoseconds(sketch, aim));
    memcpy(shares, aim->tilt_shares, sizeof shares);
    memcpy(aim->tilt_shares, (double[CM_MAX_TILTS]){1}, sizeof shares);
    if (second_moment(pilot, aim) > owed * tilted)
        memcpy(aim->tilt_shares, shares, sizeof shares);
}

/* With its tilts or without them. */
static bool earns_its_time(const cm_sketch *sketch, const cm_pilot *pilot, cm_aim aim)
{
    spare_idle_tilts(sketch, pilot, &aim);
    double owed = gain_owed(tilted_nanoseconds(sketch, &aim), plain_nanoseconds(sketch));
    return gain_of(pilot, &aim) >= fmax(LEAST_GAIN, owed);
}

static int pilot_size(const cm_sketch *sketch, const cm_aim *aim)
{
    double nanoseconds = (double)aim->centre_count * (20 + aim->dimensions) +
                         (double)aim->names.band_count * (10 + aim->tilt_count);
    for (int i = 0; i < sketch->cluster_count; i++)
        nanoseconds += 20 * sketch->clusters[i].term_count;
    double affordable =
        (PILOT_NANOSECONDS + PILOT_NANOSECONDS_A_STAKE * sketch->stakes->count) / nanoseconds;
    return 256 + (aim->names.count > 0 ? 640 : 0) +
           (int)fmax(12 * aim->centre_count, fmin(48 * aim->centre_count, affordable));
}

static cm_status refine(cm_context *ctx, const cm_sketch *sketch, const cm_targets *targets,
                        cm_aim *aim, bool *pays)
{
    bool has_names = aim->names.count > 0;
    int rounds = ROUNDS + has_names;
    for (int round = 0; round < rounds; round++) {
        cm_mark mark = cm_memory_mark(ctx);
        bool is_last = round == rounds - 1;
        int count = pilot_size(sketch, aim);
        cm_pilot pilot;
        CM_TRY(cm_run_pilot(ctx, sketch, aim, targets, is_last ? 2 * count : count, round, &pilot));
        double earlier[CM_MAX_CENTRES];
        memcpy(earlier, aim->centre_shares, sizeof earlier);
        CM_TRY(cm_fit_shares(ctx, &pilot, is_last ? 2 * SHARE_STEPS : SHARE_STEPS, aim));
        for (int c = 0; c < aim->centre_count; c++)
            aim->centre_shares[c] += KEPT_SHARE * (earlier[c] - aim->centre_shares[c]);
        if (is_last)
            spare_idle_tilts(sketch, &pilot, aim);
        /* Once the tilts know the gaps, later rounds add little, and cost more than a plain run. */
        if (is_last || round == ROUND_TO_GIVE_UP)
            *pays = earns_its_time(sketch, &pilot, *aim);
        if (!*pays)
            return CM_OK;
        if (!is_last)
            CM_TRY(cm_move_centres(ctx, sketch, &pilot, aim));
        CM_TRY(cm_prune_centres(ctx, aim));
        if (round < ROUNDS_TO_FIND_GAPS)
            cm_offer_tilts(pilot.gaps, targets->count, aim);
        else if (!is_last)
            cm_even_out(aim->tilt_shares, aim->tilt_count, 0.1);
        cm_memory_rewind(ctx, mark);
    }
    cm_even_out(aim->centre_shares, aim->centre_count, 0.1);
    cm_prune_tilts(aim);
    return CM_OK;
}

static cm_status start_aim(cm_context *ctx, const cm_sketch *sketch, double reach,
                           int most_directions, const cm_targets *targets, cm_aim *aim)
{
    cm_directions directions;
    CM_TRY(cm_large_names_create(ctx, sketch->stakes, reach, &aim->names));
    CM_TRY(cm_find_directions(ctx, sketch, &aim->names, most_directions, &directions));
    cm_offer_tilts(NULL, 0, aim);
    aim->centre_count = 0;
    if (directions.count > 0)
        cm_place_first_centres(&directions, targets->tails[targets->count - 1], aim);
    else
        cm_add_centre(aim, (double[CM_MAX_DIMENSIONS]){-1}, 0, 1);
    return CM_OK;
}

/* In a book of all sizes each name is large beside the smaller ones, but most are not in the tail.
 */
static cm_status spare_small_names(cm_context *ctx, cm_sketch *sketch, cm_aim *aim, double *reach)
{
    double least_of_few;
    CM_TRY(cm_least_large_reach(ctx, sketch->stakes, FEW_NAMES, &least_of_few));
    if (*reach >= least_of_few)
        return CM_OK;
    const cm_targets target = {1, {0.01}, {1}};
    cm_pilot pilot;
    CM_TRY(start_aim(ctx, sketch, *reach, FIRST_DIRECTIONS, &target, aim));
    CM_TRY(cm_run_pilot(ctx, sketch, aim, &target, 512, 0, &pilot));
    double share = aim->names.count > FEW_NAMES ? LEAST_GAP_SHARE : LEAST_GAP_SHARE_IF_ALIKE;
    *reach = fmax(*reach, fmin(least_of_few, share * pilot.gaps[0]));
    return cm_sketch_fill(ctx, *reach, sketch);
}

static cm_status fit(cm_context *ctx, const cm_book *book, const cm_factor_map *map,
                     const cm_targets *targets, cm_aim *aim, bool *pays)
{
    cm_stakes stakes;
    cm_sketch sketch;
    cm_large_name *kept_names = aim->names.names;
    double reach;
    CM_TRY(cm_stakes_create(ctx, book, &stakes));
    CM_TRY(cm_sketch_create(ctx, &stakes, map, &sketch));
    CM_TRY(find_large_reach(ctx, &sketch, &reach));
    CM_TRY(spare_small_names(ctx, &sketch, aim, &reach));
    CM_TRY(start_aim(ctx, &sketch, reach, cm_centre_limit(aim->dimensions) * 4 / 5, targets, aim));
    *pays =
        aim->names.count > 0 || (aim->distances[0] > 0 && cm_is_worth_a_shift(&sketch, aim->axes));
    if (*pays)
        CM_TRY(refine(ctx, &sketch, targets, aim, pays));
    for (int i = 0; i < aim->names.count; i++)
        kept_names[i] = aim->names.names[i];
    aim->names.names = kept_names;
    return CM_OK;
}

cm_status cm_fit_aim(cm_context *ctx, const cm_book *book, const cm_factor_map *map,
                     cm_levels levels, cm_aim *aim, bool *pays)
{
    *aim = (cm_aim){.dimensions = map->dimensions};
    /* A loan may bring a guarantor and a parent. */
    int names =
        (int)fmin(CM_MAX_LARGE_NAMES, book->links != NULL ? INFINITY : book->portfolio->count);
    CM_NEW(ctx, aim->axes, cm_centre_limit(aim->dimensions) * aim->dimensions);
    CM_NEW(ctx, aim->names.names, names);
    CM_NEW(ctx, aim->odds, names * (CM_MAX_CUTS + 1) * CM_MAX_TILTS);
    CM_NEW(ctx, aim->log_odds, names * (CM_MAX_CUTS + 1) * CM_MAX_TILTS);
    cm_mark mark = cm_memory_mark(ctx);
    cm_targets targets = targets_for(levels);
    CM_TRY(fit(ctx, book, map, &targets, aim, pays));
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}
