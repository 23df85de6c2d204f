#include "core/allocation/loss_tail.h"

#include "core/allocation/tail_window.h"
#include "core/allocation/thinning.h"
#include "core/book/links.h"
#include "core/book/obligors.h"

#include <math.h>

/* Pricing a deal takes time for each state in each scenario. */
enum { KEPT_OUTCOMES = 120000, FEWEST_KEPT = 6000, MOST_KEPT = 48000, MOST_LARGE_UNITS = 200 };
/* A unit is large if it can lose this share of the distance from the quantile to the shortfall. */
#define LARGE_REACH 0.05
/* Of the time, roughly; for reports of progress. */
#define FIRST_RUN_SHARE 0.8

static cm_status keep_scenarios(cm_context *ctx, const cm_engine *engine, double quantile,
                                cm_loss_tail *t)
{
    const cm_tail *tail = &t->distribution.tail;
    cm_tail_header *header = &t->header;
    float *multiples;
    CM_NEW(ctx, multiples, tail->samples.count);
    double room = fmin(fmax((double)KEPT_OUTCOMES / engine->book.states, FEWEST_KEPT), MOST_KEPT);
    CM_TRY(cm_thin_samples(ctx, tail, header->level, (int)room, engine->seed, multiples));
    cm_table_plan plan = {engine,
                          &tail->samples,
                          cm_scale_for(&engine->book, quantile),
                          .end = tail->samples.count,
                          .floor = -INFINITY,
                          .multiples = multiples};
    CM_TRY(cm_scenario_table_create(ctx, &plan, &t->table));
    for (int slot = 0; slot < t->table.count; slot++)
        t->table.weights[slot] = (float)(t->table.weights[slot] / tail->total_weight);
    CM_TRY(cm_window_width(ctx, tail, quantile, &header->window));
    header->window *= fmin(header->level, 1 - header->level);
    header->slots = t->table.count;
    header->factors = engine->book.factors;
    header->columns = CM_FIRST_FACTOR_COLUMN + engine->book.factors;
    return cm_group_shares(ctx, tail, header->group_shares);
}

/* Those of obligors, guarantors and parents, each once. */
static cm_status list_names(cm_context *ctx, const cm_book *book, cm_loss_tail *t)
{
    int count = book->portfolio->count;
    size_t listed = 0;
    CM_NEW(ctx, t->records, count + 1);
    CM_NEW(ctx, t->names, (size_t)count * (book->links != NULL ? 3 : 1));
    cm_reader records = book->portfolio->records;
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        t->records[i] = records.at;
        cm_loan loan = cm_loan_read(&records);
        const char *names[] = {loan.obligor, loan.terms.guarantor.obligor,
                               loan.terms.parent.obligor};
        uint64_t unit = (uint64_t)t->units.loans[t->units.places[0][i]].unit;
        for (size_t k = 0; k < CM_COUNT_OF(names); k++)
            if (names[k] != NULL)
                t->names[listed++] = (cm_sort_item){cm_obligor_key(names[k]), unit};
    }
    t->records[count] = records.at;
    CM_TRY(cm_sort(ctx, t->names, listed));
    CM_NEW(ctx, t->unit_places, t->units.count);
    memset(t->unit_places, -1, (size_t)t->units.count * sizeof *t->unit_places);
    for (size_t i = 0; i < listed; i++) {
        CM_TRY(cm_check_stop_at(ctx, i));
        t->unit_places[t->names[i].payload] = 0;
        if (i == 0 || t->names[i].key != t->names[i - 1].key)
            t->names[t->header.names++] = t->names[i];
    }
    return CM_OK;
}

/* Those whose loss varies the most in the tail, by a rough measure. Returns how many. */
static cm_status choose_large_units(cm_context *ctx, double least_reach, cm_loss_tail *t,
                                    int *count)
{
    const cm_book *book = t->units.sides[0].book;
    cm_sort_item *order;
    size_t listed = 0;
    CM_NEW(ctx, order, t->units.count);
    CM_NEW(ctx, t->unit_rows, t->units.count);
    for (int i = 0; i < t->units.count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        const cm_unit *unit = &t->units.units[i];
        double pd = book->profiles[book->loan_profiles[t->units.loans[unit->first].loan]].pd;
        t->unit_rows[i] = -1;
        if (t->unit_places[i] != SIZE_MAX && unit->reach >= least_reach)
            order[listed++] =
                (cm_sort_item){cm_sort_key(-unit->reach * pow(pd + 1e-4, 0.25)), (uint64_t)i};
    }
    CM_TRY(cm_sort(ctx, order, listed));
    *count = listed < MOST_LARGE_UNITS ? (int)listed : MOST_LARGE_UNITS;
    for (int row = 0; row < *count; row++)
        t->unit_rows[order[row].payload] = row;
    return CM_OK;
}

static void add_loss(const cm_loss_tail *t, int64_t slot, int loan, double loss)
{
    int64_t row = t->unit_rows[t->units.loans[t->units.places[0][loan]].unit];
    if (row >= 0 && t->table.samples[slot] >= 0)
        cm_add_shared(&t->ticks[row * t->table.count + slot],
                      cm_ticks(t->units.sides[0].book->ticks_per_unit, loss));
}

static void observe(void *observer, const cm_outcome *outcome)
{
    const cm_loss_tail *t = observer;
    const cm_engine *engine = t->units.engines[0];
    for (int i = 0; i < outcome->move_count; i++) {
        cm_move move = cm_move_of(&engine->buckets, outcome->bucket, outcome->cells[i]);
        for (int k = 0; k < move.count; k++) {
            const double *losses = cm_loan_losses(&engine->book, move.loans[k]);
            add_loss(t, outcome->scenario, move.loans[k],
                     losses[move.state] - losses[outcome->bucket->base]);
        }
    }
    for (int i = 0; i < outcome->adjustment_count; i++)
        add_loss(t, outcome->scenario, outcome->adjustments[i].loan, outcome->adjustments[i].loss);
}

static cm_status replay_large_units(cm_context *ctx, double least_reach, cm_loss_tail *t)
{
    int count;
    CM_TRY(choose_large_units(ctx, least_reach, t, &count));
    if (count == 0)
        return CM_OK;
    int64_t *numbers;
    CM_NEW(ctx, numbers, t->table.count);
    CM_NEW(ctx, t->ticks, count * t->table.count);
    for (int slot = 0; slot < t->table.count; slot++)
        numbers[slot] = t->table.samples[slot] >= 0 ? t->table.samples[slot] + 1 : 1;
    cm_outputs outputs = {.observe = observe, .observer = t};
    return cm_engine_replay(ctx, t->units.engines[0], numbers, t->table.count, &outputs);
}

static void write_unit(cm_writer *writer, const cm_loss_tail *t, int number)
{
    const cm_unit *unit = &t->units.units[number];
    int64_t row = t->unit_rows[number];
    const int64_t *ticks = row >= 0 ? t->ticks + row * t->table.count : NULL;
    size_t bytes = 0;
    size_t moves = 0;
    for (const cm_unit_loan *loan = t->units.loans + unit->first; loan < t->units.loans + unit->end;
         loan++)
        bytes += (size_t)(t->records[loan->loan + 1] - t->records[loan->loan]);
    /* The first slot is always listed, which marks the unit as large. */
    for (int slot = 0; ticks != NULL && slot < t->table.count; slot++)
        moves += slot == 0 || ticks[slot] != 0;
    cm_write_uint(writer, (uint64_t)(unit->end - unit->first), 4);
    cm_write_uint(writer, bytes, 4);
    cm_write_uint(writer, moves, 4);
    for (const cm_unit_loan *loan = t->units.loans + unit->first; loan < t->units.loans + unit->end;
         loan++)
        cm_write_bytes(writer, t->records[loan->loan],
                       (size_t)(t->records[loan->loan + 1] - t->records[loan->loan]));
    for (int slot = 0; ticks != NULL && slot < t->table.count; slot++)
        if (slot == 0 || ticks[slot] != 0) {
            cm_write_uint(writer, (uint64_t)slot, 4);
            cm_write_double(writer, (double)ticks[slot] / t->units.sides[0].book->ticks_per_unit);
        }
}

static cm_status write_units(cm_context *ctx, cm_writer *writer, const cm_loss_tail *t)
{
    size_t start = writer->length;
    for (int i = 0; i < t->units.count; i++) {
        CM_TRY(cm_check_stop(ctx));
        if (t->unit_places[i] == SIZE_MAX)
            continue;
        t->unit_places[i] = writer->length - start;
        write_unit(writer, t, i);
    }
    return CM_OK;
}

cm_status cm_loss_tail_create(cm_context *ctx, const cm_engine *engine, const cm_model *model,
                              int64_t scenarios, double level, cm_loss_tail *t)
{
    cm_writer measure = {0};
    cm_model_write(&measure, model);
    *t = (cm_loss_tail){.header = {.level = level, .model_bytes = measure.length}, .model = model};
    cm_tail_risk risk;
    ctx->progress_span = FIRST_RUN_SHARE;
    CM_TRY(cm_simulate_distribution(ctx, engine, scenarios, 0, &t->distribution));
    CM_TRY(cm_measure_risk(ctx, &t->distribution, level, &risk));
    ctx->progress_base = FIRST_RUN_SHARE;
    ctx->progress_span = 1e-6;
    CM_TRY(keep_scenarios(ctx, engine, risk.value_at_risk, t));
    CM_TRY(cm_units_create(ctx, engine, NULL, &t->units));
    CM_TRY(list_names(ctx, &engine->book, t));
    ctx->progress_span = 1 - FIRST_RUN_SHARE;
    CM_TRY(
        replay_large_units(ctx, LARGE_REACH * (risk.expected_shortfall - risk.value_at_risk), t));
    return write_units(ctx, &measure, t); /* which finds their places */
}

cm_status cm_loss_tail_write(cm_context *ctx, cm_writer *writer, const cm_loss_tail *t)
{
    const cm_scenario_table *table = &t->table;
    cm_tail_header_write(writer, &t->header);
    cm_model_write(writer, t->model);
    for (int slot = 0; slot < table->count; slot++)
        cm_write_double(writer, table->samples[slot] >= 0
                                    ? t->distribution.tail.samples.losses[table->samples[slot]]
                                    : t->distribution.tail.least_loss);
    cm_tail_column_write(writer, table->weights, table->count);
    cm_tail_column_write(writer, table->mixing, table->count);
    for (int k = 0; k < t->header.columns - CM_FIRST_FACTOR_COLUMN; k++) {
        CM_TRY(cm_check_stop(ctx));
        cm_tail_column_write(writer, table->factors[k], table->count);
    }
    for (size_t i = 0; i < t->header.names; i++) {
        CM_TRY(cm_check_stop_at(ctx, i));
        cm_write_uint(writer, t->names[i].key, 8);
        cm_write_uint(writer, t->unit_places[t->names[i].payload], 8);
    }
    return write_units(ctx, writer, t);
}
