/* All that a new deal may do in each stored scenario, with the book's loss beside it. */
#ifndef CM_ALLOCATION_DEAL_OUTCOMES_H
#define CM_ALLOCATION_DEAL_OUTCOMES_H

#include "core/allocation/deal_book.h"

typedef struct {
    double loss; /* of the book without the deal */
    double added;
    float probability;
    int32_t group;
} cm_deal_outcome;

/* It points into itself, so it is not copied. */
typedef struct {
    cm_scenario_table table; /* only the columns that the deal needs */
    double *losses;          /* [slot] */
    cm_deal_book with_deal;
    cm_deal_book without_deal;
    bool changes_others; /* it may, through links; only then is there a book without it */
    size_t count;        /* of the outcomes in which it adds something near a quantile */
    cm_deal_outcome *outcomes;
    double far_added[CM_GROUPS]; /* probability times loss, over those far above every quantile */
    double least_added;          /* over both kinds; at most 0 */
    double most_added;           /* at least 0 */
} cm_deal_outcomes;

CM_MUST_CHECK cm_status cm_find_deal_outcomes(cm_context *ctx, const cm_stored_tail *tail,
                                              const cm_portfolio *deal, cm_deal_outcomes *result);

#endif
