/*
 * The part of a simulated change that is only the luck of the loans that differ. For a function f
 * of the book's loss, a loan's loss X moves f by about X k(R), where R is the loss of the book
 * without its unit, and k is the slope of f over the loan's step of the unit's loss: an obligor's
 * loans default in the order of their PDs. So the sum over those loans of
 *
 *     (X - E(X | factors)) k(R),
 *
 * added for the later book and taken off for the earlier, has mean 0 and follows the noise: a
 * control variate. For one new loan with a fixed LGD it leaves exactly the conditional expectation.
 */
#ifndef CM_ALLOCATION_CHANGE_NOISE_H
#define CM_ALLOCATION_CHANGE_NOISE_H

#include "core/allocation/conditioning.h"
#include "core/measures/risk.h"

typedef struct {
    const cm_units *units;
    const cm_distribution *before;
    const cm_samples *after;
    double cuts[CM_RAMPS];
    bool wants_mean;
} cm_change_plan;

/* Each group's part of a mean over the scenarios. */
typedef struct {
    double excesses[CM_RAMPS][CM_GROUPS]; /* f is the excess over a cut */
    double mean[CM_GROUPS];               /* f is the loss; all 0 unless it is wanted */
    double square[CM_GROUPS]; /* f is the squared deviation; all 0 if many loans differ */
} cm_change_noise;

CM_MUST_CHECK cm_status cm_find_change_noise(cm_context *ctx, const cm_change_plan *plan,
                                             cm_change_noise *noise);

#endif
