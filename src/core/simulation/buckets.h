/*
 * Obligors sorted into buckets, each with the kernel that suits it. In a scenario most members of a
 * bucket end in its base state, and only the others are listed. Such a move is a cell:
 * slot * size + member, where the slots are the states but the base, best first.
 */
#ifndef CM_SIMULATION_BUCKETS_H
#define CM_SIMULATION_BUCKETS_H

#include "core/simulation/drawer.h"
#include "core/simulation/grouping.h"

enum { CM_MAX_BUCKET_SIZE = 8192, CM_DENSE_BUCKET_SIZE = 256 };

/* How a loan must be drawn. */
typedef enum { CM_ANY_WAY, CM_BY_ADDRESS, CM_BY_DRAWER } cm_draw_way;

typedef struct {
    double threshold;
    double loading;
} cm_thinned_member;

typedef struct {
    cm_bucket_kind kind;
    int first_member;
    int size;
    int base;
    int profile;            /* of every member if the bucket is uniform, else of one of them */
    bool has_several_loans; /* for some member */
    int64_t *cell_losses;   /* in ticks, beyond the loss in the base state; not if it is dense */
    union {
        struct {
            cm_thinned_member *thinned;
            int factor;
            double largest_threshold;
            double loading_range[2];
        };
        cm_dense_set dense;
        int32_t *drawer_places; /* [member]: its place among the drawer's loans */
    };
} cm_bucket;

/* A run of buckets that one thread takes at once. Skipping has a random stream for each. */
typedef struct {
    int first_bucket;
    int end_bucket;
    bool has_skipping;
    const cm_drawer *drawer; /* of all its buckets, or NULL */
    cm_dense_set watched;
} cm_chunk;

typedef struct {
    int bucket_count;
    cm_bucket *buckets;
    int kind_counts[CM_BUCKET_KINDS];
    int chunk_count;
    cm_chunk *chunks;
    int largest_chunk;    /* in loans */
    double slowest_chunk; /* in nanoseconds for one scenario, at worst and without random LGDs */
    int member_count;
    int32_t *first_loans; /* [member], and one more: places in `loans` */
    int32_t *loans;
    int64_t base_loss; /* in ticks, if every obligor ends in its base state */
} cm_buckets;

typedef struct {
    uint8_t *ways; /* [loan] */
    int drawer_count;
    cm_drawer *drawers;
    bool is_tail_sampled; /* then more obligors move, and skipping gains less */
} cm_draw_plan;

CM_MUST_CHECK cm_status cm_buckets_create(cm_context *ctx, const cm_book *book,
                                          const cm_draw_plan *plan, cm_buckets *result);

static inline int cm_slot_state(const cm_bucket *bucket, int slot)
{
    return slot + (slot >= bucket->base);
}

/* For a state other than the base. */
static inline int32_t cm_cell_of(const cm_bucket *bucket, int member, int state)
{
    return (state - (state > bucket->base)) * bucket->size + member;
}

static inline int64_t cm_cells_loss(const cm_bucket *bucket, const int32_t *cells, int count)
{
    int64_t sum = 0;
    for (int i = 0; i < count; i++)
        sum += bucket->cell_losses[cells[i]];
    return sum;
}

/* The loans of a member are loans[0] to loans[count - 1]. */
typedef struct {
    int state;
    int count;
    const int32_t *loans;
} cm_move;

static inline cm_move cm_move_of(const cm_buckets *all, const cm_bucket *bucket, int32_t cell)
{
    int slot = cell < bucket->size ? 0 : (int)((uint32_t)cell / (uint32_t)bucket->size);
    const int32_t *first = all->first_loans + bucket->first_member + (cell - slot * bucket->size);
    return (cm_move){cm_slot_state(bucket, slot), first[1] - first[0], all->loans + first[0]};
}

#endif
