/*
 * An obligor's draws are addressed, so anyone can learn where it ends. Linked loans are therefore
 * cut into batches with no regard to groups: each batch has the dense kernel draw its borrowers and
 * whichever guarantors and ancestors they need, and applies the links to those states.
 *
 * The engine books a loan's plain loss in its end state, and adjustments do the rest: what a
 * guarantor pays, and all of a pool, whose row itself stays in its base state and is taken out.
 */
#include "core/simulation/linked.h"

#include "core/base/assert.h"
#include "core/base/sort.h"
#include "core/simulation/pools.h"

/* A batch is closed at this many watched obligors, whose states then stay in the nearest cache. */
enum { BATCH_SIZE = 256, MOST_WATCHED = BATCH_SIZE + 2 * (CM_MAX_GROUP_DEPTH + 1) + 1 };
#define BATCH_NANOSECONDS 1e5

/* Parties have slots from 1, parents first. Slot 0 stands for none, and is in the best state. */
typedef struct {
    int16_t watched;
    int16_t parent; /* a slot */
} batch_obligor;

/* A guaranteed loan or a pool. */
typedef struct {
    const cm_linked_loan *link;
    const double *losses;
    int16_t place; /* among the batch's loans */
    int16_t guarantor;
} adjusted_loan;

typedef struct {
    const cm_engine *engine;
    int party_count;
    int loan_count;
    int guaranteed_count;
    int pool_count;
    int watched_count;
    batch_obligor parties[MOST_WATCHED + 1];
    batch_obligor borrowers[BATCH_SIZE];
    adjusted_loan guaranteed[BATCH_SIZE];
    adjusted_loan pools[BATCH_SIZE];
    int32_t loans[BATCH_SIZE];
    cm_dense_member watched[MOST_WATCHED];
} batch;

static void adjust(cm_drawn *result, int32_t loan, int state, int64_t count, double loss)
{
    result->adjustments[result->adjustment_count] = (cm_adjustment){loan, state, count, loss};
    result->adjustment_count += count != 0 || loss != 0;
}

static void draw_pool(const batch *b, const adjusted_loan *pool, const uint8_t *ends,
                      const cm_scenario *scenario, cm_drawn *result)
{
    const cm_engine *engine = b->engine;
    const cm_book *book = &engine->book;
    const cm_linked_loan *link = pool->link;
    int last = book->states - 1, profile = book->loan_profiles[link->loan];
    int32_t counts[CM_MAX_MODEL_STATES];
    memset(counts, 0, (size_t)book->states * sizeof *counts);
    if (ends[b->borrowers[pool->place].parent] == last)
        counts[last] = link->borrowers;
    else
        cm_spread_pool(book, link, scenario, counts);
    int base = cm_base_state(book, profile);
    result->states[pool->place] = (uint8_t)base;
    adjust(result, link->loan, base, -1, 0 - pool->losses[base]);
    for (int j = 0; j <= last; j++)
        adjust(result, link->loan, j, counts[j],
               cm_linked_loss(book, link, j, ends[pool->guarantor]) * counts[j] / link->borrowers);
    double unpaid = ends[pool->guarantor] == last ? 1 : 1 - link->cover;
    if (book->has_random_lgd && unpaid > 0)
        adjust(result, link->loan, last, 0,
               unpaid * engine->lgds.loans[link->loan].ead / link->borrowers *
                   cm_pool_lgd_excess(&engine->lgds, link, 0, counts[last], scenario));
}

static void pay_guarantees(const batch *b, const uint8_t *ends, const cm_scenario *scenario,
                           cm_drawn *result)
{
    const cm_book *book = &b->engine->book;
    int last = book->states - 1;
    int first_paid = book->model->mode == CM_MIGRATION_MODE ? 0 : last;
    cm_drawn out = *result;
    for (const adjusted_loan *loan = b->guaranteed; loan < b->guaranteed + b->guaranteed_count;
         loan++) {
        int state = out.states[loan->place], guarantor = ends[loan->guarantor];
        if (state < first_paid)
            continue;
        const cm_linked_loan *link = loan->link;
        adjust(&out, link->loan, state, 0,
               cm_guarantee_effect(link, loan->losses, state, guarantor));
        if (state == last && guarantor != last && book->has_random_lgd)
            adjust(&out, link->loan, state, 0,
                   -link->cover * cm_excess_loss(&b->engine->lgds, link->loan, scenario));
    }
    result->adjustment_count = out.adjustment_count;
}

/* `states` may be the tail of `ends`. */
static inline void apply_parents(const batch_obligor *obligors, int count, cm_drawn drawn,
                                 const uint8_t *ends, int last, uint8_t *states)
{
    for (int i = 0; i < count; i++) {
        int own = cm_watched_state(&drawn, obligors[i].watched);
        states[i] = (uint8_t)(ends[obligors[i].parent] == last ? last : own);
    }
}

static void draw_batch(const void *module, const cm_scenario *scenario, cm_drawn *result)
{
    const batch *b = module;
    int last = b->engine->book.states - 1;
    uint8_t ends[MOST_WATCHED + 1];
    ends[0] = 0;
    apply_parents(b->parties + 1, b->party_count, *result, ends, last, ends + 1);
    apply_parents(b->borrowers, b->loan_count, *result, ends, last, result->states);
    pay_guarantees(b, ends, scenario, result);
    for (int i = 0; i < b->pool_count; i++)
        draw_pool(b, &b->pools[i], ends, scenario, result);
}

/* Where the newest batch that needed a party put it. */
typedef struct {
    const batch *batch;
    int16_t slot;
} party_place;

static int16_t watch(batch *b, const cm_book *book, int loan)
{
    CM_ASSERT(b->watched_count < MOST_WATCHED);
    b->watched[b->watched_count] = (cm_dense_member){
        .book = book, .key = book->obligor_keys[loan], .profile = book->loan_profiles[loan]};
    return (int16_t)b->watched_count++;
}

static int16_t slot_of(batch *b, party_place *places, int party)
{
    const cm_linked_party *parties = b->engine->book.links->parties;
    int32_t missing[CM_MAX_GROUP_DEPTH + 1];
    int count = 0;
    for (; party != CM_NO_PARTY && places[party].batch != b; party = parties[party].parent)
        missing[count++] = party;
    int16_t slot = party != CM_NO_PARTY ? places[party].slot : (int16_t)0;
    while (count > 0) {
        party = missing[--count];
        b->parties[++b->party_count] =
            (batch_obligor){watch(b, parties[party].book, parties[party].loan), slot};
        slot = (int16_t)b->party_count;
        places[party] = (party_place){b, slot};
    }
    return slot;
}

static void add_loan(batch *b, party_place *places, const cm_linked_loan *link, cm_drawer *drawer)
{
    const cm_book *book = &b->engine->book;
    adjusted_loan loan = {link, cm_loan_losses(book, link->loan), (int16_t)b->loan_count,
                          slot_of(b, places, link->guarantor)};
    if (link->borrowers > 1)
        b->pools[b->pool_count++] = loan;
    else if (link->guarantor != CM_NO_PARTY)
        b->guaranteed[b->guaranteed_count++] = loan;
    b->borrowers[b->loan_count].parent = slot_of(b, places, link->parent);
    b->borrowers[b->loan_count].watched = watch(b, book, link->loan);
    b->loans[b->loan_count++] = link->loan;
    drawer->most_adjustments += link->borrowers > 1 ? book->states + 2 : 2;
    drawer->nanoseconds += cm_linked_nanoseconds(&b->engine->lgds, link);
}

/* Takes loans from `order`, starting at `next`, until the batch is full. */
static cm_status add_batch(cm_context *ctx, cm_engine *engine, const cm_sort_item *order,
                           party_place *places, int *next)
{
    const cm_links *links = engine->book.links;
    batch *b;
    CM_NEW(ctx, b, 1);
    b->engine = engine;
    /* `adjust` writes one row past those that it keeps. */
    cm_drawer drawer = {.draw = draw_batch, .module = b, .most_adjustments = 1};
    while (*next < links->loan_count && b->watched_count < BATCH_SIZE &&
           drawer.nanoseconds < BATCH_NANOSECONDS)
        add_loan(b, places, &links->loans[order[(*next)++].payload], &drawer);
    drawer.loan_count = b->loan_count;
    drawer.loans = b->loans;
    drawer.watched_count = b->watched_count;
    drawer.watched = b->watched;
    return cm_engine_add_drawer(ctx, engine, drawer);
}

cm_status cm_add_linked_drawers(cm_context *ctx, cm_engine *engine)
{
    const cm_links *links = engine->book.links;
    if (links == NULL)
        return CM_OK;
    for (int i = 0; i < engine->book.portfolio->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        if (links->is_linked[i])
            cm_engine_address(engine, i);
    }
    cm_sort_item *order;
    party_place *places;
    CM_NEW(ctx, order, links->loan_count);
    CM_NEW(ctx, places, links->party_count);
    for (int i = 0; i < links->loan_count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        order[i] = (cm_sort_item){cm_party_order(&links->loans[i]), (uint64_t)i};
    }
    CM_TRY(cm_sort(ctx, order, (size_t)links->loan_count));
    for (int next = 0; next < links->loan_count;) {
        CM_TRY(cm_check_stop(ctx));
        CM_TRY(add_batch(ctx, engine, order, places, &next));
    }
    return CM_OK;
}
