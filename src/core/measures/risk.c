#include "core/measures/risk.h"

#include "core/measures/expected_loss.h"

#include <math.h>

enum { PLAIN_GROUPS = 2048 };
/* With fewer, a 95% interval covers less than nine times in ten. */
#define LEAST_EFFECTIVE_SCENARIOS 20.0
#define INTERVAL_DEVIATIONS 1.959963984540054
/* At a jump, an interval must allow for this many deviations to cover nine times in ten. */
#define LIKELY_DEVIATIONS 1.7
/* So many deviations may be met, and should then be no more than WORST_MISS errors. */
#define POSSIBLE_DEVIATIONS 3.6
#define WORST_MISS 4.99
#define SMALL_JUMP 2.0

static cm_status draw_samples(cm_context *ctx, const cm_engine *engine, int64_t count,
                              cm_samples *samples)
{
    cm_outputs outputs = {0};
    CM_NEW(ctx, outputs.ticks, count);
    if (engine->law.is_stratified)
        CM_NEW(ctx, outputs.weights, count);
    CM_TRY(cm_engine_run(ctx, engine, (cm_scenario_range){1, count}, &outputs));
    /* In place, which halves the memory of a long run. */
    void *losses = outputs.ticks;
    double tick = 1 / engine->book.ticks_per_unit;
    for (int64_t i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        double loss = (double)outputs.ticks[i] * tick;
        memcpy(&outputs.ticks[i], &loss, sizeof loss);
    }
    *samples = (cm_samples){count, losses, outputs.weights};
    return CM_OK;
}

/* The standard error of a weighted mean, from each group's weighted sum (the delta method). */
static double error_of_mean(const cm_distribution *d, const double *group_sums)
{
    double mean = 0;
    for (int g = 0; g < d->group_count; g++)
        mean += group_sums[g] / d->tail.total_weight;
    long double squares = 0;
    for (int g = 0; g < d->group_count; g++) {
        long double deviation = group_sums[g] - mean * d->group_weights[g];
        squares += deviation * deviation;
    }
    if (d->group_count < 2)
        return NAN;
    return (double)sqrtl(squares * d->group_count / (d->group_count - 1)) / d->tail.total_weight;
}

static cm_status take_moments(cm_context *ctx, cm_distribution *d)
{
    const cm_samples *samples = &d->tail.samples;
    double *group_sums;
    CM_NEW(ctx, d->group_weights, d->group_count);
    CM_NEW(ctx, group_sums, d->group_count);
    /* From the least loss, so that a certain loss has a deviation of exactly 0. */
    for (int64_t i = 0, g = 0; i < samples->count; i++, g = g + 1 < d->group_count ? g + 1 : 0) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        d->group_weights[g] += cm_sample_weight(samples, i);
        group_sums[g] += cm_sample_weight(samples, i) * (samples->losses[i] - d->tail.least_loss);
    }
    long double sum = 0;
    for (int g = 0; g < d->group_count; g++)
        sum += group_sums[g];
    d->sample_mean = d->tail.least_loss + (double)(sum / d->tail.total_weight);
    d->expected_loss = d->sample_mean;
    d->expected_loss_error = error_of_mean(d, group_sums);

    long double squares = 0;
    for (int64_t i = 0; i < samples->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        long double deviation = samples->losses[i] - d->sample_mean;
        squares += cm_sample_weight(samples, i) * deviation * deviation;
    }
    d->std_dev = (double)sqrtl(squares / d->tail.total_weight);
    return CM_OK;
}

/* Whether the largest loss drawn is an atom, and no larger one is possible. */
static cm_status reaches_the_top(cm_context *ctx, const cm_book *book, const cm_tail *tail,
                                 bool *result)
{
    *result = false;
    if (tail->count < 2 || cm_tail_loss(tail, 1) < tail->largest_loss)
        return CM_OK;
    size_t count = (size_t)book->portfolio->count, states = (size_t)book->states;
    cm_mark mark = cm_memory_mark(ctx);
    double *netted;
    CM_NEW(ctx, netted, count * states);
    long double top = 0;
    /* Backwards, since loans that move together are netted on the first of them. */
    for (int i = (int)count - 1; i >= 0; i--) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        const double *probabilities = cm_profile_probabilities(book, book->loan_profiles[i]);
        double *losses = netted + (size_t)cm_moves_with(book, i) * states;
        double worst = -INFINITY;
        for (size_t j = 0; j < states; j++) {
            losses[j] += cm_loan_losses(book, i)[j];
            worst = probabilities[j] > 0 ? fmax(worst, losses[j]) : worst;
        }
        top += cm_moves_with(book, i) == i ? worst : 0;
    }
    *result = top <= tail->largest_loss + 0x1p31 / book->ticks_per_unit;
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}

cm_status cm_simulate_distribution(cm_context *ctx, const cm_engine *engine, int64_t scenarios,
                                   double lowest_level, cm_distribution *result)
{
    /* A loss and a weight each, and two sort items if all should lie in the tail. */
    CM_TRY(cm_require_room(ctx, (size_t)scenarios, 2 * sizeof(double) + 2 * sizeof(cm_sort_item)));
    cm_samples samples;
    CM_TRY(draw_samples(ctx, engine, scenarios, &samples));
    /* With room below the lowest quantile for its interval. */
    CM_TRY(cm_tail_create(ctx, &samples, 2 * (1 - lowest_level) + 30.0 / (double)scenarios,
                          &result->tail));
    int groups = engine->law.is_stratified ? CM_REPLICATES : PLAIN_GROUPS;
    result->group_count = scenarios < groups ? (int)scenarios : groups;
    CM_TRY(take_moments(ctx, result));
    CM_TRY(reaches_the_top(ctx, &engine->book, &result->tail, &result->reaches_the_top));
    if (!cm_has_exact_expected_loss(&engine->book, &engine->law))
        return CM_OK;
    result->expected_loss_error = 0;
    return cm_exact_expected_loss(ctx, &engine->book, &engine->law, &result->expected_loss, NULL);
}

/*
 * The interval of the quantile is the quantile of the interval of its level (Woodruff, 1952), and
 * half of its width gives the error. A lumpy loss jumps from atom to atom, so the error is raised
 * until an atom that may well be the true one lies within 1.96 errors, and one that just might be
 * within 5.
 */
static cm_status quantile_error(cm_context *ctx, const cm_distribution *d, double level,
                                const double *above, const double *from, cm_tail_risk *risk)
{
    static const double deviations[] = {INTERVAL_DEVIATIONS, 1.6, POSSIBLE_DEVIATIONS};
    double upward = error_of_mean(d, above), downward = error_of_mean(d, from);
    double rises[3], falls[3];
    for (int i = 0; i < 3; i++) {
        CM_TRY(cm_value_at_risk(ctx, &d->tail, level + deviations[i] * upward, &rises[i]));
        CM_TRY(cm_value_at_risk(ctx, &d->tail, level - deviations[i] * downward, &falls[i]));
        rises[i] -= risk->value_at_risk;
        falls[i] = risk->value_at_risk - falls[i];
    }
    risk->var_error =
        fmax(fmax((rises[0] + falls[0]) / 2, fmax(rises[1], falls[1])) / INTERVAL_DEVIATIONS,
             fmax(rises[2], falls[2]) / WORST_MISS);
    return CM_OK;
}

/*
 * The shortfall is the least over V of V + E(L - V)+ / (1 - level). This is how far below its
 * estimate that may be, within so many deviations, at the lowest V that may then be the quantile.
 */
static cm_status shortfall_fall(cm_context *ctx, const cm_distribution *d, double level,
                                double level_error, double deviations, const cm_tail_risk *risk,
                                double *fall)
{
    const cm_tail *tail = &d->tail;
    double lower;
    *fall = 0;
    CM_TRY(cm_value_at_risk(ctx, tail, level - deviations * level_error, &lower));
    if (lower == risk->value_at_risk)
        return CM_OK;
    double excess[PLAIN_GROUPS] = {0};
    double shortfall = lower;
    for (int64_t rank = 0; rank < tail->count && cm_tail_loss(tail, rank) > lower; rank++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)rank));
        double part = cm_tail_weight(tail, rank) * (cm_tail_loss(tail, rank) - lower) / (1 - level);
        excess[tail->items[rank].payload % (uint64_t)d->group_count] += part;
        shortfall += part / tail->total_weight;
    }
    *fall = risk->expected_shortfall - shortfall + deviations * error_of_mean(d, excess);
    return CM_OK;
}

/* At a jump in the losses, such as a large name's default, the estimate below it is far noisier. */
static cm_status allow_for_jump(cm_context *ctx, const cm_distribution *d, double level,
                                double level_error, cm_tail_risk *risk)
{
    double likely, possible;
    CM_TRY(shortfall_fall(ctx, d, level, level_error, LIKELY_DEVIATIONS, risk, &likely));
    CM_TRY(shortfall_fall(ctx, d, level, level_error, POSSIBLE_DEVIATIONS, risk, &possible));
    /* A small step, as between whole numbers, costs too little to be worth a warning. */
    if (possible <= SMALL_JUMP * WORST_MISS * risk->es_error) {
        risk->es_error =
            fmax(risk->es_error, fmax(possible / WORST_MISS, likely / INTERVAL_DEVIATIONS));
        return CM_OK;
    }
    risk->es_error = fmax(risk->es_error, likely / INTERVAL_DEVIATIONS);
    if (possible > WORST_MISS * risk->es_error &&
        risk->effective_scenarios >= LEAST_EFFECTIVE_SCENARIOS)
        cm_warning(
            ctx,
            "level %s lies at a jump in the losses, so its shortfall may be up to %.2g lower, "
            "which is more than its error suggests",
            cm_show(level).text, possible);
    return CM_OK;
}

cm_status cm_measure_risk(cm_context *ctx, const cm_distribution *d, double level,
                          cm_tail_risk *result)
{
    const cm_tail *tail = &d->tail;
    CM_TRY(cm_value_at_risk(ctx, tail, level, &result->value_at_risk));
    double quantile = result->value_at_risk;
    CM_TRY(cm_expected_shortfall(ctx, tail, level, quantile, &result->expected_shortfall));

    /* By group: the weight above the quantile, the weight from it on, and the excess over it. */
    double above[PLAIN_GROUPS] = {0};
    double from[PLAIN_GROUPS] = {0};
    double excess[PLAIN_GROUPS] = {0};
    long double sums[2] = {0}, squares[2] = {0};
    for (int64_t rank = 0; rank < tail->count && cm_tail_loss(tail, rank) >= quantile; rank++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)rank));
        uint64_t group = tail->items[rank].payload % (uint64_t)d->group_count;
        double weight = cm_tail_weight(tail, rank);
        from[group] += weight;
        above[group] += cm_tail_loss(tail, rank) > quantile ? weight : 0;
        double parts[2] = {weight * (cm_tail_loss(tail, rank) - quantile), weight};
        excess[group] += parts[0];
        for (int k = 0; k < 2; k++) {
            sums[k] += parts[k];
            squares[k] += (long double)parts[k] * parts[k];
        }
    }
    /* Kish's (1965) count, of the excesses, or of the weights where there can be no excess. */
    int counted = sums[0] == 0 && d->reaches_the_top;
    result->effective_scenarios =
        squares[counted] > 0 ? (double)(sums[counted] * sums[counted] / squares[counted]) : 0;
    if (result->effective_scenarios < LEAST_EFFECTIVE_SCENARIOS)
        cm_warning(ctx,
                   "level %s rests on fewer than %g effective scenarios, so its figures and their "
                   "errors are rough",
                   cm_show(level).text, LEAST_EFFECTIVE_SCENARIOS);
    result->es_error = error_of_mean(d, excess) / (1 - level);
    result->var_error = NAN;
    if (d->group_count < 2)
        return CM_OK;
    CM_TRY(allow_for_jump(ctx, d, level, error_of_mean(d, from), result));
    return quantile_error(ctx, d, level, above, from, result);
}

cm_status cm_loss_histogram(cm_context *ctx, const cm_distribution *d, double level, int bins,
                            double *edges, double *probabilities)
{
    const cm_tail *tail = &d->tail;
    double reach;
    CM_TRY(cm_value_at_risk(ctx, tail, level, &reach));
    if (reach == tail->least_loss)
        reach = tail->largest_loss;
    double width = reach > tail->least_loss ? (reach - tail->least_loss) / bins : 1;
    for (int bin = 0; bin <= bins; bin++)
        edges[bin] = tail->least_loss + bin * width;
    edges[bins] = fmax(edges[bins], tail->largest_loss);
    for (int64_t i = 0; i < tail->samples.count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        double loss = tail->samples.losses[i];
        int bin = (int)fmin((loss - tail->least_loss) / width, bins - 1);
        /* The division may round a loss on an edge to the wrong side of it. */
        bin += (bin + 1 < bins && loss >= edges[bin + 1]) - (loss < edges[bin]);
        probabilities[bin] += cm_sample_weight(&tail->samples, i);
    }
    for (int bin = 0; bin < bins; bin++)
        probabilities[bin] /= tail->total_weight;
    return CM_OK;
}
