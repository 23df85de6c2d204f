/*
 * Runs scenarios over a book. A scenario depends on the seed and its own number alone, so any range
 * of them can be run, on any threads, and run again to look at it more closely.
 */
#ifndef CM_SIMULATION_ENGINE_H
#define CM_SIMULATION_ENGINE_H

#include "core/simulation/aim_fit.h"
#include "core/simulation/factors.h"
#include "core/simulation/moves.h"
#include "core/simulation/random_lgd.h"

enum { CM_MAX_SCENARIOS = 100000000 };
#define CM_MAX_FIRST_SCENARIO INT64_C(1000000000000000)

typedef enum { CM_PLAIN_SAMPLING, CM_TAIL_SAMPLING } cm_sampling;
extern const char *const cm_sampling_names[];

typedef struct {
    int64_t first; /* scenarios count from 1 */
    int64_t count;
} cm_scenario_range;

CM_MUST_CHECK cm_status cm_require_range(cm_context *ctx, cm_scenario_range range);

/* It points into itself, so it is not copied. */
typedef struct {
    cm_book book;
    cm_factor_law law;
    cm_random_lgds lgds;
    int64_t seed;
    int scenario_width; /* the doubles that cm_draw_factors needs */
    bool addresses_all; /* then two books with one seed and law have common random numbers */
    cm_draw_plan plan;
    int drawer_room;

    cm_buckets buckets;
    cm_mover mover;
    cm_quantile_table *quantiles; /* NULL if no kernel needs a tile's lanes */
    const cm_dense_kernels *dense_kernels;
} cm_engine;

CM_MUST_CHECK cm_status cm_engine_create(cm_context *ctx, const cm_portfolio *portfolio,
                                         const cm_model *model, cm_sampling sampling, int64_t seed,
                                         cm_engine *engine);

/* The same, for levels that may lie outside the standard ones. */
CM_MUST_CHECK cm_status cm_engine_create_for(cm_context *ctx, const cm_portfolio *portfolio,
                                             const cm_model *model, cm_sampling sampling,
                                             cm_levels levels, int64_t seed, cm_engine *engine);

/* Addressed engines with the same draws and weights, aimed at the tails of both books. */
CM_MUST_CHECK cm_status cm_engine_create_pair(cm_context *ctx, const cm_portfolio *before,
                                              const cm_portfolio *after, const cm_model *model,
                                              cm_sampling sampling, cm_levels levels, int64_t seed,
                                              cm_engine *first, cm_engine *second);

/* The steps of creation: open, which makes the book; add drawers and address loans; prepare. */
CM_MUST_CHECK cm_status cm_engine_open(cm_context *ctx, const cm_portfolio *portfolio,
                                       const cm_model *model, int64_t seed, cm_engine *engine);

/* A loan has one drawer at most. Its obligor's other loans are then addressed. */
CM_MUST_CHECK cm_status cm_engine_add_drawer(cm_context *ctx, cm_engine *engine, cm_drawer drawer);

/* Has the loan's obligor end where cm_state_of_key says, unless a drawer has the loan. */
void cm_engine_address(cm_engine *engine, int loan);

CM_MUST_CHECK cm_status cm_engine_prepare(cm_context *ctx, cm_engine *engine);

/* As a run does. Its `factors` have room for the engine's scenario_width. */
void cm_draw_scenario(const cm_engine *engine, int64_t number, cm_scenario *scenario);

/*
 * What happened in one bucket in one scenario, whatever the kernel. A loan that no move lists ended
 * in its base state. A drawer's adjustments come with its first bucket, and may be of any of its
 * loans.
 */
typedef struct {
    const cm_bucket *bucket;
    int64_t scenario; /* counted from 0 within the range or list */
    const cm_scenario *draws;
    int worker;
    int move_count;
    const int32_t *cells;
    int adjustment_count;
    const cm_adjustment *adjustments;
} cm_outcome;

/* Everything is optional. Arrays have an element for each scenario of the range, and start at 0. */
typedef struct {
    int64_t *ticks; /* the loss */
    double *weights;
    int32_t *defaults; /* in loans */
    /* Runs on any thread, and on several at once for one scenario. */
    void (*observe)(void *observer, const cm_outcome *outcome);
    void *observer;
} cm_outputs;

CM_MUST_CHECK cm_status cm_engine_run(cm_context *ctx, const cm_engine *engine,
                                      cm_scenario_range range, const cm_outputs *outputs);

/* Runs the scenarios with these numbers, at the same cost for each as in a range. */
CM_MUST_CHECK cm_status cm_engine_replay(cm_context *ctx, const cm_engine *engine,
                                         const int64_t *numbers, int64_t count,
                                         const cm_outputs *outputs);

static inline void cm_add_shared(int64_t *total, int64_t amount)
{
    __atomic_fetch_add(total, amount, __ATOMIC_RELAXED);
}

#endif
