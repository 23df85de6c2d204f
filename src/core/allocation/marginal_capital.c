/*
 * As in risk_change.c, the measures come from T(a) = (1 - a) q + E[max(L - q, 0)] at three levels.
 * The distribution with the deal is the stored one, with the probability of each of the deal's
 * outcomes moved from the book's loss to that plus the deal's. Its quantile is found anew, so a
 * deal of any size is priced.
 */
#include "core/allocation/marginal_capital.h"

#include "core/allocation/deal_expected_loss.h"

#include <math.h>

typedef struct {
    double loss;
    double probability; /* negative where some is moved away */
} point;

/* The least loss with no more than `tail` above it, or `fallback`. It reorders the points. */
static double select_quantile(point *points, size_t count, double tail, double fallback)
{
    double quantile = fallback;
    while (count > 0) {
        double pivot = points[cm_mix_bits(count) % count].loss;
        double above = 0;
        double atom = 0;
        for (size_t i = 0; i < count; i++) {
            above += points[i].loss > pivot ? points[i].probability : 0;
            atom += points[i].loss == pivot ? points[i].probability : 0;
        }
        double side = above > tail ? 1 : -1;
        if (side < 0) {
            quantile = pivot;
            tail -= above + atom;
            if (tail < 0)
                break;
        }
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            points[kept] = points[i];
            kept += side * points[i].loss > side * pivot;
        }
        count = kept;
    }
    return quantile;
}

/*
 * New memory costs more than a second pass, so points are first counted in bins, and only the bin
 * that holds the quantile is listed.
 */
enum { BINS = 512 };

typedef struct {
    double low;
    double high;
    double bins_per_unit;
    double above; /* the probability beyond `high` */
    double probabilities[BINS];
    size_t counts[BINS];
    int listed_bin;
    point *listed; /* the next free place, or NULL while counting */
} bracket;

static inline void offer(bracket *b, double loss, double probability)
{
    b->above += loss > b->high ? probability : 0;
    if (!(loss >= b->low && loss <= b->high))
        return;
    int bin = (int)((loss - b->low) * b->bins_per_unit);
    if (b->listed == NULL) {
        b->probabilities[bin] += probability;
        b->counts[bin]++;
    } else if (bin == b->listed_bin) {
        *b->listed++ = (point){loss, probability};
    }
}

static void offer_all(const cm_deal_outcomes *deal, size_t outcome_count, bracket *b)
{
    for (int slot = 0; slot < deal->table.count; slot++)
        offer(b, deal->losses[slot], deal->table.weights[slot]);
    for (const cm_deal_outcome *o = deal->outcomes; o < deal->outcomes + outcome_count; o++)
        if ((o->loss + deal->most_added >= b->low) & (o->loss + deal->least_added <= b->high)) {
            offer(b, o->loss + o->added, o->probability);
            offer(b, o->loss, -o->probability);
        }
}

/* With the deal's first `outcome_count` outcomes. It is known to lie from `low` to `high`. */
static cm_status find_quantile(cm_context *ctx, const cm_deal_outcomes *deal, size_t outcome_count,
                               double low, double high, double tail, double *quantile)
{
    bracket b = {.low = low, .high = high, .bins_per_unit = (BINS - 1) / fmax(high - low, 1e-300)};
    offer_all(deal, outcome_count, &b);
    double above = b.above, through = b.above;
    for (int bin = BINS - 1; bin >= 0; bin--) {
        if (b.counts[bin] == 0)
            continue;
        b.listed_bin = bin;
        above = through;
        through += b.probabilities[bin];
        if (through > tail)
            break;
    }
    cm_mark mark = cm_memory_mark(ctx);
    point *points;
    CM_NEW(ctx, points, b.counts[b.listed_bin]);
    b.listed = points;
    offer_all(deal, outcome_count, &b);
    *quantile = select_quantile(points, b.counts[b.listed_bin], tail - above, high);
    cm_memory_rewind(ctx, mark);
    return cm_check_stop(ctx);
}

/* max(excess + step, 0) - max(excess, 0), which keeps the digits of a small step. */
static inline double excess_change(double excess, double step)
{
    return excess > 0 ? (step > -excess ? step : -excess) : (excess + step > 0 ? excess + step : 0);
}

/* The change in T, and each group's part of it. */
static cm_status integral_change(cm_context *ctx, const cm_deal_outcomes *deal, double tail,
                                 double parts[CM_GROUPS], double *change)
{
    double least = INFINITY, most = -INFINITY;
    for (int slot = 0; slot < deal->table.count; slot++) {
        least = deal->losses[slot] < least ? deal->losses[slot] : least;
        most = deal->losses[slot] > most ? deal->losses[slot] : most;
    }
    double before, after;
    CM_TRY(find_quantile(ctx, deal, 0, least, most, tail, &before));
    CM_TRY(find_quantile(ctx, deal, deal->count, before + deal->least_added,
                         before + deal->most_added, tail, &after));

    memcpy(parts, deal->far_added, sizeof deal->far_added);
    for (int slot = 0; slot < deal->table.count; slot++)
        parts[slot % CM_GROUPS] +=
            deal->table.weights[slot] * excess_change(deal->losses[slot] - before, before - after);
    for (const cm_deal_outcome *o = deal->outcomes; o < deal->outcomes + deal->count; o++)
        parts[o->group] += o->probability * excess_change(o->loss - after, o->added);
    *change = tail * (after - before) + cm_total_of(parts);
    return CM_OK;
}

cm_status cm_price_deal(cm_context *ctx, cm_tail_source source, const cm_portfolio *deal,
                        cm_marginal_capital *result)
{
    cm_stored_tail stored;
    cm_deal_outcomes outcomes;
    CM_TRY(cm_stored_tail_open(ctx, source, &stored));
    CM_TRY(cm_find_deal_outcomes(ctx, &stored, deal, &outcomes));
    CM_TRY(cm_deal_expected_loss(ctx, &outcomes, &result->expected_loss));

    double tail = 1 - stored.header.level;
    double window = stored.header.window;
    double parts[CM_GROUPS];
    double wider, narrower, change;
    CM_TRY(integral_change(ctx, &outcomes, tail + window, parts, &wider));
    CM_TRY(integral_change(ctx, &outcomes, tail - window, parts, &narrower));
    CM_TRY(integral_change(ctx, &outcomes, tail, parts, &change));
    result->economic_capital =
        (window > 0 ? (wider - narrower) / (2 * window) : 0) - result->expected_loss;
    result->shortfall = change / tail;
    result->shortfall_error = sqrt(cm_group_variance(stored.header.group_shares, parts)) / tail;
    return CM_OK;
}
