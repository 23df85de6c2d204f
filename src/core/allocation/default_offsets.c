#include "core/allocation/default_offsets.h"

#include "core/book/links.h"

#include <math.h>

static double default_step(const cm_units *units, const cm_unit_loan *loan)
{
    const cm_book *book = cm_book_of(units, loan);
    double loss = cm_loan_losses(book, loan->loan)[book->states - 1];
    return fmin(fmax(loss, loan->range.least), loan->range.most) - loan->range.base;
}

/* A loan that defaults takes with it, as a rule, those of its obligor that are at least as risky.
 */
static void find_plain_offsets(cm_units *units, const cm_unit *unit)
{
    cm_unit_loan *loans = units->loans;
    double offsets[CM_MAX_SIDES] = {0};
    for (int first = unit->first, end = first; first < unit->end;) {
        double *offset = &offsets[loans[first].side];
        double start = *offset;
        for (; end < unit->end && loans[end].side == loans[first].side &&
               cm_profile_of(units, &loans[end])->pd == cm_profile_of(units, &loans[first])->pd;
             end++)
            *offset += default_step(units, &loans[end]);
        for (; first < end; first++) {
            loans[first].default_start = start;
            loans[first].default_offset = *offset;
        }
    }
}

/* What each obligor's default costs, by its first loan: its own loans and its descendants'. */
static cm_status find_default_costs(cm_context *ctx, const cm_units *units, int side, double *costs)
{
    const cm_book *book = units->sides[side].book;
    const cm_linked_party *parties = book->links->parties;
    for (const cm_unit_loan *loan = units->loans; loan < units->loans + units->loan_count; loan++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)(loan - units->loans)));
        if (loan->side != side)
            continue;
        const cm_linked_loan *link = cm_links_of(book, loan->loan);
        double cost = default_step(units, loan) * (link != NULL ? 1 - link->cover : 1);
        costs[book->loan_leaders[loan->loan]] += cost;
        for (int p = link != NULL ? link->parent : CM_NO_PARTY; p != CM_NO_PARTY;
             p = parties[p].parent)
            if (parties[p].book == book)
                costs[book->loan_leaders[parties[p].loan]] += cost;
    }
    return CM_OK;
}

/* A loan that is guaranteed in full loses only when its guarantor defaults too. */
static cm_status find_linked_offsets(cm_context *ctx, cm_units *units, int side)
{
    const cm_book *book = units->sides[side].book;
    double *costs;
    CM_NEW(ctx, costs, book->portfolio->count);
    CM_TRY(find_default_costs(ctx, units, side, costs));
    for (cm_unit_loan *loan = units->loans; loan < units->loans + units->loan_count; loan++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)(loan - units->loans)));
        const cm_unit *unit = &units->units[loan->unit];
        if (loan->side != side || !unit->is_linked)
            continue;
        const cm_linked_loan *link = cm_links_of(book, loan->loan);
        double offset = costs[book->loan_leaders[loan->loan]];
        if (link != NULL && link->cover == 1) {
            const cm_linked_party *guarantor = &book->links->parties[link->guarantor];
            offset += default_step(units, loan) +
                      (guarantor->book == book ? costs[book->loan_leaders[guarantor->loan]] : 0);
        }
        loan->default_start = 0;
        loan->default_offset = fmin(fmax(offset, -unit->reach / 2), unit->reach / 2);
    }
    return CM_OK;
}

cm_status cm_find_default_offsets(cm_context *ctx, cm_units *units)
{
    for (int i = 0; i < units->count; i++) {
        CM_TRY(cm_check_stop(ctx));
        find_plain_offsets(units, &units->units[i]);
    }
    for (int side = 0; side < units->side_count; side++)
        if (units->sides[side].book->links != NULL)
            CM_TRY(find_linked_offsets(ctx, units, side));
    return CM_OK;
}
