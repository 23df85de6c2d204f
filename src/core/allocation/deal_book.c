#include "core/allocation/deal_book.h"

#include "core/allocation/lgd_curves.h"
#include "core/book/build.h"
#include "core/simulation/pools.h"

static cm_status gather_loans(cm_context *ctx, const cm_stored_unit *units, int unit_count,
                              const cm_portfolio *deal, cm_portfolio *result)
{
    cm_portfolio all = deal != NULL ? *deal : (cm_portfolio){0};
    for (int i = 0; i < unit_count; i++) {
        all.count += units[i].loans.count;
        all.records.left += units[i].loans.records.left;
    }
    if (all.count > CM_MAX_DEAL_LOANS)
        return CM_FAIL(ctx, CM_LIMIT_EXCEEDED, "Use risk_change() on the whole portfolio.",
                       "guarantees and groups link the deal to %d loans, but the limit is %d",
                       all.count, CM_MAX_DEAL_LOANS);
    cm_writer unordered = {0};
    cm_writer ordered = {0};
    CM_NEW(ctx, unordered.start, all.records.left);
    CM_NEW(ctx, ordered.start, all.records.left + CM_PORTFOLIO_HEADER_BYTES);
    if (deal != NULL)
        cm_write_bytes(&unordered, deal->records.at, deal->records.left);
    for (int i = 0; i < unit_count; i++)
        cm_write_bytes(&unordered, units[i].loans.records.at, units[i].loans.records.left);
    all.records.at = unordered.start;
    CM_TRY(cm_portfolio_write(ctx, &ordered, &all));
    return cm_portfolio_open(ctx, &(cm_reader){ordered.start, ordered.length, false}, result);
}

static int outside_profiles(const cm_book *book)
{
    return book->links != NULL ? book->links->outside.profile_count : 0;
}

cm_status cm_deal_book_create(cm_context *ctx, const cm_stored_tail *tail,
                              const cm_stored_unit *units, int unit_count, const cm_portfolio *deal,
                              cm_deal_book *d)
{
    *d = (cm_deal_book){.deal = -1};
    const cm_book *book = &d->book;
    CM_TRY(gather_loans(ctx, units, unit_count, deal, &d->portfolio));
    CM_TRY(cm_book_create(ctx, &d->portfolio, &tail->model, false, &d->book));
    if (book->factors != tail->header.factors)
        return CM_FAIL(ctx, CM_INVALID, "Give the deal as many loadings as the book's loans have.",
                       "the deal has %d factors, and the tail has %d", book->factors,
                       tail->header.factors);
    CM_TRY(cm_random_lgds_create(ctx, book, &d->lgds));
    cm_reader records = d->portfolio.records;
    for (int i = 0; i < d->portfolio.count; i++) {
        const char *id = cm_loan_read(&records).id;
        if (deal != NULL && strcmp(id, cm_loan_record_id(deal->records.at)) == 0)
            d->deal = i;
        else
            d->base_loss += cm_loan_losses(book, i)[cm_base_state(book, book->loan_profiles[i])];
    }
    CM_NEW(ctx, d->chances, book->profile_count + outside_profiles(book));
    for (int i = 0; i < book->profile_count + outside_profiles(book); i++) {
        CM_TRY(cm_check_stop(ctx));
        CM_TRY(cm_chances_create(ctx, book->states, &d->chances[i]));
    }
    return CM_OK;
}

static void mark_loadings(cm_loadings loadings, bool *is_used)
{
    for (int k = 0; k < loadings.count; k++)
        is_used[loadings.factors[k]] = true;
}

void cm_mark_factors(const cm_deal_book *d, bool *is_used)
{
    for (int i = 0; i < d->book.profile_count; i++)
        mark_loadings(cm_profile_loadings(&d->book, i), is_used);
    for (int i = 0; i < outside_profiles(&d->book); i++)
        mark_loadings(cm_profile_loadings(&d->book.links->outside, i), is_used);
    for (int i = 0; d->lgds.loans != NULL && i < d->portfolio.count; i++)
        mark_loadings(d->lgds.loans[i].loadings, is_used);
}

void cm_deal_book_enter(cm_deal_book *d, cm_stretch stretch)
{
    for (int i = 0; i < d->book.profile_count; i++)
        cm_find_chances(&d->book, i, stretch, &d->chances[i]);
    for (int i = 0; i < outside_profiles(&d->book); i++)
        cm_find_chances(&d->book.links->outside, i, stretch,
                        &d->chances[d->book.profile_count + i]);
}

const cm_chances *cm_deal_chances(const cm_deal_book *d, const cm_book *book, int loan)
{
    return &d->chances[(book == &d->book ? 0 : d->book.profile_count) + book->loan_profiles[loan]];
}

static inline int own_state(const cm_deal_book *d, const cm_book *book, int loan,
                            const cm_deal_draws *draws)
{
    uint64_t key = book->obligor_keys[loan];
    int actor = 0;
    while (actor < draws->actor_count && draws->actors[actor].key != key)
        actor++;
    double uniform = actor < draws->actor_count ? draws->actors[actor].uniform
                                                : cm_uniform_at(draws->scenario.key, key);
    const cm_chances *chances = cm_deal_chances(d, book, loan);
    int state = 0;
    for (int j = 0; j < chances->base; j++)
        state += uniform < 1 - (double)chances->beyond[j][draws->place];
    for (int j = chances->base; j < book->states - 1; j++)
        state += uniform < chances->beyond[j][draws->place];
    return state;
}

/* CM_NO_PARTY is in the best state. */
static int party_state(const cm_deal_book *d, int number, const cm_deal_draws *draws)
{
    int state = 0;
    for (int p = number; p != CM_NO_PARTY; p = d->book.links->parties[p].parent) {
        const cm_linked_party *party = &d->book.links->parties[p];
        int own = own_state(d, party->book, party->loan, draws);
        if (p == number || own == d->book.states - 1)
            state = own;
    }
    return state;
}

/* Returns the loss at the mean LGD. */
static double linked_loss(const cm_deal_book *d, const cm_linked_loan *link,
                          const cm_deal_draws *draws, double *excess)
{
    const cm_book *book = &d->book;
    int last = book->states - 1;
    int guarantor = party_state(d, link->guarantor, draws);
    int32_t counts[CM_MAX_MODEL_STATES];
    memset(counts, 0, (size_t)book->states * sizeof *counts);
    if (party_state(d, link->parent, draws) == last) {
        counts[last] = link->borrowers;
    } else if (link->borrowers == 1) {
        counts[own_state(d, book, link->loan, draws)] = 1;
    } else {
        cm_spread_pool(book, link, &draws->scenario, counts);
    }
    double loss = 0;
    for (int j = 0; j <= last; j++)
        loss += counts[j] > 0 ? cm_linked_loss(book, link, j, guarantor) * counts[j] : 0;
    if (counts[last] > 0 && cm_random_lgd_of(&d->lgds, link->loan) != NULL)
        *excess = (guarantor == last ? 1 : 1 - link->cover) * d->lgds.loans[link->loan].ead /
                  link->borrowers *
                  cm_pool_lgd_excess(&d->lgds, link, 0, counts[last], &draws->scenario);
    return loss / link->borrowers;
}

cm_deal_losses cm_deal_book_losses(const cm_deal_book *d, const cm_deal_draws *draws)
{
    const cm_book *book = &d->book;
    cm_deal_losses losses = {0};
    for (int i = 0; i < d->portfolio.count; i++) {
        const cm_linked_loan *link = cm_links_of(book, i);
        double excess = 0;
        double loss;
        if (link != NULL) {
            loss = linked_loss(d, link, draws, &excess);
        } else {
            int state = own_state(d, book, i, draws);
            loss = cm_loan_losses(book, i)[state];
            if (state == book->states - 1 && book->has_random_lgd)
                excess = cm_excess_loss(&d->lgds, i, &draws->scenario);
        }
        *(i == d->deal ? &losses.deal : &losses.others) += loss + excess;
    }
    return losses;
}
