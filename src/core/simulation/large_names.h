/*
 * Obligors so large that their own fate can make a bad year. Each one's loss is a step function of
 * its own uniform: band 0 lies below the first cut and is the worst.
 */
#ifndef CM_SIMULATION_LARGE_NAMES_H
#define CM_SIMULATION_LARGE_NAMES_H

#include "core/simulation/stakes.h"

enum {
    CM_MAX_LARGE_NAMES = 512,
    CM_MAX_CUTS = 6,
    CM_MAX_BANDS = CM_MAX_LARGE_NAMES * (CM_MAX_CUTS + 1),
    CM_EDGES_PER_UNIT = 32,
    CM_EDGE_CENTRE = 12 * CM_EDGES_PER_UNIT
};

typedef struct {
    cm_loadings loadings;
    double threshold;
    double probability; /* of lying below, whatever the factors */
    double step;        /* what is lost below and not above */
} cm_cut;

/* One obligor, or several that are alike in all of this, such as the borrowers of a pool. */
typedef struct {
    int first_key;
    int key_count;
    int first_band; /* among those of all names */
    int cut_count;
    cm_cut cuts[CM_MAX_CUTS];
    double lgd_deviation; /* of its loss in band 0 */
    double lgd_slope;     /* of that loss in the systematic part of its first cut */
    uint64_t lgd_key;     /* of the draw that adds most to the deviation */
    double lgd_key_deviation;
    double joint_loss; /* its half of what it loses together with other large names */
} cm_large_name;

/* What is lost when two names are both in band 0. */
typedef struct {
    int names[2];
    double loss;
} cm_large_pair;

typedef struct {
    uint64_t key;
    int name;
    int place; /* in `keys` */
} cm_name_entry;

typedef struct {
    int count;
    cm_large_name *names;
    uint64_t keys[CM_MAX_LARGE_NAMES];
    int entry_count;
    cm_name_entry entries[CM_MAX_LARGE_NAMES]; /* in the order of their keys */
    double below[2 * CM_EDGE_CENTRE + 1];      /* the own term's distribution, on a grid */
    int band_count;
    int pair_count;
    cm_large_pair *pairs;
} cm_large_names;

/* The least reach above which there are no more than `most` obligors. */
CM_MUST_CHECK cm_status cm_least_large_reach(cm_context *ctx, const cm_stakes *stakes, int most,
                                             double *reach);

/* The obligors whose reach is above `reach`: CM_MAX_LARGE_NAMES at most. */
CM_MUST_CHECK cm_status cm_large_names_create(cm_context *ctx, const cm_stakes *stakes,
                                              double reach, cm_large_names *names);

/* Makes the entries anew, after names have been dropped. */
void cm_index_large_names(cm_large_names *names);

/* NULL if the obligor is not among them. */
const cm_name_entry *cm_find_large_name(const cm_large_names *names, uint64_t key);

/*
 * The cut_count + 2 rising edges of its bands in a scenario, from 0 to 1. Any edges are unbiased.
 * These lie on chords of the distribution, so a band in either tail holds all of its states.
 */
static inline void cm_band_edges(const cm_large_names *names, const cm_large_name *name,
                                 const double *factors, double mixing, double *edges)
{
    double systematic = 0;
    edges[0] = 0;
    for (int i = 0; i < name->cut_count; i++) {
        const cm_cut *cut = &name->cuts[i];
        if (i == 0 || cut->loadings.weights != cut[-1].loadings.weights)
            systematic = cm_weighted_factors(cut->loadings, factors);
        double x = cut->threshold * mixing - systematic;
        double place = x * CM_EDGES_PER_UNIT + CM_EDGE_CENTRE;
        place = place > 0 ? place : 0;
        place = place < 2 * CM_EDGE_CENTRE - 1 ? place : 2 * CM_EDGE_CENTRE - 1;
        const double *knot = &names->below[(int)place];
        double below = knot[0] + (place - (int)place) * (knot[1] - knot[0]);
        edges[i + 1] = below > edges[i] ? below : edges[i];
    }
    edges[name->cut_count + 1] = 1;
}

/* Bounds on the probability that an own term is below x. */
static inline double cm_most_below(const cm_large_names *names, double x)
{
    double place = x * CM_EDGES_PER_UNIT + CM_EDGE_CENTRE + 1;
    return place < 2 * CM_EDGE_CENTRE ? names->below[place > 0 ? (int)place : 0] : 1;
}

static inline double cm_least_below(const cm_large_names *names, double x)
{
    double place = x * CM_EDGES_PER_UNIT + CM_EDGE_CENTRE;
    return place > 0 ? names->below[place < 2 * CM_EDGE_CENTRE ? (int)place : 2 * CM_EDGE_CENTRE]
                     : 0;
}

/* Beyond the loss in the last band. */
static inline double cm_band_loss(const cm_large_name *name, int band)
{
    double loss = 0;
    for (int i = band; i < name->cut_count; i++)
        loss += name->cuts[i].step;
    return loss;
}

#endif
