/*
 * Given a scenario's factors, the deal's states are listed with their chances, and so is the
 * default or survival of its guarantor and parent. Within each such case the obligors' draws are
 * uniform on an interval, and one draw there says what their existing loans lose. That takes the
 * place of what those loans lost in the run, which the tail holds for large units. For a small unit
 * its mean given the factors is taken off instead. That leaves its variance in twice, which moves
 * the result by that variance over the square of the tail's length: less than 0.25% times its
 * chance of default.
 */
#include "core/allocation/deal_outcomes.h"

#include "core/allocation/prospects.h"
#include "core/book/parties.h"

#include <math.h>

enum { MAX_STRIDE = 8, NAMES = 3 };
/* Losses of loans that take a few milliseconds to work out. Past this, scenarios are skipped. */
#define WORK_BUDGET 2.5e5

typedef struct {
    cm_deal_outcomes *result;
    int unit_count;
    cm_stored_unit units[NAMES];
    bool has_moves;
    double *rest; /* [slot]: the book's loss less that of the large units beyond their base */
    cm_deal_book small_units; /* if there are large ones too */
    const cm_chances *actor_chances[CM_MAX_ACTORS];
    int own_cases; /* of the deal's own obligor, which is the first actor; 1 for a pool */
    int case_count;
    double least_loss; /* of a scenario that can matter */
    double far_loss;   /* above which all that the deal adds is in the tail */
    int stride;
    int used_count;
    int *used_factors;
    cm_deal_draws draws;
} listing;

static cm_status find_units(cm_context *ctx, const cm_stored_tail *tail, const cm_portfolio *deal,
                            listing *l)
{
    cm_reader record = deal->records;
    cm_loan loan = cm_loan_read(&record);
    const char *names[NAMES] = {loan.obligor, loan.terms.guarantor.obligor,
                                loan.terms.parent.obligor};
    for (int k = 0; k < NAMES; k++) {
        cm_stored_unit *unit = &l->units[l->unit_count];
        if (names[k] == NULL)
            continue;
        CM_TRY(cm_stored_tail_unit(ctx, tail, names[k], unit));
        bool is_new = unit->loans.count > 0;
        for (int i = 0; i < l->unit_count; i++)
            is_new &= l->units[i].place != unit->place;
        l->unit_count += is_new;
    }
    return CM_OK;
}

/* By becoming the riskiest loan of a guarantor or parent, or by saying more about one. */
static bool may_change_others(const cm_book *book, cm_reader record)
{
    cm_loan loan = cm_loan_read(&record);
    return book->links != NULL &&
           (cm_party_named(book->links, loan.obligor) != CM_NO_PARTY ||
            loan.terms.parent.obligor != NULL ||
            (loan.terms.guarantor.obligor != NULL && cm_party_has_risk(&loan.terms.guarantor)));
}

static cm_status make_books(cm_context *ctx, const cm_stored_tail *tail, const cm_portfolio *deal,
                            listing *l)
{
    cm_deal_outcomes *r = l->result;
    CM_TRY(cm_deal_book_create(ctx, tail, l->units, l->unit_count, deal, &r->with_deal));
    r->changes_others = l->unit_count > 0 && may_change_others(&r->with_deal.book, deal->records);
    if (r->changes_others)
        CM_TRY(cm_deal_book_create(ctx, tail, l->units, l->unit_count, NULL, &r->without_deal));
    cm_stored_unit small[NAMES];
    int small_count = 0;
    for (int i = 0; i < l->unit_count; i++) {
        l->has_moves |= l->units[i].move_count > 0;
        if (l->units[i].move_count == 0)
            small[small_count++] = l->units[i];
    }
    if (l->has_moves && small_count > 0)
        CM_TRY(cm_deal_book_create(ctx, tail, small, small_count, NULL, &l->small_units));
    return CM_OK;
}

static cm_status load_scenarios(cm_context *ctx, const cm_stored_tail *tail, listing *l)
{
    cm_deal_outcomes *r = l->result;
    int width = tail->header.columns - CM_FIRST_FACTOR_COLUMN;
    bool *is_used;
    r->table.count = tail->header.slots;
    CM_NEW(ctx, is_used, width);
    CM_NEW(ctx, l->used_factors, width);
    CM_NEW(ctx, l->draws.scenario.factors, width);
    CM_NEW(ctx, r->table.factors, width);
    cm_mark_factors(&r->with_deal, is_used);
    cm_mark_factors(&r->without_deal, is_used);
    cm_mark_factors(&l->small_units, is_used);
    for (int k = 0; k < width; k++)
        if (is_used[k]) {
            l->used_factors[l->used_count++] = k;
            CM_TRY(
                cm_stored_tail_column(ctx, tail, CM_FIRST_FACTOR_COLUMN + k, &r->table.factors[k]));
        }
    CM_TRY(cm_stored_tail_column(ctx, tail, CM_PROBABILITY_COLUMN, &r->table.weights));
    CM_TRY(cm_stored_tail_column(ctx, tail, CM_MIXING_COLUMN, &r->table.mixing));
    CM_TRY(cm_stored_tail_losses(ctx, tail, &r->losses));
    CM_NEW(ctx, l->rest, r->table.count);
    memcpy(l->rest, r->losses, (size_t)r->table.count * sizeof *l->rest);
    for (cm_stored_unit *unit = l->units; unit < l->units + l->unit_count; unit++)
        for (int i = 0; i < unit->move_count; i++) {
            uint64_t slot = cm_read_uint(&unit->moves, 4) % (uint64_t)r->table.count;
            l->rest[slot] -= cm_read_double(&unit->moves);
        }
    return CM_OK;
}

static void add_actor(listing *l, const cm_book *book, int loan)
{
    cm_deal_draws *draws = &l->draws;
    for (int i = 0; i < draws->actor_count; i++)
        if (draws->actors[i].key == book->obligor_keys[loan])
            return;
    if (draws->actor_count == CM_MAX_ACTORS)
        return;
    l->actor_chances[draws->actor_count] = cm_deal_chances(&l->result->with_deal, book, loan);
    draws->actors[draws->actor_count++].key = book->obligor_keys[loan];
}

/* Beyond these losses, nothing that the deal or its obligors do can cross a quantile of the window.
 */
static void find_near_losses(const cm_tail_header *header, listing *l)
{
    const cm_deal_outcomes *r = l->result;
    double tail = 1 - header->level;
    double least = INFINITY, most = -INFINITY;
    double probability = 0;
    for (int slot = 0; slot < r->table.count; slot++) {
        double loss = r->losses[slot];
        if (r->table.weights[slot] == 0)
            continue;
        least = probability <= tail + header->window && loss < least ? loss : least;
        probability += r->table.weights[slot];
        most = probability >= tail - header->window && loss > most ? loss : most;
    }
    double reach = 0;
    cm_prospectus prospectus = {.book = &r->with_deal.book, .lgds = &r->with_deal.lgds};
    for (int i = 0; i < r->with_deal.portfolio.count; i++) {
        cm_loss_range range = cm_range_of(&prospectus, i);
        reach += 4 * (fmax(range.most, 0) - fmin(range.least, 0));
    }
    l->least_loss = least - reach;
    l->far_loss = most + reach;
}

static void find_cases(listing *l)
{
    const cm_deal_book *d = &l->result->with_deal;
    const cm_linked_loan *link = cm_links_of(&d->book, d->deal);
    add_actor(l, &d->book, d->deal);
    int lines[2] = {link != NULL ? link->guarantor : CM_NO_PARTY,
                    link != NULL ? link->parent : CM_NO_PARTY};
    for (int step = 0; lines[0] != CM_NO_PARTY || lines[1] != CM_NO_PARTY; step++)
        if (lines[step % 2] != CM_NO_PARTY) {
            const cm_linked_party *party = &d->book.links->parties[lines[step % 2]];
            add_actor(l, party->book, party->loan);
            lines[step % 2] = party->parent;
        }
    l->own_cases = link != NULL && link->borrowers > 1 ? 1 : d->book.states;
    l->case_count = l->own_cases << (l->draws.actor_count - 1);
    double loans = d->portfolio.count + l->result->without_deal.portfolio.count;
    int slot_count = 0;
    for (int slot = 0; slot < l->result->table.count; slot++)
        slot_count += l->result->losses[slot] >= l->least_loss;
    double work = (double)slot_count * l->case_count * loans * (link != NULL ? 3 : 1);
    l->stride = (int)fmin(1 + work / WORK_BUDGET, MAX_STRIDE);
}

/* Sets the actors' draws, and returns the case's chance. */
static double enter_case(listing *l, int number, const double *uniforms)
{
    int last = l->result->with_deal.book.states - 1;
    int place = l->draws.place;
    int state = number >> (l->draws.actor_count - 1);
    double chance = 1;
    for (int i = 0; i < l->draws.actor_count; i++) {
        const cm_chances *chances = l->actor_chances[i];
        double low = 0;
        double high = 1;
        if (i > 0) {
            *(number >> (i - 1) & 1 ? &high : &low) = cm_worse_than(chances, last - 1, place);
        } else if (l->own_cases > 1) {
            low = state < last ? cm_worse_than(chances, state, place) : 0;
            high = state > 0 ? cm_worse_than(chances, state - 1, place) : 1;
        }
        l->draws.actors[i].uniform = low + uniforms[i] * (high - low);
        chance *= high > low ? high - low : 0;
    }
    return chance;
}

static void list_slot(listing *l, int slot)
{
    cm_deal_outcomes *r = l->result;
    cm_scenario *scenario = &l->draws.scenario;
    scenario->key = cm_bits_at(cm_sort_key(r->losses[slot]), (uint64_t)slot);
    scenario->drawn.mixing = r->table.mixing[slot];
    for (int k = 0; k < l->used_count; k++)
        scenario->factors[l->used_factors[k]] = r->table.factors[l->used_factors[k]][slot];
    double uniforms[CM_MAX_ACTORS];
    for (int i = 0; i < l->draws.actor_count; i++)
        uniforms[i] = cm_uniform_at(scenario->key, (uint64_t)i);

    cm_deal_outcome *first = r->outcomes + r->count;
    double weight = (double)r->table.weights[slot] * l->stride;
    double base_loss = r->with_deal.base_loss;
    double small_mean = 0;
    for (int number = 0; number < l->case_count; number++) {
        double chance = enter_case(l, number, uniforms);
        if (chance == 0)
            continue;
        cm_deal_losses with = cm_deal_book_losses(&r->with_deal, &l->draws);
        double existing = r->changes_others
                              ? cm_deal_book_losses(&r->without_deal, &l->draws).others
                              : with.others;
        if (!l->has_moves)
            small_mean += chance * (existing - base_loss);
        else if (l->small_units.portfolio.count > 0)
            small_mean += chance * (cm_deal_book_losses(&l->small_units, &l->draws).others -
                                    l->small_units.base_loss);
        double added = with.deal + (with.others - existing);
        r->outcomes[r->count] = (cm_deal_outcome){l->rest[slot] + (existing - base_loss), added,
                                                  (float)(weight * chance), slot % CM_GROUPS};
        r->count += added != 0;
        r->least_added = added < r->least_added ? added : r->least_added;
        r->most_added = added > r->most_added ? added : r->most_added;
    }
    if (r->losses[slot] > l->far_loss)
        for (; r->outcomes + r->count > first; r->count--)
            r->far_added[slot % CM_GROUPS] +=
                r->outcomes[r->count - 1].probability * r->outcomes[r->count - 1].added;
    for (cm_deal_outcome *outcome = first; outcome < r->outcomes + r->count; outcome++)
        outcome->loss -= small_mean;
}

static bool is_taken(const listing *l, int slot)
{
    return l->result->losses[slot] >= l->least_loss && l->result->table.weights[slot] > 0 &&
           (slot / CM_GROUPS + slot % CM_GROUPS) % l->stride == 0;
}

cm_status cm_find_deal_outcomes(cm_context *ctx, const cm_stored_tail *tail,
                                const cm_portfolio *deal, cm_deal_outcomes *r)
{
    *r = (cm_deal_outcomes){0};
    listing l = {.result = r};
    CM_TRY(find_units(ctx, tail, deal, &l));
    CM_TRY(make_books(ctx, tail, deal, &l));
    CM_TRY(load_scenarios(ctx, tail, &l));
    find_near_losses(&tail->header, &l);
    find_cases(&l);
    int slots = r->table.count;
    int near = 0;
    for (int slot = 0; slot < slots; slot++)
        near += is_taken(&l, slot) && r->losses[slot] <= l.far_loss;
    CM_NEW(ctx, r->outcomes, (near + 1) * l.case_count);
    for (int first = 0; first < slots; first += CM_STRETCH) {
        cm_stretch stretch = cm_stretch_from(&r->table, first);
        cm_deal_book_enter(&r->with_deal, stretch);
        cm_deal_book_enter(&r->without_deal, stretch);
        cm_deal_book_enter(&l.small_units, stretch);
        for (l.draws.place = 0; l.draws.place < stretch.count; l.draws.place++) {
            int slot = first + l.draws.place;
            if (!is_taken(&l, slot))
                continue;
            CM_TRY(cm_check_stop(ctx));
            list_slot(&l, slot);
        }
    }
    return CM_OK;
}
