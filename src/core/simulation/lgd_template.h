/*
 * Random LGDs for a tile of scenarios, once for each vector path. It follows dense_template.h.
 *
 * The scenarios in which a loan defaults are packed into vectors, so that a vector has one law and
 * looks its pieces up by a permutation. A batch of vectors takes each step together, in a short
 * loop whose rounds the processor overlaps. The operations are those of cm_draw_lgd, in the same
 * order and with none fused, so the results are the same to the last bit.
 */
#include "core/simulation/random_lgd.h"

enum { FULL_BATCH = 32, BATCH_ROOM = FULL_BATCH + CM_TILE / WIDTH, MOST_VECTOR_PIECES = 128 };

/* Some defaults of one loan. */
typedef struct {
    const cm_loan_lgd *own;
    double ticks_per_lgd;
    int first;           /* in the batch */
    int count;           /* from there on, of which it holds WIDTH at most */
    uint32_t exceptions; /* a bit for each default that is beyond a table */
} lgd_vector;

/* Defaults lie end to end, so a vector's spare places overlap the next one's, which is later. */
typedef struct {
    floats draws[BATCH_ROOM];
    floats values[BATCH_ROOM]; /* the factors' part of the deviates, then the deviates, then the
                                  LGDs */
    lgd_vector vectors[BATCH_ROOM + 1];
    int32_t lanes[(BATCH_ROOM + 1) * WIDTH];   /* [default] */
    double excesses[(BATCH_ROOM + 1) * WIDTH]; /* [default], in ticks */
    int vector_count;
    int default_count;
} lgd_batch;

INLINE void pack_defaults(const cm_loan_lgd *own, const cm_loan_defaults *defaults,
                          double ticks_per_unit, lgd_batch *batch)
{
    int first = batch->default_count;
    int end = first;
    UNROLLED for (int word = 0; word < CM_TILE / 64; word++)
    {
        end += list_bits(defaults->lanes.words[word], word * 64, batch->lanes + end);
    }
    batch->default_count = end;
    lgd_vector vector = {own, defaults->share * own->ead * ticks_per_unit, first, end - first, 0};
    /* A spare vector is written too, which saves a branch that is hard to predict. */
    lgd_vector *next = batch->vectors + batch->vector_count;
    batch->vector_count += (vector.count + WIDTH - 1) / WIDTH;
    do {
        for (int i = 0; i < 2; i++, vector.first += WIDTH, vector.count -= WIDTH)
            *next++ = vector;
    } while (vector.count > 0);
}

/* Entries are looked up in each of eight tables, `stride` apart. */
INLINE floats polynomial_at(const float *terms, int stride, int size, integers piece, floats s)
{
    floats c[CM_BETA_TERMS];
    UNROLLED for (int i = 0; i < CM_BETA_TERMS; i++)
    {
        c[i] = (floats)look_up(terms + i * stride, size, piece);
    }
    return CM_EIGHT_TERMS(c, s);
}

/* Returns the own draws, as signed floats. `tied` gets the factors' part of the deviates. */
INLINE floats gather_draws(const cm_tile *tile, const cm_loan_lgd *own, const int32_t *listed,
                           floats *tied)
{
    integers lanes;
    naturals bits;
    memcpy(&lanes, listed, sizeof lanes);
    CM_LEADING_BITS(bits, (naturals)look_up(tile->key_halves[0], CM_TILE, lanes),
                    (naturals)look_up(tile->key_halves[1], CM_TILE, lanes), own->key);
    floats sum = {0};
    for (int k = 0; k < own->loadings.count; k++)
        sum += (floats)look_up(tile->factors + own->loadings.factors[k] * CM_TILE, CM_TILE, lanes) *
               cm_lgd_loading(own, k);
    *tied = sum;
    return __builtin_convertvector((integers)bits, floats);
}

INLINE floats look_up_normals(const cm_normal_octaves *normals, floats draws, uint32_t *exceptions)
{
    integers real = (integers)draws;
    floats s = (floats)((real & 0x007FFFFF) | 0x3F800000) - 1.5F;
    floats normal = polynomial_at(normals->terms, CM_OCTAVES, CM_OCTAVES, real >> 23, s);
    *exceptions = sign_bits((integers)((floats)(real & INT32_MAX) - CM_LEAST_OCTAVE));
    return (floats)((integers)normal ^ (real & INT32_MIN));
}

INLINE integers clamp(integers values, int32_t most)
{
    return least_integer(values & ~(values >> 31), (integers){0} + most);
}

INLINE floats look_up_lgds(const cm_beta_table *law, floats deviates, uint32_t *exceptions)
{
    if (law->piece_count == 0 || law->piece_count > MOST_VECTOR_PIECES) {
        *exceptions = UINT32_MAX;
        return (floats){0};
    }
    integers is_within = (floats)((integers)deviates & INT32_MAX) < CM_BETA_REACH;
    *exceptions |= sign_bits(~is_within);
    floats place = (floats)((integers)deviates & is_within) * law->pieces_per_unit;
    integers whole =
        __builtin_convertvector(place + CM_MOST_BETA_PIECES, integers) - CM_MOST_BETA_PIECES;
    floats s = place - (__builtin_convertvector(whole, floats) + 0.5F);
    integers piece = clamp(whole + law->zero_piece, law->piece_count - 1);
    /* The widest vectors look up 32 entries at once, which saves a branch that is hard to predict.
     */
    int count = law->piece_count;
    floats lgds = WIDTH < 16 && count <= 16 ? polynomial_at(law->terms, count, 16, piece, s)
                  : count <= 32             ? polynomial_at(law->terms, count, 32, piece, s)
                  : count <= 64             ? polynomial_at(law->terms, count, 64, piece, s)
                                : polynomial_at(law->terms, count, MOST_VECTOR_PIECES, piece, s);
    /* Floats from 0 to 1 sort as their bits do. */
    return (floats)clamp((integers)lgds, 0x3F800000);
}

TARGET __attribute__((noinline)) static void draw_exceptions(const cm_random_lgds *lgds,
                                                             const cm_tile *tile,
                                                             const lgd_vector *vector,
                                                             lgd_batch *batch)
{
    const cm_loan_lgd *own = vector->own;
    for (int i = 0; i < vector->count && i < WIDTH; i++)
        if (vector->exceptions >> i & 1) {
            const cm_scenario *scenario = &tile->scenarios[batch->lanes[vector->first + i]];
            batch->excesses[vector->first + i] =
                (cm_draw_lgd(lgds, (int)(own - lgds->loans), 0, scenario) - own->mean) *
                vector->ticks_per_lgd;
        }
}

INLINE void add_batch(const cm_random_lgds *lgds, const cm_tile *tile, lgd_batch *batch,
                      int64_t *ticks)
{
    int vector_count = batch->vector_count;
    lgd_vector *vectors = batch->vectors;
    for (int v = 0; v < vector_count; v++)
        batch->draws[v] =
            gather_draws(tile, vectors[v].own, batch->lanes + vectors[v].first, &batch->values[v]);
    for (int v = 0; v < vector_count; v++)
        batch->values[v] +=
            look_up_normals(lgds->normals, batch->draws[v], &vectors[v].exceptions) *
            vectors[v].own->own_weight;
    for (int v = 0; v < vector_count; v++)
        batch->values[v] = look_up_lgds(&lgds->laws[vectors[v].own->law], batch->values[v],
                                        &vectors[v].exceptions);
    for (int v = 0; v < vector_count; v++) {
        double mean = vectors[v].own->mean, scale = vectors[v].ticks_per_lgd;
        const float *drawn = (const float *)&batch->values[v];
        double *excesses = batch->excesses + vectors[v].first;
#pragma omp simd
        for (int i = 0; i < WIDTH; i++)
            excesses[i] = (drawn[i] - mean) * scale;
        if (__builtin_expect(vectors[v].exceptions != 0, 0))
            draw_exceptions(lgds, tile, &vectors[v], batch);
    }
#pragma GCC unroll 4
    for (int i = 0; i < batch->default_count; i++)
        ticks[batch->lanes[i]] += cm_ticks(1, batch->excesses[i]);
    batch->default_count = batch->vector_count = 0;
}

/* A loan leads to its law, and that to its pieces: three waits for memory, unless begun early. */
INLINE void fetch_ahead(const cm_random_lgds *lgds, const cm_loan_defaults *list, int left)
{
    enum { LEAD = 4, FLOATS_IN_LINE = 16 };
    if (left > 2 * LEAD) {
        __builtin_prefetch(&lgds->loans[list[2 * LEAD].loan]);
        __builtin_prefetch(&lgds->loans[list[2 * LEAD].loan].ead);
    }
    if (left > LEAD && lgds->loans[list[LEAD].loan].law >= 0) {
        const cm_loan_lgd *own = &lgds->loans[list[LEAD].loan];
        __builtin_prefetch(own->loadings.weights);
        __builtin_prefetch(own->loadings.factors);
        __builtin_prefetch(&lgds->laws[own->law]);
    }
    /* Most laws have 12 to 24 pieces. A fixed number of lines saves a branch. */
    const float *terms = lgds->laws[lgds->loans[list->loan].law].terms;
    UNROLLED for (int line = 0; line < 8 && terms != NULL; line++)
    {
        __builtin_prefetch(terms + line * FLOATS_IN_LINE);
    }
}

TARGET static void add_excess_losses(const cm_random_lgds *lgds, const cm_loan_defaults *list,
                                     int count, const cm_tile *tile, double ticks_per_unit,
                                     int64_t *ticks)
{
    /* Spare places are computed too, so they start as lanes. */
    lgd_batch batch;
    memset(batch.lanes, 0, sizeof batch.lanes);
    batch.default_count = batch.vector_count = 0;
    for (int i = 0; i < count; i++) {
        const cm_loan_lgd *own = &lgds->loans[list[i].loan];
        if (own->law >= 0) {
            fetch_ahead(lgds, list + i, count - i);
            pack_defaults(own, &list[i], ticks_per_unit, &batch);
        }
        if (batch.vector_count >= FULL_BATCH || i + 1 == count)
            add_batch(lgds, tile, &batch, ticks);
    }
}
