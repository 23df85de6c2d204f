/*
 * Large names are drawn. The rest of the loss is not: it is taken as a shifted Poisson variable
 * with the sketch's cumulants, whose chance of passing k is about N(-r), with r^2 = 2 (k log(k /
 * mean) - k + mean). So a few hundred draws see far into the tail.
 */
#include "core/simulation/pilot.h"

#include "core/base/random.h"
#include "core/base/sort.h"
#include "core/numeric/normal.h"
#include "core/simulation/name_draws.h"

#define PILOT_PURPOSE CM_RANDOM_PURPOSE('a', 'i', 'm', 's')
#define EVENED_PART 0.5
/* A quantile is good enough when its tail is within this factor. */
#define TAIL_TOLERANCE 1.15
/* Quantiles are taken a little low, since one past a large atom would leave that unserved. */
#define TAIL_MARGIN 1.4

typedef struct {
    int count;
    cm_loss_shape *shapes;
    double *weights;       /* which add up to about 1 */
    cm_sort_item *guesses; /* at quantiles, rising */
} losses;

void cm_even_out(double *shares, int count, double part)
{
    for (int i = 0; i < count; i++)
        shares[i] += part * (1.0 / count - shares[i]);
}

/* What the LGDs of a name add to its loss, when `count` of its obligors are in the worst band. */
static double lgd_loss(const cm_aim *aim, const cm_large_name *name, int count,
                       const double *factors, const cm_name_draws *draws, cm_random *random)
{
    if (count == 0 || (name->lgd_deviation == 0 && name->lgd_slope == 0))
        return 0;
    double loss = 0, rest = name->lgd_deviation;
    for (int t = aim->tilt_count - 1; t >= 0 && aim->lgd_tilts[t].shift != 0 && loss == 0; t--)
        if (aim->lgd_tilts[t].key == name->lgd_key) {
            loss = name->lgd_key_deviation * draws->lgd_normals[t];
            rest -= name->lgd_key_deviation;
        }
    if (name->cut_count > 0)
        loss += name->lgd_slope * count * cm_weighted_factors(name->cuts[0].loadings, factors);
    return loss + rest * sqrt(count) * cm_random_normal(random);
}

static double draw_names(const cm_aim *aim, int tilt, const double *factors, double mixing,
                         cm_random *random, double *tilt_ratios)
{
    const cm_large_names *names = &aim->names;
    double uniforms[CM_MAX_LARGE_NAMES];
    cm_name_draws draws;
    for (int k = 0; k < names->entry_count; k++)
        uniforms[k] = cm_random_uniform(random);
    cm_draw_names(aim, tilt, factors, mixing, uniforms, &draws);
    uint64_t key = cm_random_bits(random);
    for (int t = aim->tilt_count - 1; t >= 0 && aim->lgd_tilts[t].shift != 0; t--)
        draws.lgd_normals[t] = cm_lgd_normal(aim, tilt, key, aim->lgd_tilts[t].key);
    cm_tilt_ratios(aim, &draws, tilt_ratios);

    bool is_worst[CM_MAX_LARGE_NAMES];
    double loss = 0;
    for (int i = 0; i < names->count; i++) {
        const cm_large_name *name = &names->names[i];
        int worst = 0;
        for (int k = name->first_key; k < name->first_key + name->key_count; k++) {
            loss += cm_band_loss(name, draws.bands[k]);
            worst += draws.bands[k] == 0;
        }
        loss += lgd_loss(aim, name, worst, factors, &draws, random);
        is_worst[i] = worst > 0;
    }
    for (int i = 0; i < names->pair_count; i++) {
        const cm_large_pair *pair = &names->pairs[i];
        loss += is_worst[pair->names[0]] && is_worst[pair->names[1]] ? pair->loss : 0;
    }
    return loss;
}

static cm_status draw(cm_context *ctx, const cm_sketch *sketch, cm_aim aim, int round,
                      cm_pilot *pilot, losses *l)
{
    cm_even_out(aim.centre_shares, aim.centre_count, EVENED_PART);
    cm_even_out(aim.tilt_shares, aim.tilt_count, EVENED_PART);
    cm_random random = cm_random_stream(0, PILOT_PURPOSE, (uint64_t)round, 0);
    for (int i = 0; i < l->count; i++) {
        CM_TRY(cm_check_stop(ctx));
        double *z = cm_pilot_z(pilot, &aim, i);
        double factors[CM_MAX_MODEL_FACTORS];
        for (int k = 0; k < aim.dimensions; k++)
            z[k] = cm_random_normal(&random);
        double place = (i + cm_random_uniform(&random)) / l->count;
        int tilt = cm_aim_shift(&aim, place, cm_random_uniform(&random), z);
        double mixing = cm_factors_at(sketch->map, z, factors);
        cm_centre_ratios(&aim, z, pilot->centre_ratios + i * aim.centre_count);
        cm_loss_shape shape = cm_sketch_shape(sketch, factors, mixing);
        shape.mean += draw_names(&aim, tilt, factors, mixing, &random,
                                 pilot->tilt_ratios + i * aim.tilt_count);
        l->shapes[i] = shape;
        l->weights[i] = cm_pilot_weight(pilot, &aim, i) / l->count;
        double beyond = (9 * cm_random_uniform(&random) - 1) * (sqrt(shape.variance) + shape.jump);
        l->guesses[i].key = cm_sort_key(shape.mean + beyond);
    }
    return cm_sort(ctx, l->guesses, (size_t)l->count);
}

/* The chance of a loss above `quantile`. `hazard` gets the rate at which that falls. */
static double chance_above(cm_loss_shape shape, double quantile, double *hazard)
{
    double gap = quantile - shape.mean;
    double deviation = sqrt(shape.variance);
    *hazard = 0;
    if (deviation == 0 || gap < -5 * deviation)
        return gap < 0;
    if (shape.jump < 1e-3 * deviation) {
        *hazard = gap / shape.variance;
        return cm_normal_cdf(-gap / deviation);
    }
    double mean = shape.variance / (shape.jump * shape.jump);
    double jumps = mean + gap / shape.jump;
    if (jumps < 0)
        return 1;
    jumps = jumps > 0.5 ? jumps + 0.5 : 1;
    double log_ratio = log(jumps / mean);
    double square = 2 * (jumps * log_ratio - jumps + mean);
    *hazard = log_ratio / shape.jump;
    return square > 0 ? cm_normal_cdf(-copysign(sqrt(square), log_ratio)) : 0.5;
}

/* The first guess from `low` on with no more than `tail` above it. */
static int find_quantile(const losses *l, double tail, int low)
{
    for (int high = l->count - 1; low < high;) {
        int middle = (low + high) / 2;
        double quantile = cm_sort_key_value(l->guesses[middle].key);
        double above = 0, hazard;
        for (int i = 0; i < l->count; i++)
            above += l->weights[i] * chance_above(l->shapes[i], quantile, &hazard);
        if (above < tail * TAIL_TOLERANCE && above > tail / TAIL_TOLERANCE)
            return middle;
        if (above > tail)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* For the mean squares of the tail's indicator and of the excess, in turn. */
static void add_needs(const losses *l, const double *aim_weights, double quantile,
                      double importance, double (*squares)[2], double *needs)
{
    double totals[2] = {0};
    for (int i = 0; i < l->count; i++) {
        cm_loss_shape shape = l->shapes[i];
        double hazard, spread = sqrt(shape.variance) + shape.jump;
        squares[i][0] = l->weights[i] * chance_above(shape, quantile, &hazard);
        double overshoot = spread / (1 + fmax(hazard, 0) * spread);
        double excess = fmax(shape.mean - quantile, 0) + overshoot;
        squares[i][1] = squares[i][0] * (excess * excess + overshoot * overshoot);
        for (int m = 0; m < 2; m++)
            totals[m] += squares[i][m] * aim_weights[i];
    }
    for (int m = 0; m < 2; m++)
        for (int i = 0; i < l->count && totals[m] > 1e-150; i++)
            needs[i] += importance * squares[i][m] / totals[m];
}

cm_status cm_run_pilot(cm_context *ctx, const cm_sketch *sketch, const cm_aim *aim,
                       const cm_targets *targets, int count, int round, cm_pilot *pilot)
{
    *pilot = (cm_pilot){.count = count};
    losses l = {.count = count};
    double *aim_weights, (*squares)[2];
    CM_NEW(ctx, pilot->z, count * aim->dimensions);
    CM_NEW(ctx, pilot->centre_ratios, count * aim->centre_count);
    CM_NEW(ctx, pilot->tilt_ratios, count * aim->tilt_count);
    CM_NEW(ctx, pilot->needs, count);
    CM_NEW(ctx, l.shapes, count);
    CM_NEW(ctx, l.weights, count);
    CM_NEW(ctx, l.guesses, count);
    CM_NEW(ctx, aim_weights, count);
    CM_NEW(ctx, squares, count);
    CM_TRY(draw(ctx, sketch, *aim, round, pilot, &l));
    double total = 0, sum = 0;
    for (int i = 0; i < count; i++) {
        aim_weights[i] = cm_pilot_weight(pilot, aim, i);
        total += l.weights[i];
        sum += l.weights[i] * l.shapes[i].mean;
    }
    for (int k = 0, place = 0; k < targets->count; k++) {
        CM_TRY(cm_check_stop(ctx));
        place = find_quantile(&l, TAIL_MARGIN * targets->tails[k] * total, place);
        double quantile = cm_sort_key_value(l.guesses[place].key);
        pilot->gaps[k] = quantile - sum / total;
        add_needs(&l, aim_weights, quantile, targets->importances[k], squares, pilot->needs);
    }
    return CM_OK;
}
