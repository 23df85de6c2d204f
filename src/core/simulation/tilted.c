#include "core/simulation/tilted.h"

#include "core/base/sort.h"

enum { BATCH_LOANS = 1024 };
#define LOAN_NANOSECONDS 100.0

typedef struct {
    const cm_book *book;
    uint64_t key;
    int profile;
    int base;
    const cm_name_entry *entries[CM_MAX_AIMS]; /* NULL where an aim leaves it alone */
} tilted_loan;

/* Loans of one profile follow each other. */
typedef struct {
    const cm_factor_law *law;
    int count;
    const tilted_loan *loans;
} batch;

/* Most stay in their base state. Own uniforms between these bounds do, which saves a quantile. */
typedef struct {
    double falls;
    double rises;
} base_bounds;

static inline base_bounds bounds_of(const cm_factor_law *law, const tilted_loan *loan,
                                    const cm_scenario *scenario)
{
    const cm_large_names *grid = &law->aims[law->aims->names.count == 0].names;
    const double *thresholds = cm_profile_thresholds(loan->book, loan->profile) + loan->base;
    double systematic = cm_systematic_part(loan->book, loan->profile, scenario->factors);
    double mixing = scenario->drawn.mixing;
    return (base_bounds){cm_most_below(grid, thresholds[0] * mixing - systematic),
                         loan->base > 0 ? cm_least_below(grid, thresholds[-1] * mixing - systematic)
                                        : 1};
}

static inline uint8_t state_of(const cm_factor_law *law, const tilted_loan *loan,
                               base_bounds bounds, const cm_scenario *scenario)
{
    const cm_factor_draw *drawn = &scenario->drawn;
    double own = cm_tilted_uniform(drawn, loan->entries[drawn->aim != law->aims], loan->key);
    if (own > bounds.falls && own < bounds.rises)
        return (uint8_t)loan->base;
    return (uint8_t)cm_state_at(loan->book, loan->profile, scenario->factors, drawn->mixing,
                                cm_own_quantile(loan->book->own_law, own));
}

static void draw_batch(const void *module, const cm_scenario *scenario, cm_drawn *result)
{
    const batch b = *(const batch *)module;
    uint8_t *states = result->states;
    base_bounds bounds = {0};
    for (int i = 0; i < b.count; i++) {
        if (i == 0 || b.loans[i].profile != b.loans[i - 1].profile)
            bounds = bounds_of(b.law, &b.loans[i], scenario);
        states[i] = state_of(b.law, &b.loans[i], bounds, scenario);
    }
}

static tilted_loan describe(const cm_factor_law *law, const cm_book *book, int profile,
                            uint64_t key)
{
    tilted_loan loan = {book, key, profile, cm_base_state(book, profile), {NULL}};
    for (int i = 0; i < law->aim_count; i++)
        loan.entries[i] = cm_find_large_name(&law->aims[i].names, key);
    return loan;
}

void cm_retake_tilted(const cm_factor_law *law, const cm_dense_member *member,
                      const cm_scenario *scenarios, int count, uint8_t *states)
{
    if (!cm_is_tilted(law, member->key))
        return;
    tilted_loan loan = describe(law, member->book, member->profile, member->key);
    for (int i = 0; i < count; i++)
        states[i] = state_of(law, &loan, bounds_of(law, &loan, &scenarios[i]), &scenarios[i]);
}

/* Only counts them if `order` is NULL. */
static cm_status list_loans(cm_context *ctx, const cm_engine *engine, cm_sort_item *order,
                            int *count)
{
    const cm_book *book = &engine->book;
    *count = 0;
    for (int i = 0; i < book->portfolio->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        if (engine->plan.ways[i] == CM_BY_DRAWER ||
            !cm_is_tilted(&engine->law, book->obligor_keys[i]))
            continue;
        if (order != NULL)
            order[*count] = (cm_sort_item){(uint64_t)book->loan_profiles[i], (uint64_t)i};
        ++*count;
    }
    return CM_OK;
}

cm_status cm_add_tilted_drawers(cm_context *ctx, cm_engine *engine)
{
    int count;
    CM_TRY(list_loans(ctx, engine, NULL, &count));
    if (count == 0)
        return CM_OK;
    cm_sort_item *order;
    int32_t *loans;
    tilted_loan *described;
    CM_NEW(ctx, described, count);
    CM_NEW(ctx, order, count);
    CM_NEW(ctx, loans, count);
    CM_TRY(list_loans(ctx, engine, order, &count));
    CM_TRY(cm_sort(ctx, order, (size_t)count));
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        loans[i] = (int32_t)order[i].payload;
        described[i] = describe(&engine->law, &engine->book, engine->book.loan_profiles[loans[i]],
                                engine->book.obligor_keys[loans[i]]);
    }
    for (int first = 0; first < count; first += BATCH_LOANS) {
        batch *b;
        CM_NEW(ctx, b, 1);
        *b = (batch){&engine->law, count - first < BATCH_LOANS ? count - first : BATCH_LOANS,
                     described + first};
        cm_drawer drawer = {.draw = draw_batch,
                            .module = b,
                            .loan_count = b->count,
                            .loans = loans + first,
                            .nanoseconds = b->count * LOAN_NANOSECONDS};
        CM_TRY(cm_engine_add_drawer(ctx, engine, drawer));
    }
    return CM_OK;
}
