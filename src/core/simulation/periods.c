/*
 * Grades change along a path, so obligors cannot be bucketed, and the dense kernel draws them all.
 * One piece of work is a tile of scenarios on a chunk of members, or on a batch of linked loans.
 */
#include "core/simulation/periods.h"

#include "core/base/parallel.h"
#include "core/book/build.h"
#include "core/book/model_states.h"
#include "core/book/obligors.h"

#define PERIOD_PURPOSE CM_RANDOM_PURPOSE('p', 'a', 't', 'h')
#define WORST_PIECE_NANOSECONDS 2e7

cm_status cm_period_engine_create(cm_context *ctx, const cm_portfolio *portfolio,
                                  const cm_model *model, int period_count,
                                  const cm_matrix *migrations, int64_t seed,
                                  cm_period_engine *engine)
{
    CM_TRY(cm_require_count(ctx, "periods", period_count, 1, CM_MAX_PERIODS));
    *engine = (cm_period_engine){.seed = seed, .period_count = period_count};
    const cm_book *book = &engine->book;
    CM_TRY(cm_book_create(ctx, portfolio, model, true, &engine->book));
    if (migrations != NULL)
        CM_TRY(cm_standardise_periods(ctx, book, model, period_count, &migrations));
    cm_report_mixed(ctx, book);
    CM_TRY(cm_factor_law_create(ctx, book, &engine->law));
    CM_TRY(cm_random_lgds_create(ctx, book, &engine->lgds));
    CM_TRY(cm_steps_create(ctx, &engine->book, period_count, migrations, &engine->steps));
    engine->kernels = cm_dense_kernels_for(ctx->vector_path);
    double largest = 0;
    CM_TRY(cm_paths_create(ctx, &engine->steps, &largest, &engine->paths));
    CM_TRY(cm_linked_paths_create(ctx, &engine->steps, &engine->lgds, &largest, &engine->linked));
    CM_TRY(cm_require_finite(ctx, "the largest possible loss", largest));
    engine->ticks_per_unit = cm_ticks_per_unit(largest);
    return cm_paths_set_unit(ctx, &engine->paths, engine->ticks_per_unit);
}

/* Their LGDs are drawn many at a time. */
typedef struct {
    int count;
    cm_loan_defaults list[64];
} waiting_defaults;

/* One thread's. Arrays are by period. */
typedef struct {
    cm_path_period *periods;
    cm_scenario (*scenarios)[CM_TILE];
    int64_t (*excess_ticks)[CM_TILE];
    cm_tile_mask *default_masks; /* only with random LGDs, and left clear */
    waiting_defaults *waiting;
    int64_t first; /* the tile's place in the run */
    int count;
} path_bench;

typedef struct {
    const cm_period_engine *engine;
    cm_scenario_range range;
    cm_part_outcome *outcomes;
    int tile;
    int chunk_count;
    int32_t *chunk_starts; /* members, and one more */
    path_bench *benches;
} run;

static void draw_tile(const run *r, int64_t first, path_bench *bench)
{
    const cm_period_engine *e = r->engine;
    bench->first = first;
    bench->count = r->range.count - first < r->tile ? (int)(r->range.count - first) : r->tile;
    for (int lane = 0; lane < bench->count; lane++) {
        int64_t number = r->range.first + first + lane;
        cm_random random = cm_random_stream(e->seed, PERIOD_PURPOSE, (uint64_t)number, 0);
        for (int t = 0; t < e->period_count; t++) {
            cm_scenario *scenario = &bench->scenarios[t][lane];
            scenario->number = number;
            scenario->key = cm_random_bits(&random);
            scenario->drawn = cm_draw_factors(&e->law, number, &random, scenario->factors);
        }
    }
    for (int t = 0; t < e->period_count; t++)
        cm_tile_fill(&bench->periods[t].tile, bench->scenarios[t], bench->count, e->book.factors,
                     e->paths.quantiles);
}

static void add_outcome(const run *r, int64_t index, int period, cm_part_outcome outcome)
{
    cm_part_outcome *total = &r->outcomes[index * r->engine->period_count + period];
    cm_add_shared(&total->ticks, outcome.ticks);
    cm_add_shared(&total->loans, outcome.loans);
}

static void draw_lgds(const cm_period_engine *e, int period, path_bench *bench)
{
    waiting_defaults *waiting = &bench->waiting[period];
    e->kernels->add_excess_losses(&e->lgds, waiting->list, waiting->count,
                                  &bench->periods[period].tile, e->ticks_per_unit,
                                  bench->excess_ticks[period]);
    waiting->count = 0;
}

static void list_defaults(const cm_period_engine *e, int member, path_bench *bench)
{
    const cm_paths *paths = &e->paths;
    for (int t = 0; t < paths->lengths[member]; t++) {
        cm_tile_mask lanes = cm_mask_within(bench->default_masks[t], bench->count);
        bench->default_masks[t] = (cm_tile_mask){0};
        if (cm_mask_is_empty(lanes))
            continue;
        waiting_defaults *waiting = &bench->waiting[t];
        for (int loan = paths->first_loans[member]; loan >= 0; loan = paths->next_loans[loan]) {
            double share = paths->owed_shares[(size_t)loan * (size_t)e->period_count + (size_t)t];
            waiting->list[waiting->count++] = (cm_loan_defaults){loan, share, lanes};
            if (waiting->count == CM_COUNT_OF(waiting->list))
                draw_lgds(e, t, bench);
        }
    }
}

static void run_chunk(const run *r, int chunk, path_bench *bench)
{
    const cm_period_engine *e = r->engine;
    for (int t = 0; t < e->period_count; t++) {
        cm_path_period *period = &bench->periods[t];
        period->so_far = period->for_good = (cm_tile_sums){0};
        memset(period->defaults, 0, sizeof period->defaults);
        memset(bench->excess_ticks[t], 0, sizeof bench->excess_ticks[t]);
    }
    for (int member = r->chunk_starts[chunk]; member < r->chunk_starts[chunk + 1]; member++) {
        e->kernels->follow(&e->paths, member, bench->periods, bench->default_masks);
        if (bench->default_masks != NULL)
            list_defaults(e, member, bench);
    }
    for (int t = 0; bench->default_masks != NULL && t < e->period_count; t++)
        draw_lgds(e, t, bench);
    for (int lane = 0; lane < bench->count; lane++) {
        int64_t before = 0;
        for (int t = 0; t < e->period_count; t++) {
            const cm_path_period *period = &bench->periods[t];
            int64_t so_far = cm_tile_loss(&period->so_far, lane);
            int64_t loss = so_far + cm_tile_loss(&period->for_good, lane) - before;
            add_outcome(
                r, bench->first + lane, t,
                (cm_part_outcome){loss + bench->excess_ticks[t][lane], period->defaults[lane]});
            before = so_far;
        }
    }
}

static void run_linked(const run *r, int batch, const path_bench *bench)
{
    const cm_period_engine *e = r->engine;
    cm_scenario periods[CM_MAX_PERIODS];
    cm_part_outcome outcomes[CM_MAX_PERIODS];
    for (int lane = 0; lane < bench->count; lane++) {
        for (int t = 0; t < e->period_count; t++) {
            periods[t] = bench->scenarios[t][lane];
            outcomes[t] = (cm_part_outcome){0};
        }
        cm_linked_paths_draw(&e->linked, batch, periods, e->ticks_per_unit, outcomes);
        for (int t = 0; t < e->period_count; t++)
            add_outcome(r, bench->first + lane, t, outcomes[t]);
    }
}

static void run_piece(void *job, int64_t piece, int worker)
{
    const run *r = job;
    path_bench *bench = &r->benches[worker];
    int parts = r->chunk_count + r->engine->linked.batch_count;
    int part = (int)(piece % parts);
    int64_t first = piece / parts * r->tile;
    if (bench->count == 0 || bench->first != first)
        draw_tile(r, first, bench);
    if (part < r->chunk_count)
        run_chunk(r, part, bench);
    else
        run_linked(r, part - r->chunk_count, bench);
}

/* Neither chunks nor the size of a tile change a draw, only the speed and the wait for a cancel. */
static cm_status plan_pieces(cm_context *ctx, run *r)
{
    const cm_period_engine *e = r->engine;
    const cm_paths *paths = &e->paths;
    double slowest = e->linked.batch_count > 0 ? e->linked.batch_nanoseconds : 0;
    double chunk = INFINITY;
    CM_NEW(ctx, r->chunk_starts, paths->set.count + 1);
    for (int member = 0; member < paths->set.count; member++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)member));
        const cm_dense_terms *terms = &paths->set.terms[member];
        double step = 2 * paths->set.levels + paths->exits +
                      (terms[1].first_loading - terms->first_loading) / 4.0;
        double nanoseconds =
            paths->lengths[member] * step +
            e->lgds.worst_nanoseconds * paths->running_loans[cm_path_step(paths, member, 0)];
        if (chunk + nanoseconds > WORST_PIECE_NANOSECONDS / (2 * CM_TILE)) {
            r->chunk_starts[r->chunk_count++] = member;
            chunk = 0;
        }
        slowest = fmax(slowest, chunk += nanoseconds);
    }
    r->chunk_starts[r->chunk_count] = paths->set.count;
    double factors = e->period_count * (50 + (double)e->book.factors * e->book.factors);
    r->tile = (int)fmax(1, fmin(CM_TILE, WORST_PIECE_NANOSECONDS / (slowest + factors)));
    return CM_OK;
}

static cm_status prepare_bench(cm_context *ctx, const run *r, path_bench *bench)
{
    const cm_period_engine *e = r->engine;
    int width = e->book.factors;
    CM_NEW(ctx, bench->periods, e->period_count);
    CM_NEW(ctx, bench->scenarios, e->period_count);
    CM_NEW(ctx, bench->excess_ticks, e->period_count);
    if (e->book.has_random_lgd) {
        CM_NEW(ctx, bench->default_masks, e->period_count);
        CM_NEW(ctx, bench->waiting, e->period_count);
    }
    for (int t = 0; t < e->period_count; t++) {
        double *factors;
        CM_NEW(ctx, factors, r->tile * width);
        CM_NEW(ctx, bench->periods[t].tile.factors, CM_TILE * width);
        for (int lane = 0; lane < r->tile; lane++)
            bench->scenarios[t][lane].factors = factors + lane * width;
    }
    return cm_check_stop(ctx);
}

cm_status cm_period_engine_run(cm_context *ctx, const cm_period_engine *engine,
                               cm_scenario_range range, cm_part_outcome *outcomes)
{
    cm_mark mark = cm_memory_mark(ctx);
    run r = {.engine = engine, .range = range, .outcomes = outcomes};
    CM_TRY(plan_pieces(ctx, &r));
    CM_NEW(ctx, r.benches, ctx->threads);
    for (int i = 0; i < ctx->threads; i++)
        CM_TRY(prepare_bench(ctx, &r, &r.benches[i]));
    int64_t tile_count = (range.count + r.tile - 1) / r.tile;
    CM_TRY(cm_parallel_for(ctx, tile_count * (r.chunk_count + engine->linked.batch_count),
                           run_piece, &r));
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}
