/*
 * Beta-distributed LGDs. With a correlation c, an LGD is the beta quantile at the probability of
 * sqrt(1 - c) e - sqrt(c) y, for its obligor's factor y and a normal e of its own (Tasche, 2004).
 */
#ifndef CM_SIMULATION_RANDOM_LGD_H
#define CM_SIMULATION_RANDOM_LGD_H

#include "core/numeric/beta_table.h"
#include "core/simulation/dense.h"

typedef struct {
    int32_t law;          /* or -1 for a fixed LGD */
    float own_weight;     /* of its own normal */
    uint64_t key;         /* the address of that normal */
    double factor_weight; /* of its loadings times the factors */
    cm_loadings loadings;
    double mean;
    double ead; /* negative for a short position */
    double deviation;
} cm_loan_lgd;

/* Of its kth factor, in the normal deviate at which the LGD is the quantile. */
static inline float cm_lgd_loading(const cm_loan_lgd *own, int k)
{
    return (float)(own->factor_weight * own->loadings.weights[k]);
}

/* The normal quantile within 4e-7, by the octave of a draw and in powers of its mantissa less 1.5.
 */
typedef struct {
    _Alignas(64) float terms[CM_BETA_TERMS * CM_OCTAVES];
} cm_normal_octaves;

typedef struct cm_random_lgds {
    const cm_book *book;
    cm_loan_lgd *loans; /* NULL if every LGD is fixed */
    cm_beta_table *laws;
    cm_normal_octaves *normals;
    double worst_nanoseconds; /* of one draw */
} cm_random_lgds;

CM_MUST_CHECK cm_status cm_random_lgds_create(cm_context *ctx, const cm_book *book,
                                              cm_random_lgds *lgds);

/* The LGD of a loan that defaults in the scenario. `borrower` is 0, except within a pool. */
double cm_draw_lgd(const cm_random_lgds *lgds, int loan, int borrower, const cm_scenario *scenario);

/* What it then loses beyond what its mean LGD would have. */
static inline double cm_excess_loss(const cm_random_lgds *lgds, int loan,
                                    const cm_scenario *scenario)
{
    const cm_loan_lgd *own = &lgds->loans[loan];
    return own->ead * (cm_draw_lgd(lgds, loan, 0, scenario) - own->mean);
}

/* A loan, and the scenarios of a tile in which it defaults. */
typedef struct cm_loan_defaults {
    int32_t loan;
    double share; /* of its EAD that is owed */
    cm_tile_mask lanes;
} cm_loan_defaults;

#endif
