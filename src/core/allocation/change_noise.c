/*
 * Far from a cut, k is 0 or 1 for every loan, and the drawn losses add up to the difference between
 * the books' losses. So only moves near a cut need to be replayed.
 */
#include "core/allocation/change_noise.h"

#include <math.h>

/* The slope of a square needs every move. With more loans than this, those are not rare anyway. */
enum { FEW_LOANS = 256 };
/* Sums are whole numbers, so that the order of adding does not matter. */
#define TICKS_PER_TOTAL 0x1p58

enum { MEAN = CM_RAMPS, SQUARE, SERIES };

/* In multiples of the loan's size. */
typedef struct {
    _Alignas(64) float expected[CM_RAMPS][CM_GROUPS];
    cm_moment_sums moments;
    double drawn[SERIES][CM_GROUPS];
} seat;

typedef struct {
    seat seats[CM_BATCH];
    int64_t ticks[SERIES][CM_GROUPS];
} workbench;

typedef struct {
    const cm_change_plan *plan;
    cm_loss_scale scale; /* from the earlier book's mean */
    bool has_few_loans;
    double total_size; /* of the loans that differ */
    float cuts[CM_RAMPS];
    workbench *benches;
} tally;

static cm_ramps ramps_for(const tally *t, const cm_unit_loan *loan)
{
    double start = loan->default_start / t->scale.unit;
    double end = loan->default_offset / t->scale.unit;
    cm_ramps ramps = {.steepness = (float)(1 / fmax(fabs(end - start), 1e-30))};
    for (int k = 0; k < CM_RAMPS; k++) {
        ramps.cuts[k] = t->cuts[k];
        ramps.feet[k] = (float)(t->cuts[k] - fmax(start, end));
    }
    return ramps;
}

/* What a default adds to the slope of a square. */
static double square_offset(const tally *t, const cm_unit_loan *loan)
{
    return (loan->default_start + loan->default_offset) / t->scale.unit;
}

static void add_drawn(const tally *t, const cm_visit *visit, const cm_ramps *ramps, seat *s)
{
    const cm_scenario_table *table = visit->stretch.table;
    for (const cm_near_move *move = visit->own_moves.at; move != visit->own_moves.end; move++) {
        int g = move->slot % CM_GROUPS;
        double loss = table->weights[move->slot] * move->loss / visit->size;
        float rest = visit->backdrop.rest[move->slot - visit->stretch.first];
        for (int k = 0; k < CM_RAMPS; k++) {
            float slope = (rest - ramps->feet[k]) * ramps->steepness;
            slope = !move->is_default ? (float)(rest > ramps->cuts[k])
                                      : (slope < 0   ? 0
                                         : slope > 1 ? 1
                                                     : slope);
            s->drawn[k][g] += loss * (slope - (float)(table->losses[move->slot] > ramps->cuts[k]));
        }
        s->drawn[SQUARE][g] +=
            loss * (2 * rest + (move->is_default ? square_offset(t, visit->loan) : 0));
    }
}

static void visit_loan(void *visitor, const cm_visit *visit)
{
    const tally *t = visitor;
    seat *s = &t->benches[visit->worker].seats[visit->seat];
    const cm_column_kernels *kernels = visit->bench->own.kernels;
    cm_ramps ramps = ramps_for(t, visit->loan);
    if (visit->is_within_reach)
        kernels->add_ramps(&visit->backdrop, &visit->bench->prospects, &ramps, s->expected);
    if (t->has_few_loans || t->plan->wants_mean)
        kernels->add_moments(&visit->backdrop, &visit->bench->prospects, &s->moments);
    add_drawn(t, visit, &ramps, s);
}

static void finish_loan(void *visitor, int worker, int seat_number, int place)
{
    const tally *t = visitor;
    workbench *bench = &t->benches[worker];
    seat *s = &bench->seats[seat_number];
    const cm_unit_loan *loan = &t->plan->units->loans[place];
    double ticks = (loan->side > 0 ? TICKS_PER_TOTAL : -TICKS_PER_TOTAL) *
                   (cm_range_size(loan->range) / t->total_size) /
                   t->plan->before->tail.total_weight;
    for (int g = 0; g < CM_GROUPS; g++) {
        for (int k = 0; k < CM_RAMPS; k++)
            bench->ticks[k][g] += cm_ticks(ticks, s->drawn[k][g] - s->expected[k][g]);
        bench->ticks[MEAN][g] -= cm_ticks(ticks, s->moments.mean[g]);
        bench->ticks[SQUARE][g] +=
            cm_ticks(ticks, s->drawn[SQUARE][g] - 2 * s->moments.product[g] -
                                s->moments.in_default[g] * square_offset(t, loan));
    }
    *s = (seat){0};
}

/* The drawn losses, as if k depended on the earlier book's loss alone. */
static cm_status add_differences(cm_context *ctx, const tally *t, double base_change,
                                 cm_change_noise *noise)
{
    const cm_tail *tail = &t->plan->before->tail;
    for (int64_t i = 0; i < tail->samples.count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        double loss = tail->samples.losses[i];
        double part = cm_sample_weight(&tail->samples, i) / tail->total_weight *
                      (t->plan->after->losses[i] - loss - base_change);
        for (int k = 0; k < CM_RAMPS; k++)
            noise->excesses[k][cm_group_of(i)] +=
                (float)cm_scaled_loss(t->scale, loss) > t->cuts[k] ? part : 0;
        noise->mean[cm_group_of(i)] += t->plan->wants_mean ? part : 0;
    }
    return CM_OK;
}

static void add_ticks(const tally *t, int threads, cm_change_noise *noise)
{
    for (int g = 0; g < CM_GROUPS; g++) {
        double sums[SERIES];
        for (int k = 0; k < SERIES; k++) {
            int64_t ticks = 0;
            for (int worker = 0; worker < threads; worker++)
                ticks += t->benches[worker].ticks[k][g];
            sums[k] = (double)ticks / TICKS_PER_TOTAL * t->total_size;
        }
        for (int k = 0; k < CM_RAMPS; k++)
            noise->excesses[k][g] += sums[k];
        noise->mean[g] += t->plan->wants_mean ? sums[MEAN] : 0;
        noise->square[g] = t->has_few_loans ? sums[SQUARE] * t->scale.unit : 0;
    }
}

cm_status cm_find_change_noise(cm_context *ctx, const cm_change_plan *plan, cm_change_noise *noise)
{
    const cm_units *units = plan->units;
    *noise = (cm_change_noise){0};
    tally t = {plan, cm_scale_for(units->sides[0].book, plan->before->sample_mean),
               .has_few_loans = units->loan_count <= FEW_LOANS};
    t.scale.unit = fmax(t.scale.unit, cm_scale_for(units->sides[1].book, 0).unit);
    for (int k = 0; k < CM_RAMPS; k++)
        t.cuts[k] = (float)cm_scaled_loss(t.scale, plan->cuts[k]);
    double base_change = 0;
    for (const cm_unit_loan *loan = units->loans; loan < units->loans + units->loan_count; loan++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)(loan - units->loans)));
        base_change += loan->side > 0 ? loan->range.base : -loan->range.base;
        t.total_size += cm_range_size(loan->range);
    }
    CM_NEW(ctx, t.benches, ctx->threads);
    cm_conditioning conditioning = {.near = {units,
                                             &plan->before->tail.samples,
                                             t.scale,
                                             {plan->cuts[0], plan->cuts[1], plan->cuts[2]},
                                             t.has_few_loans},
                                    .needs_all = t.has_few_loans || plan->wants_mean,
                                    .visit = visit_loan,
                                    .finish = finish_loan,
                                    .visitor = &t};
    CM_TRY(cm_condition(ctx, &conditioning));
    add_ticks(&t, ctx->threads, noise);
    return add_differences(ctx, &t, base_change, noise);
}
