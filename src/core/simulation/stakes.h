/*
 * What each asset value of a book puts at stake, as near as aiming needs. There is a stake for each
 * loan, then one for each guarantor or parent outside the book. A parent's default costs its group.
 * A guaranteed loss is laid on the default of either party, times the other's PD in a bad year.
 */
#ifndef CM_SIMULATION_STAKES_H
#define CM_SIMULATION_STAKES_H

#include "core/book/book.h"

/* The borrowers of a larger pool are never tilted. */
enum { CM_MAX_TILTED_POOL = 256 };

/* A loss that needs two defaults. */
typedef struct {
    int32_t obligors[2];
    double loss;
    double laid[2]; /* on each */
} cm_joint_stake;

/* With the sign of the position. All 0 for a fixed LGD. */
typedef struct {
    float exposure;
    float mean;
    float deviation;
    uint64_t key; /* of its draw */
} cm_random_loss;

/* Amounts are in units of `unit`, so that their cubes stay in range. */
typedef struct {
    const cm_book *book;
    int count;
    double unit;
    double *sizes;     /* [obligor]: the largest change of one borrower's loss, with its sign */
    double *reach;     /* [obligor]: the size of that and of its joint stakes, or 0 if it cannot be
                          tilted */
    double *inherited; /* [stake]: further loss on default; NULL without links */
    cm_random_loss *random_losses; /* [stake], or NULL */
    int joint_count;
    cm_joint_stake *joint;
} cm_stakes;

CM_MUST_CHECK cm_status cm_stakes_create(cm_context *ctx, const cm_book *book, cm_stakes *stakes);

typedef struct {
    const cm_book *book; /* that holds its profile */
    int profile;
    int obligor; /* its first stake */
    uint64_t key;
} cm_stake;

cm_stake cm_stake_of(const cm_stakes *stakes, int index);

/* 1, except for a pool. */
int cm_stake_borrowers(const cm_stakes *stakes, int index);

/* Fills its loss in each state less that in the base state, and returns the largest in size. */
double cm_stake_losses(const cm_stakes *stakes, int index, double *losses);

#endif
