/*
 * cm_beta_at_normal within 2e-7, from polynomial pieces. A table takes a few microseconds and
 * about 400 bytes, so every loan can have a law of its own.
 */
#ifndef CM_NUMERIC_BETA_TABLE_H
#define CM_NUMERIC_BETA_TABLE_H

#include "core/base/context.h"
#include "core/numeric/beta_quantile.h"

enum {
    CM_BETA_REACH = 6,    /* the tables serve deviates up to this size */
    CM_BETA_TERMS = 8,    /* of a piece */
    CM_BETA_SERIES = 18,  /* terms of the series that pieces are made from */
    CM_BETA_PADDING = 64, /* floats that can be read after any term */
    CM_MOST_BETA_PIECES = 2 * CM_BETA_REACH * 64
};

/* In powers of the distance from its middle, in widths of a piece. */
typedef struct {
    float terms[CM_BETA_TERMS];
} cm_beta_piece;

/* Where the quantile is 0 or 1, the first or the last piece stands for all beyond it. */
typedef struct {
    const float *terms;    /* [term][piece] */
    int piece_count;       /* 0 if the law is all but two atoms, and too steep */
    int zero_piece;        /* which starts at the deviate 0 */
    float pieces_per_unit; /* a power of two */
    cm_beta law;
} cm_beta_table;

/* What the tables of many laws share. It starts as zeros. */
typedef struct {
    double chebyshev[CM_BETA_SERIES][CM_BETA_SERIES];
    cm_beta_piece drafts[CM_MOST_BETA_PIECES];
    float *room;
    int room_left;
    int pieces_kept;
} cm_beta_tabulator;

CM_MUST_CHECK cm_status cm_beta_tabulate(cm_context *ctx, cm_beta_tabulator *tabulator, cm_beta law,
                                         cm_beta_table *table);

/* Estrin's scheme, for its short chain of dependent steps. A macro, since it serves vectors too. */
#define CM_EIGHT_TERMS(c, s)                                                                       \
    ((c)[0] + (((c)[1] * (s) + ((c)[2] + (c)[3] * (s)) * ((s) * (s))) +                            \
               (((c)[4] + (c)[5] * (s)) + ((c)[6] + (c)[7] * (s)) * ((s) * (s))) *                 \
                   (((s) * (s)) * ((s) * (s)))))

float cm_tabulated_beta(const cm_beta_table *table, float normal);

#endif
