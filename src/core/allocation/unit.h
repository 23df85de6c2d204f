/*
 * Loans gathered into units that are independent given the factors: an obligor, with every obligor
 * that a guarantee or a parent links to it. Two books can be gathered together, and a unit then
 * holds its loans as they were and as they are.
 */
#ifndef CM_ALLOCATION_UNIT_H
#define CM_ALLOCATION_UNIT_H

#include "core/allocation/prospects.h"

enum { CM_MAX_SIDES = 2 };

typedef struct {
    int32_t loan;
    int32_t side; /* its book */
    int32_t unit;
    cm_loss_range range;
    double default_offset; /* about what the unit loses on this side when the loan defaults */
    double default_start;  /* the part of that which riskier loans have lost before it */
} cm_unit_loan;

typedef struct {
    int32_t first; /* its loans, with those of the first book first */
    int32_t end;
    bool moves_as_one; /* in each book, its loans always end in the same state */
    bool is_linked;
    bool has_dependent_lgds; /* random ones that are tied to the factors or to each other */
    double *losses;          /* [state], if several loans of one book move as one */
    double reach; /* nothing that is added to a scenario's loss for it, or taken off, is larger */
} cm_unit;

typedef struct {
    int side_count;
    const cm_engine *engines[CM_MAX_SIDES];
    cm_prospectus sides[CM_MAX_SIDES];
    int count;
    cm_unit *units;
    int loan_count;
    cm_unit_loan *loans;
    int32_t *places[CM_MAX_SIDES]; /* [loan]: in `loans`, or -1 */
    double longest_reach;
} cm_units;

static inline const cm_book *cm_book_of(const cm_units *units, const cm_unit_loan *loan)
{
    return units->sides[loan->side].book;
}

static inline const cm_profile *cm_profile_of(const cm_units *units, const cm_unit_loan *loan)
{
    const cm_book *book = cm_book_of(units, loan);
    return &book->profiles[book->loan_profiles[loan->loan]];
}

#endif
