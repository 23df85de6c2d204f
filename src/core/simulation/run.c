/*
 * One piece of work is a tile of scenarios on one chunk. The tile goes through the chunk a bucket
 * at a time, so each bucket's losses are fetched from memory once for many scenarios. A round of
 * a few tiles takes each chunk in turn, while it is in the caches, and a thread draws the factors
 * of a tile once for all chunks.
 */
#include "core/simulation/engine.h"

#include "core/base/assert.h"
#include "core/base/parallel.h"
#include "core/simulation/tilted.h"

#define SCENARIO_PURPOSE CM_RANDOM_PURPOSE('l', 'o', 's', 's')
/* A piece of work may take this long if every obligor moves. */
#define WORST_PIECE_NANOSECONDS 2e7
#define OBSERVED_NANOSECONDS 10.0

enum { TILES_IN_ROUND = 8 };

typedef struct {
    cm_tile lanes;
    cm_scenario scenarios[CM_TILE];
    cm_random streams[CM_TILE]; /* as the factors left them */
    int64_t first;              /* its place in the run */
} drawn_tile;

/* One thread's. */
typedef struct {
    cm_skipper skippers[CM_TILE];
    cm_tile_sums dense_sums;
    int32_t dense_defaults[CM_TILE];
    _Alignas(64) int32_t cells[CM_MAX_BUCKET_SIZE + CM_LANES];
    int64_t ticks[CM_TILE];
    int64_t defaults[CM_TILE];
    drawn_tile *round;
    const drawn_tile *tile; /* of the present piece */
    int worker;
    int count;
    uint8_t *states;             /* [dense member or watched obligor][CM_TILE] */
    cm_tile_mask *default_masks; /* [member]; only with random LGDs, and left clear */
    cm_loan_defaults *defaulted;
    cm_adjustment *adjustments;
    cm_drawn drawn;
} workbench;

typedef struct {
    const cm_engine *engine;
    cm_scenario_range range;
    const int64_t *numbers; /* or NULL for those of the range */
    const cm_outputs *outputs;
    int tile;
    int64_t tile_count;
    int round; /* tiles in one */
    workbench *benches;
} run;

static void draw_from(const cm_engine *engine, cm_random *stream, cm_scenario *scenario)
{
    scenario->key = cm_random_bits(stream);
    scenario->drawn = cm_draw_factors(&engine->law, scenario->number, stream, scenario->factors);
}

void cm_draw_scenario(const cm_engine *engine, int64_t number, cm_scenario *scenario)
{
    cm_random stream = cm_random_stream(engine->seed, SCENARIO_PURPOSE, (uint64_t)number, 0);
    scenario->number = number;
    draw_from(engine, &stream, scenario);
}

static void draw_tile(const run *r, int64_t first, int count, drawn_tile *tile)
{
    const cm_engine *engine = r->engine;
    tile->first = first;
    /* Short loops of independent steps, which the processor overlaps. */
    for (int i = 0; i < count; i++) {
        int64_t number = r->numbers != NULL ? r->numbers[first + i] : r->range.first + first + i;
        tile->scenarios[i].number = number;
        tile->streams[i] = cm_random_stream(engine->seed, SCENARIO_PURPOSE, (uint64_t)number, 0);
    }
    for (int i = 0; i < count; i++)
        draw_from(engine, &tile->streams[i], &tile->scenarios[i]);
    if (engine->quantiles != NULL)
        cm_tile_fill(&tile->lanes, tile->scenarios, count, engine->book.factors, engine->quantiles);
}

static void start_skipping(const cm_engine *engine, int chunk, workbench *bench)
{
    for (int i = 0; i < bench->count; i++) {
        const cm_scenario *scenario = &bench->tile->scenarios[i];
        bench->skippers[i].factors = scenario->factors;
        bench->skippers[i].mixing = scenario->drawn.mixing;
        bench->skippers[i].random =
            chunk == 0 ? bench->tile->streams[i]
                       : cm_random_stream(engine->seed, SCENARIO_PURPOSE,
                                          (uint64_t)scenario->number, (uint64_t)chunk);
    }
    cm_skippers_start(&engine->mover, bench->skippers, bench->count);
}

static int32_t first_default_cell(const cm_engine *engine, const cm_bucket *bucket)
{
    return (engine->book.states - 2) * bucket->size;
}

static int count_defaults(const cm_engine *engine, const cm_outcome *outcome)
{
    const cm_bucket *bucket = outcome->bucket;
    int32_t first = first_default_cell(engine, bucket);
    int count = 0;
    if (bucket->has_several_loans) {
        for (int i = 0; i < outcome->move_count; i++)
            if (outcome->cells[i] >= first)
                count += cm_move_of(&engine->buckets, bucket, outcome->cells[i] - first).count;
        return count;
    }
    if (first == 0)
        return outcome->move_count;
#pragma omp simd reduction(+ : count)
    for (int i = 0; i < outcome->move_count; i++)
        count += outcome->cells[i] >= first;
    return count;
}

static void draw_lgds(const cm_engine *engine, cm_adjustment *adjustments, cm_outcome *outcome)
{
    int32_t first = first_default_cell(engine, outcome->bucket);
    for (int i = 0; i < outcome->move_count; i++) {
        if (outcome->cells[i] < first)
            continue;
        cm_move move = cm_move_of(&engine->buckets, outcome->bucket, outcome->cells[i] - first);
        for (int k = 0; k < move.count; k++)
            adjustments[outcome->adjustment_count++] =
                (cm_adjustment){move.loans[k], engine->book.states - 1, 0,
                                cm_excess_loss(&engine->lgds, move.loans[k], outcome->draws)};
    }
}

static void mark_defaults(const cm_engine *engine, const cm_outcome *outcome, int lane,
                          cm_tile_mask *masks)
{
    int32_t first = first_default_cell(engine, outcome->bucket);
    for (int i = 0; i < outcome->move_count; i++)
        if (outcome->cells[i] >= first)
            masks[outcome->cells[i] - first].words[lane / 64] |= UINT64_C(1) << lane % 64;
}

/* With no observer, LGDs wait for the whole tile, so that each law is fetched once. */
static void draw_marked_lgds(const cm_engine *engine, const cm_bucket *bucket, workbench *bench)
{
    cm_tile_mask *masks = bench->default_masks;
    int count = 0;
    for (int member = 0; member < bucket->size; member++) {
        if (cm_mask_is_empty(masks[member]))
            continue;
        cm_move move = cm_move_of(&engine->buckets, bucket, member);
        for (int k = 0; k < move.count; k++)
            bench->defaulted[count++] =
                (cm_loan_defaults){move.loans[k], 1, cm_mask_within(masks[member], bench->count)};
        masks[member] = (cm_tile_mask){0};
    }
    engine->dense_kernels->add_excess_losses(&engine->lgds, bench->defaulted, count,
                                             &bench->tile->lanes, engine->book.ticks_per_unit,
                                             bench->ticks);
}

/* Books the bench's first `moves` cells, but for their loss, and `adjustments` adjustments. */
static inline void book_outcome(const run *r, const cm_bucket *bucket, int lane, int moves,
                                int adjustments, workbench *bench)
{
    const cm_engine *engine = r->engine;
    const cm_outputs *outputs = r->outputs;
    if (moves == 0 && adjustments == 0)
        return;
    cm_outcome outcome = {.bucket = bucket,
                          .scenario = bench->tile->first + lane,
                          .draws = &bench->tile->scenarios[lane],
                          .worker = bench->worker,
                          .move_count = moves,
                          .cells = bench->cells,
                          .adjustment_count = adjustments,
                          .adjustments = bench->adjustments};
    if (engine->book.has_random_lgd &&
        (outputs->observe != NULL || bucket->kind == CM_DRAWER_BUCKET))
        draw_lgds(engine, bench->adjustments, &outcome);
    else if (engine->book.has_random_lgd)
        mark_defaults(engine, &outcome, lane, bench->default_masks);
    for (int i = 0; i < outcome.adjustment_count; i++) {
        const cm_adjustment *adjustment = &bench->adjustments[i];
        bench->ticks[lane] += cm_ticks(engine->book.ticks_per_unit, adjustment->loss);
        bench->defaults[lane] +=
            adjustment->state == engine->book.states - 1 ? adjustment->count : 0;
    }
    if (outputs->defaults != NULL)
        bench->defaults[lane] += count_defaults(engine, &outcome);
    if (outputs->observe != NULL)
        outputs->observe(outputs->observer, &outcome);
}

static void run_skipping(const run *r, const cm_bucket *bucket, workbench *bench)
{
    bool is_loss_all = !r->engine->book.has_random_lgd && r->outputs->defaults == NULL &&
                       r->outputs->observe == NULL;
    for (int lane = 0; lane < bench->count; lane++) {
        int moves = cm_draw_moves(&r->engine->mover, bucket, &bench->skippers[lane], bench->cells,
                                  &bench->ticks[lane]);
        if (!is_loss_all)
            book_outcome(r, bucket, lane, moves, 0, bench);
    }
}

/* Lists the member's move, if it makes one, and returns the new number of cells. */
static inline int list_move(const cm_bucket *bucket, int member, int state, int32_t *cells,
                            int count)
{
    cells[count] = cm_cell_of(bucket, member, state);
    return count + (state != bucket->base);
}

static void run_dense_observed(const run *r, const cm_bucket *bucket, workbench *bench)
{
    const cm_engine *engine = r->engine;
    engine->dense_kernels->draw(
        engine->quantiles, &bucket->dense, &bench->tile->lanes,
        &(cm_dense_outputs){.sums = &bench->dense_sums, .states = bench->states});
    const cm_bucket shape = *bucket;
    for (int lane = 0; lane < bench->count; lane++) {
        const uint8_t *states = bench->states + lane;
        int moves = 0;
        for (int member = 0; member < shape.size; member++)
            moves = list_move(&shape, member, states[member * CM_TILE], bench->cells, moves);
        book_outcome(r, bucket, lane, moves, 0, bench);
    }
}

static void run_dense(const run *r, const cm_bucket *bucket, workbench *bench)
{
    cm_dense_outputs outputs = {.sums = &bench->dense_sums,
                                .counts =
                                    r->outputs->defaults != NULL ? bench->dense_defaults : NULL,
                                .defaults = bench->default_masks};
    r->engine->dense_kernels->draw(r->engine->quantiles, &bucket->dense, &bench->tile->lanes,
                                   &outputs);
}

static void run_drawer(const run *r, const cm_chunk *chunk, workbench *bench)
{
    const cm_engine *engine = r->engine;
    cm_drawn *drawn = &bench->drawn;
    engine->dense_kernels->draw(engine->quantiles, &chunk->watched, &bench->tile->lanes,
                                &(cm_dense_outputs){.states = bench->states});
    for (int i = 0; i < chunk->watched.count; i++)
        cm_retake_tilted(&engine->law, &chunk->watched.members[i], bench->tile->scenarios,
                         bench->count, bench->states + i * CM_TILE);
    for (int lane = 0; lane < bench->count; lane++) {
        drawn->watched = bench->states + lane;
        drawn->adjustment_count = 0;
        chunk->drawer->draw(chunk->drawer->module, &bench->tile->scenarios[lane], drawn);
        CM_ASSERT(drawn->adjustment_count <= chunk->drawer->most_adjustments);
        for (int b = chunk->first_bucket; b < chunk->end_bucket; b++) {
            const cm_bucket *bucket = &engine->buckets.buckets[b];
            int moves = 0;
            for (int member = 0; member < bucket->size; member++)
                moves = list_move(bucket, member, drawn->states[bucket->drawer_places[member]],
                                  bench->cells, moves);
            bench->ticks[lane] += cm_cells_loss(bucket, bench->cells, moves);
            book_outcome(r, bucket, lane, moves,
                         b == chunk->first_bucket ? drawn->adjustment_count : 0, bench);
        }
    }
}

static void run_kernels(const run *r, int index, workbench *bench)
{
    const cm_engine *engine = r->engine;
    const cm_chunk *chunk = &engine->buckets.chunks[index];
    if (chunk->has_skipping)
        start_skipping(engine, index, bench);
    for (int b = chunk->first_bucket; b < chunk->end_bucket; b++) {
        const cm_bucket *bucket = &engine->buckets.buckets[b];
        if (bucket->kind != CM_DENSE_BUCKET)
            run_skipping(r, bucket, bench);
        else if (r->outputs->observe != NULL)
            run_dense_observed(r, bucket, bench);
        else
            run_dense(r, bucket, bench);
        if (bench->default_masks != NULL && r->outputs->observe == NULL)
            draw_marked_lgds(engine, bucket, bench);
    }
}

static void hand_in(const run *r, bool is_first_chunk, const workbench *bench)
{
    const cm_outputs *outputs = r->outputs;
    int64_t base_loss = is_first_chunk ? r->engine->buckets.base_loss : 0;
    for (int lane = 0; lane < bench->count; lane++) {
        int64_t at = bench->tile->first + lane;
        if (outputs->weights != NULL && is_first_chunk)
            outputs->weights[at] = bench->tile->scenarios[lane].drawn.weight;
        if (outputs->ticks != NULL)
            cm_add_shared(&outputs->ticks[at],
                          base_loss + bench->ticks[lane] + cm_tile_loss(&bench->dense_sums, lane));
        if (outputs->defaults != NULL)
            __atomic_fetch_add(&outputs->defaults[at],
                               (int32_t)bench->defaults[lane] + bench->dense_defaults[lane],
                               __ATOMIC_RELAXED);
    }
}

static void run_piece(void *job, int64_t piece, int worker)
{
    const run *r = job;
    const cm_buckets *buckets = &r->engine->buckets;
    workbench *bench = &r->benches[worker];
    int64_t whole_round = (int64_t)r->round * buckets->chunk_count;
    int64_t first_tile = piece / whole_round * r->round;
    int64_t tiles = r->tile_count - first_tile < r->round ? r->tile_count - first_tile : r->round;
    int chunk = (int)(piece % whole_round / tiles);
    int64_t place = piece % whole_round % tiles;
    int64_t first = (first_tile + place) * r->tile;
    bench->count = r->range.count - first < r->tile ? (int)(r->range.count - first) : r->tile;
    if (bench->round[place].first != first)
        draw_tile(r, first, bench->count, &bench->round[place]);
    bench->tile = &bench->round[place];
    memset(bench->ticks, 0, sizeof bench->ticks);
    memset(bench->defaults, 0, sizeof bench->defaults);
    memset(bench->dense_defaults, 0, sizeof bench->dense_defaults);
    bench->dense_sums = (cm_tile_sums){0};
    if (buckets->chunks[chunk].drawer != NULL)
        run_drawer(r, &buckets->chunks[chunk], bench);
    else
        run_kernels(r, chunk, bench);
    hand_in(r, chunk == 0, bench);
}

/* The size of a tile changes no draw, only the speed and the wait for a cancel. */
static int tile_size(const cm_engine *engine, const cm_outputs *outputs)
{
    double per_loan =
        engine->lgds.worst_nanoseconds + (outputs->observe != NULL ? OBSERVED_NANOSECONDS : 0);
    double worst = engine->buckets.slowest_chunk + per_loan * engine->buckets.largest_chunk +
                   (double)engine->book.factors * engine->book.factors;
    return (int)fmax(1, fmin(CM_TILE, WORST_PIECE_NANOSECONDS / worst));
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* With room for the neediest drawer. */
static cm_status prepare_results(cm_context *ctx, const cm_engine *engine, workbench *bench)
{
    size_t loans = 0;
    size_t members = CM_DENSE_BUCKET_SIZE;
    size_t adjustments = 0;
    size_t scratch = 0;
    for (int i = 0; i < engine->plan.drawer_count; i++) {
        const cm_drawer *drawer = &engine->plan.drawers[i];
        loans = larger(loans, (size_t)drawer->loan_count);
        members = larger(members, (size_t)drawer->watched_count);
        adjustments = larger(adjustments, (size_t)drawer->most_adjustments);
        scratch = larger(scratch, drawer->scratch_bytes);
    }
    adjustments += engine->book.has_random_lgd ? (size_t)engine->buckets.largest_chunk : 0;
    char *bytes;
    CM_NEW(ctx, bytes, scratch);
    CM_NEW(ctx, bench->states, members * CM_TILE);
    CM_NEW(ctx, bench->adjustments, adjustments);
    bench->drawn = (cm_drawn){.adjustments = bench->adjustments, .scratch = bytes};
    CM_NEW(ctx, bench->drawn.states, loans);
    return CM_OK;
}

static cm_status prepare_tile(cm_context *ctx, const run *r, drawn_tile *tile)
{
    int width = r->engine->scenario_width;
    double *factors;
    CM_NEW(ctx, factors, r->tile * width);
    CM_NEW(ctx, tile->lanes.factors, CM_TILE * r->engine->book.factors);
    for (int i = 0; i < r->tile; i++)
        tile->scenarios[i].factors = factors + i * width;
    tile->first = -1;
    return CM_OK;
}

static cm_status prepare_bench(cm_context *ctx, const run *r, workbench *bench)
{
    const cm_engine *engine = r->engine;
    const cm_book *book = &engine->book;
    int32_t *routes;
    CM_NEW(ctx, routes, CM_TILE * book->states);
    for (int i = 0; i < CM_TILE; i++)
        bench->skippers[i].routes = routes + i * book->states;
    CM_NEW(ctx, bench->round, r->round);
    for (int i = 0; i < r->round; i++)
        CM_TRY(prepare_tile(ctx, r, &bench->round[i]));
    if (book->has_random_lgd) {
        CM_NEW(ctx, bench->default_masks, engine->buckets.largest_chunk);
        CM_NEW(ctx, bench->defaulted, engine->buckets.largest_chunk);
    }
    return prepare_results(ctx, engine, bench);
}

static cm_status run_all(cm_context *ctx, run *r)
{
    cm_mark mark = cm_memory_mark(ctx);
    r->tile = tile_size(r->engine, r->outputs);
    r->tile_count = (r->range.count + r->tile - 1) / r->tile;
    r->round = r->engine->buckets.chunk_count > 1 ? TILES_IN_ROUND : 1;
    CM_NEW(ctx, r->benches, ctx->threads);
    for (int i = 0; i < ctx->threads; i++) {
        r->benches[i].worker = i;
        CM_TRY(prepare_bench(ctx, r, &r->benches[i]));
    }
    CM_TRY(cm_parallel_for(ctx, r->tile_count * r->engine->buckets.chunk_count, run_piece, r));
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}

cm_status cm_engine_run(cm_context *ctx, const cm_engine *engine, cm_scenario_range range,
                        const cm_outputs *outputs)
{
    return run_all(ctx, &(run){.engine = engine, .range = range, .outputs = outputs});
}

cm_status cm_engine_replay(cm_context *ctx, const cm_engine *engine, const int64_t *numbers,
                           int64_t count, const cm_outputs *outputs)
{
    return run_all(
        ctx, &(run){.engine = engine, .range = {1, count}, .numbers = numbers, .outputs = outputs});
}
