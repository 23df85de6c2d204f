/*
 * The borrowers of a pool are independent given the factors, so their numbers in each state are
 * multinomial. That is drawn exactly as a chain of binomials, each in constant time
 * (Kachitvichyanukul and Schmeiser, 1988). Everything here is safe on any thread.
 */
#ifndef CM_SIMULATION_POOLS_H
#define CM_SIMULATION_POOLS_H

#include "core/book/links.h"
#include "core/simulation/random_lgd.h"

/* A loan's own stream in a scenario, which is the same in any book. */
cm_random cm_pool_stream(const cm_book *book, int loan, const cm_scenario *scenario);

/* Adds `borrowers` to counts[state], by probabilities[state] that add up to 1. */
void cm_spread_borrowers(cm_random *random, int32_t borrowers, const double *probabilities,
                         int states, int32_t *counts);

/* Adds all of a pool to counts[state], where its borrowers may be tilted. */
void cm_spread_pool(const cm_book *book, const cm_linked_loan *link, const cm_scenario *scenario,
                    int32_t *counts);

/* Thresholds count an exit as staying. This moves those who left `from` by one to their exits. */
void cm_spread_exits(cm_random *random, const cm_book *book, const cm_matrix *migration,
                     cm_position from, int32_t *counts);

/* The sum of LGD less its mean over the borrowers numbered from `first` up to `end`. */
double cm_pool_lgd_excess(const cm_random_lgds *lgds, const cm_linked_loan *link, int32_t first,
                          int32_t end, const cm_scenario *scenario);

/* A sort key that brings together the loans that need the same parties. */
static inline uint64_t cm_party_order(const cm_linked_loan *link)
{
    return (uint64_t)(link->guarantor + 1) << 32 | (uint64_t)(link->parent + 1);
}

/* Of one linked loan in one scenario or period, at worst. */
double cm_linked_nanoseconds(const cm_random_lgds *lgds, const cm_linked_loan *link);

#endif
