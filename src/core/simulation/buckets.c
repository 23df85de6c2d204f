/*
 * A member is an obligor whose loans all end in one state, or one loan of any other. Members are
 * sorted into groups, groups are cut into buckets that fit the caches, and runs of buckets make the
 * chunks that threads take.
 */
#include "core/simulation/buckets.h"

#include "core/base/assert.h"

enum {
    /* Sizes at which the busy part of a bucket's losses stays in the nearest caches. */
    MIGRATION_BUCKET_SIZE = 4096,
    /* A chunk is small enough that a whole tile of scenarios ends well before a cancel is due. */
    CHUNK_NANOSECONDS = 75000,
    CHUNK_LOANS = 65536,
    SLOW_CHUNK_LOANS = 1024
};

/* A drawer has a group for each base state, after the kernels' groups. */
typedef struct {
    const cm_book *book;
    const cm_draw_plan *plan;
    int32_t *leaders; /* [loan]: the first loan of its member */
    int32_t *places;  /* [loan]: a leader's group, and later every loan's member */
    cm_group *groups;
    int group_count;
} layout;

/* If one loan of an obligor is not free to skip, the others must follow the same draw. */
static cm_status find_leaders(cm_context *ctx, layout *l, bool *is_addressed)
{
    const cm_book *book = l->book;
    for (int i = 0; i < book->portfolio->count; i++)
        is_addressed[book->loan_leaders[i]] |= l->plan->ways[i] != CM_ANY_WAY || book->is_mixed[i];
    for (int i = 0; i < book->portfolio->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        int leader = cm_moves_with(book, i);
        bool is_alone = l->plan->ways[i] == CM_BY_DRAWER || l->plan->ways[leader] == CM_BY_DRAWER;
        l->leaders[i] = is_alone ? i : leader;
        is_addressed[i] = is_addressed[book->loan_leaders[i]];
    }
    return CM_OK;
}

static void group_drawers(layout *l)
{
    const cm_book *book = l->book;
    for (int d = 0; d < l->plan->drawer_count; d++) {
        const cm_drawer *drawer = &l->plan->drawers[d];
        for (int i = 0; i < drawer->loan_count; i++)
            l->places[drawer->loans[i]] =
                l->group_count + cm_base_state(book, book->loan_profiles[drawer->loans[i]]);
        for (int base = 0; base < book->states - 1; base++)
            l->groups[l->group_count++] = (cm_group){CM_DRAWER_BUCKET, base, 0};
    }
}

static cm_status find_groups(cm_context *ctx, layout *l)
{
    const cm_book *book = l->book;
    int loan_count = book->portfolio->count;
    cm_mark mark = cm_memory_mark(ctx);
    bool *is_addressed;
    int32_t *obligors;
    int32_t *profile_groups;
    CM_NEW(ctx, is_addressed, loan_count);
    CM_NEW(ctx, obligors, book->profile_count);
    CM_NEW(ctx, profile_groups, book->profile_count);
    CM_TRY(find_leaders(ctx, l, is_addressed));
    for (int i = 0; i < loan_count; i++)
        obligors[book->loan_profiles[i]] += l->leaders[i] == i && !is_addressed[i];
    CM_TRY(cm_group_profiles(ctx, book, obligors, l->plan->is_tail_sampled, profile_groups,
                             l->groups, &l->group_count));
    for (int i = 0; i < loan_count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        int profile = book->loan_profiles[i];
        l->places[i] = is_addressed[i] ? cm_base_state(book, profile) : profile_groups[profile];
    }
    group_drawers(l);
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}

/* Members follow the order of the groups, and within a group the order of the loans. */
static cm_status number_members(cm_context *ctx, layout *l, cm_buckets *all)
{
    int loan_count = l->book->portfolio->count;
    int32_t *next_member;
    CM_NEW(ctx, next_member, l->group_count);
    for (int i = 0; i < loan_count; i++)
        l->groups[l->places[i]].size += l->leaders[i] == i;
    for (int g = 0; g < l->group_count; g++) {
        next_member[g] = all->member_count;
        all->member_count += l->groups[g].size;
    }
    CM_NEW(ctx, all->first_loans, all->member_count + 2);
    CM_NEW(ctx, all->loans, loan_count);
    for (int i = 0; i < loan_count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        l->places[i] = l->leaders[i] == i ? next_member[l->places[i]]++ : l->places[l->leaders[i]];
        all->first_loans[l->places[i] + 2]++;
    }
    for (int i = 0; i < all->member_count; i++)
        all->first_loans[i + 2] += all->first_loans[i + 1];
    for (int i = 0; i < loan_count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        all->loans[all->first_loans[l->places[i] + 1]++] = i;
    }
    return CM_OK;
}

static int first_loan_of(const cm_buckets *all, int member)
{
    return all->loans[all->first_loans[member]];
}

static int loans_in(const cm_buckets *all, int first_member, int size)
{
    return all->first_loans[first_member + size] - all->first_loans[first_member];
}

static int chunk_loans(const cm_book *book)
{
    return book->has_random_lgd ? SLOW_CHUNK_LOANS : CHUNK_LOANS;
}

/* Cuts each group into buckets. With no `buckets` yet it only counts them. */
static void cut_groups(const layout *l, cm_buckets *all)
{
    const cm_book *book = l->book;
    all->bucket_count = 0;
    for (int g = 0, member = 0; g < l->group_count; g++) {
        const cm_group *group = &l->groups[g];
        int largest = group->kind == CM_DENSE_BUCKET ? CM_DENSE_BUCKET_SIZE
                      : book->states > 2             ? MIGRATION_BUCKET_SIZE
                                                     : CM_MAX_BUCKET_SIZE;
        for (int left = group->size; left > 0;) {
            int pieces = (left + largest - 1) / largest;
            int size = (left + pieces - 1) / pieces;
            while (size > 1 && loans_in(all, member, size) > chunk_loans(book))
                size /= 2;
            if (all->buckets != NULL)
                all->buckets[all->bucket_count] = (cm_bucket){
                    .kind = group->kind,
                    .first_member = member,
                    .size = size,
                    .base = group->base,
                    .profile = book->loan_profiles[first_loan_of(all, member + size / 2)],
                    .has_several_loans = loans_in(all, member, size) > size};
            all->bucket_count++;
            member += size;
            left -= size;
        }
    }
}

/* Fills ticks[state], beyond the loss in the base state, which it adds to the whole book's. */
static void sum_member(const cm_book *book, cm_buckets *all, const cm_bucket *bucket, int member,
                       int64_t *ticks)
{
    cm_move move = cm_move_of(all, bucket, member);
    for (int i = 0; i < move.count; i++) {
        const double *losses = cm_loan_losses(book, move.loans[i]);
        int64_t at_base = cm_ticks(book->ticks_per_unit, losses[bucket->base]);
        all->base_loss += at_base;
        for (int j = 0; j < book->states; j++)
            ticks[j] = (i > 0 ? ticks[j] : 0) + cm_ticks(book->ticks_per_unit, losses[j]) - at_base;
    }
}

static cm_status fill_cell_losses(cm_context *ctx, const cm_book *book, cm_buckets *all,
                                  cm_bucket *bucket)
{
    int slots = book->states - 1;
    int64_t ticks[CM_MAX_MODEL_STATES] = {0};
    CM_NEW(ctx, bucket->cell_losses, (size_t)bucket->size * (size_t)slots + 1);
    bucket->cell_losses++; /* past the 0 that spare lanes read */
    for (int member = 0; member < bucket->size; member++) {
        sum_member(book, all, bucket, member, ticks);
        for (int slot = 0; slot < slots; slot++)
            bucket->cell_losses[slot * bucket->size + member] = ticks[cm_slot_state(bucket, slot)];
    }
    return CM_OK;
}

static cm_status fill_thinned(cm_context *ctx, const cm_book *book, const cm_buckets *all,
                              cm_bucket *bucket)
{
    CM_NEW(ctx, bucket->thinned, bucket->size);
    bucket->factor = cm_profile_loadings(book, bucket->profile).factors[0];
    bucket->largest_threshold = bucket->loading_range[1] = -INFINITY;
    bucket->loading_range[0] = INFINITY;
    for (int member = 0; member < bucket->size; member++) {
        int profile = book->loan_profiles[first_loan_of(all, bucket->first_member + member)];
        cm_loadings loadings = cm_profile_loadings(book, profile);
        CM_ASSERT(loadings.count == 1 && loadings.factors[0] == bucket->factor);
        cm_thinned_member own = {cm_profile_thresholds(book, profile)[0], loadings.weights[0]};
        bucket->thinned[member] = own;
        bucket->largest_threshold = fmax(bucket->largest_threshold, own.threshold);
        bucket->loading_range[0] = fmin(bucket->loading_range[0], own.loading);
        bucket->loading_range[1] = fmax(bucket->loading_range[1], own.loading);
    }
    return CM_OK;
}

/* The dense groups come first. One set for all their members can lie in large pages. */
static cm_status gather_dense(cm_context *ctx, const layout *l, const cm_buckets *all,
                              cm_dense_set *set)
{
    const cm_book *book = l->book;
    int count = 0;
    for (int base = 0; base < book->states - 1; base++)
        count += l->groups[base].size;
    cm_dense_member *members;
    CM_NEW(ctx, members, count);
    for (int i = 0; i < count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        int loan = first_loan_of(all, i);
        members[i] = (cm_dense_member){book, book->obligor_keys[loan], book->loan_profiles[loan],
                                       loans_in(all, i, 1)};
    }
    CM_TRY(cm_dense_set_create(ctx, members, count, book->states, set));
    CM_NEW(ctx, set->losses, (2 * (size_t)count << set->levels) + CM_TABLE_PADDING);
    return CM_OK;
}

static void fill_dense(const cm_book *book, cm_dense_set set, cm_buckets *all, cm_bucket *bucket)
{
    size_t first = (size_t)bucket->first_member;
    CM_ASSERT(bucket->first_member + bucket->size <= set.count);
    set.count = bucket->size;
    set.members += first;
    set.terms += first;
    set.thresholds += first << set.levels;
    set.losses += 2 * first << set.levels;
    bucket->dense = set;
    int64_t ticks[CM_MAX_MODEL_STATES] = {0};
    for (int member = 0; member < bucket->size; member++) {
        sum_member(book, all, bucket, member, ticks);
        for (int j = 0; j < book->states; j++)
            cm_split_ticks(ticks[j], set.levels, set.losses + (2 * member << set.levels) + j);
    }
}

/* Roughly, if every member moves. It is no measurement, since chunks decide the draws. */
static int bucket_nanoseconds(const cm_book *book, const cm_buckets *all, const cm_bucket *bucket)
{
    if (bucket->kind != CM_DENSE_BUCKET)
        return loans_in(all, bucket->first_member, bucket->size) *
               (bucket->kind == CM_THINNED_BUCKET ? 2 : 1 + book->states / 16);
    return bucket->size * (7 + bucket->dense.levels) +
           (bucket->dense.terms[bucket->size].first_loading -
            bucket->dense.terms[0].first_loading) /
               4;
}

static void note_chunk(cm_buckets *all, int loans, double nanoseconds)
{
    all->largest_chunk = loans > all->largest_chunk ? loans : all->largest_chunk;
    all->slowest_chunk = fmax(all->slowest_chunk, nanoseconds);
}

static void cut_kernel_chunks(const cm_book *book, cm_buckets *all)
{
    int count = all->bucket_count - all->kind_counts[CM_DRAWER_BUCKET];
    for (int i = 0, loans = 0, nanoseconds = 0; i < count; i++) {
        const cm_bucket *bucket = &all->buckets[i];
        int more = loans_in(all, bucket->first_member, bucket->size);
        int longer = bucket_nanoseconds(book, all, bucket);
        if (i == 0 || loans + more > chunk_loans(book) ||
            nanoseconds + longer > CHUNK_NANOSECONDS) {
            all->chunks[all->chunk_count++].first_bucket = i;
            loans = nanoseconds = 0;
        }
        all->chunks[all->chunk_count - 1].end_bucket = i + 1;
        all->chunks[all->chunk_count - 1].has_skipping |= bucket->kind != CM_DENSE_BUCKET;
        note_chunk(all, loans += more, nanoseconds += longer);
    }
}

/* The drawer's buckets come next. `places` is free for use. */
static cm_status add_drawer_chunk(cm_context *ctx, const layout *l, const cm_drawer *drawer,
                                  cm_buckets *all)
{
    int next = all->chunk_count > 0 ? all->chunks[all->chunk_count - 1].end_bucket : 0;
    cm_chunk *chunk = &all->chunks[all->chunk_count++];
    *chunk = (cm_chunk){.first_bucket = next, .end_bucket = next, .drawer = drawer};
    for (int i = 0; i < drawer->loan_count; i++)
        l->places[drawer->loans[i]] = i;
    for (int left = drawer->loan_count; left > 0;) {
        cm_bucket *bucket = &all->buckets[chunk->end_bucket++];
        CM_ASSERT(bucket->kind == CM_DRAWER_BUCKET);
        CM_NEW(ctx, bucket->drawer_places, bucket->size);
        for (int member = 0; member < bucket->size; member++)
            bucket->drawer_places[member] =
                l->places[first_loan_of(all, bucket->first_member + member)];
        left -= bucket->size;
    }
    CM_TRY(cm_dense_set_create(ctx, drawer->watched, drawer->watched_count, l->book->states,
                               &chunk->watched));
    note_chunk(all, drawer->loan_count,
               drawer->nanoseconds + 5.0 * (drawer->loan_count + drawer->watched_count));
    return cm_check_stop(ctx);
}

static cm_status fill_buckets(cm_context *ctx, const layout *l, cm_buckets *all)
{
    cm_dense_set dense;
    CM_TRY(gather_dense(ctx, l, all, &dense));
    for (cm_bucket *bucket = all->buckets; bucket < all->buckets + all->bucket_count; bucket++) {
        CM_TRY(cm_check_stop(ctx));
        all->kind_counts[bucket->kind]++;
        if (bucket->kind == CM_DENSE_BUCKET)
            fill_dense(l->book, dense, all, bucket);
        else
            CM_TRY(fill_cell_losses(ctx, l->book, all, bucket));
        if (bucket->kind == CM_THINNED_BUCKET)
            CM_TRY(fill_thinned(ctx, l->book, all, bucket));
    }
    return CM_OK;
}

cm_status cm_buckets_create(cm_context *ctx, const cm_book *book, const cm_draw_plan *plan,
                            cm_buckets *result)
{
    *result = (cm_buckets){0};
    layout l = {.book = book, .plan = plan};
    CM_NEW(ctx, l.leaders, book->portfolio->count);
    CM_NEW(ctx, l.places, book->portfolio->count);
    CM_NEW(ctx, l.groups, book->profile_count + (1 + plan->drawer_count) * book->states);
    CM_TRY(find_groups(ctx, &l));
    CM_TRY(number_members(ctx, &l, result));
    cut_groups(&l, result);
    CM_NEW(ctx, result->buckets, result->bucket_count);
    cut_groups(&l, result);
    CM_TRY(fill_buckets(ctx, &l, result));
    CM_NEW(ctx, result->chunks, result->bucket_count + plan->drawer_count);
    cut_kernel_chunks(book, result);
    for (int d = 0; d < plan->drawer_count; d++)
        CM_TRY(add_drawer_chunk(ctx, &l, &plan->drawers[d], result));
    return CM_OK;
}
