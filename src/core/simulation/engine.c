#include "core/simulation/engine.h"

#include "core/base/assert.h"
#include "core/base/checks.h"
#include "core/book/build.h"
#include "core/book/obligors.h"

const char *const cm_sampling_names[] = {"plain", "tail", NULL};

cm_status cm_require_range(cm_context *ctx, cm_scenario_range range)
{
    CM_TRY(cm_require_count(ctx, "scenarios", range.count, 1, CM_MAX_SCENARIOS));
    return cm_require_count(ctx, "first_scenario", range.first, 1, CM_MAX_FIRST_SCENARIO);
}

cm_status cm_engine_open(cm_context *ctx, const cm_portfolio *portfolio, const cm_model *model,
                         int64_t seed, cm_engine *engine)
{
    const cm_book *book = &engine->book;
    *engine = (cm_engine){.seed = seed};
    CM_TRY(cm_book_create(ctx, portfolio, model, false, &engine->book));
    cm_report_mixed(ctx, book);
    CM_NEW(ctx, engine->plan.ways, portfolio->count);
    CM_TRY(cm_factor_law_create(ctx, book, &engine->law));
    return cm_random_lgds_create(ctx, book, &engine->lgds);
}

cm_status cm_engine_add_drawer(cm_context *ctx, cm_engine *engine, cm_drawer drawer)
{
    cm_draw_plan *plan = &engine->plan;
    CM_ASSERT(drawer.loan_count > 0);
    if (plan->drawer_count == engine->drawer_room) {
        const cm_drawer *earlier = plan->drawers;
        engine->drawer_room = 2 * engine->drawer_room + 4;
        CM_NEW(ctx, plan->drawers, engine->drawer_room);
        for (int i = 0; i < plan->drawer_count; i++)
            plan->drawers[i] = earlier[i];
    }
    plan->drawers[plan->drawer_count++] = drawer;
    for (int i = 0; i < drawer.loan_count; i++) {
        CM_ASSERT(plan->ways[drawer.loans[i]] != CM_BY_DRAWER);
        plan->ways[drawer.loans[i]] = CM_BY_DRAWER;
    }
    return CM_OK;
}

void cm_engine_address(cm_engine *engine, int loan)
{
    if (engine->plan.ways[loan] == CM_ANY_WAY)
        engine->plan.ways[loan] = CM_BY_ADDRESS;
}

cm_status cm_engine_prepare(cm_context *ctx, cm_engine *engine)
{
    const cm_book *book = &engine->book;
    for (int i = 0; engine->addresses_all && i < book->portfolio->count; i++)
        cm_engine_address(engine, i);
    engine->scenario_width = book->factors + cm_most_tilted(&engine->law);
    CM_TRY(cm_buckets_create(ctx, book, &engine->plan, &engine->buckets));
    engine->dense_kernels = cm_dense_kernels_for(ctx->vector_path);
    if (engine->buckets.kind_counts[CM_DENSE_BUCKET] > 0 || engine->plan.drawer_count > 0 ||
        book->has_random_lgd) {
        CM_NEW(ctx, engine->quantiles, 1);
        cm_quantile_table_fill(engine->quantiles, book->own_law, book->states);
    }
    return cm_mover_create(ctx, book, &engine->buckets, &engine->mover);
}
