#include "core/allocation/scenario_table.h"

#include "core/base/parallel.h"

#include <math.h>

/* Below every scaled loss, with room to spare for what is added to one. */
#define PADDING_LOSS (-1e6F)

typedef struct {
    const cm_table_plan *plan;
    cm_scenario_table *table;
    double *factors; /* [worker][factor] */
} drawing;

/* How many samples this one stands for. */
static double multiplicity(const cm_table_plan *plan, int64_t sample)
{
    if (plan->samples->losses[sample] < plan->floor)
        return 0;
    return plan->multiples != NULL ? plan->multiples[sample] : 1;
}

static cm_status place_samples(cm_context *ctx, const cm_table_plan *plan, size_t count,
                               cm_scenario_table *table)
{
    cm_mark mark = cm_memory_mark(ctx);
    cm_sort_item *order;
    CM_NEW(ctx, order, count);
    for (int64_t i = plan->first, taken = 0; i < plan->end; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        if (multiplicity(plan, i) > 0)
            order[taken++] = (cm_sort_item){cm_sort_key(-plan->samples->losses[i]), (uint64_t)i};
    }
    CM_TRY(cm_sort(ctx, order, count));
    for (int slot = 0; slot < table->count; slot++)
        table->samples[slot] = -1;
    int filled[CM_GROUPS] = {0};
    for (size_t i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, i));
        int group = cm_group_of((int64_t)order[i].payload);
        table->samples[filled[group]++ * CM_GROUPS + group] = (int64_t)order[i].payload;
    }
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}

static void draw_slots(void *job, int64_t item, int worker)
{
    const drawing *d = job;
    const cm_table_plan *plan = d->plan;
    cm_scenario_table *table = d->table;
    int factor_count = plan->engine->book.factors;
    cm_scenario scenario = {.factors =
                                d->factors + (size_t)worker * (size_t)plan->engine->scenario_width};
    for (int64_t slot = item * CM_COLUMN_STEP; slot < (item + 1) * CM_COLUMN_STEP; slot++) {
        int64_t sample = table->samples[slot];
        table->losses[slot] = PADDING_LOSS;
        table->mixing[slot] = 1;
        if (sample < 0)
            continue;
        cm_draw_scenario(plan->engine, sample + 1, &scenario);
        table->weights[slot] =
            (float)(cm_sample_weight(plan->samples, sample) * multiplicity(plan, sample));
        table->losses[slot] = (float)cm_scaled_loss(plan->scale, plan->samples->losses[sample]);
        /* Never 0, which would bring the thresholds of impossible states within reach. */
        table->mixing[slot] = (float)fmax(scenario.drawn.mixing, 1e-30);
        for (int k = 0; k < factor_count; k++)
            table->factors[k][slot] = (float)scenario.factors[k];
    }
}

cm_status cm_scenario_table_create(cm_context *ctx, const cm_table_plan *plan,
                                   cm_scenario_table *table)
{
    int sizes[CM_GROUPS] = {0};
    size_t count = 0;
    int rows = 0;
    for (int64_t i = plan->first; i < plan->end; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        if (multiplicity(plan, i) > 0) {
            rows += ++sizes[cm_group_of(i)] > rows;
            count++;
        }
    }
    int steps = (rows * CM_GROUPS + CM_COLUMN_STEP - 1) / CM_COLUMN_STEP;
    int factor_count = plan->engine->book.factors;
    *table = (cm_scenario_table){.count = steps * CM_COLUMN_STEP};
    CM_NEW(ctx, table->samples, table->count);
    CM_NEW(ctx, table->weights, table->count);
    CM_NEW(ctx, table->losses, table->count);
    CM_NEW(ctx, table->mixing, table->count);
    CM_NEW(ctx, table->factors, factor_count);
    for (int k = 0; k < factor_count; k++) {
        CM_TRY(cm_check_stop(ctx));
        CM_NEW(ctx, table->factors[k], table->count);
    }
    CM_TRY(place_samples(ctx, plan, count, table));
    drawing d = {plan, table, NULL};
    CM_NEW(ctx, d.factors, (size_t)ctx->threads * (size_t)plan->engine->scenario_width);
    return cm_parallel_for(ctx, steps, draw_slots, &d);
}

int cm_slots_down_to(const cm_scenario_table *table, double least)
{
    int low = 0;
    for (int high = table->count / CM_COLUMN_STEP; low < high;) {
        int middle = (low + high) / 2;
        bool reaches = false;
        for (int g = 0; g < CM_GROUPS; g++)
            reaches |= table->losses[middle * CM_COLUMN_STEP + g] >= least;
        if (reaches)
            low = middle + 1;
        else
            high = middle;
    }
    return low * CM_COLUMN_STEP;
}

cm_status cm_group_shares(cm_context *ctx, const cm_tail *tail, double shares[CM_GROUPS])
{
    memset(shares, 0, CM_GROUPS * sizeof *shares);
    for (int64_t i = 0; i < tail->samples.count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        shares[cm_group_of(i)] += cm_sample_weight(&tail->samples, i) / tail->total_weight;
    }
    return CM_OK;
}

double cm_group_variance(const double shares[CM_GROUPS], const double parts[CM_GROUPS])
{
    double sum = 0;
    int count = 0;
    for (int g = 0; g < CM_GROUPS; g++) {
        sum += parts[g];
        count += shares[g] > 0;
    }
    double squares = 0;
    for (int g = 0; g < CM_GROUPS; g++)
        squares += (parts[g] - shares[g] * sum) * (parts[g] - shares[g] * sum);
    return count < 2 ? NAN : squares * count / (count - 1);
}
