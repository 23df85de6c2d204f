/*
 * Loadings and thresholds are averaged in units of the whole asset value. What averaging takes from
 * a cluster's systematic variance goes to its own term, so that its probabilities are kept.
 */
#include "core/simulation/sketch.h"

#include "core/numeric/normal.h"
#include "core/simulation/clusters.h"

/* A band spans a factor of four in the probability, or in its complement. */
enum { RARE_BANDS = 24, BANDS = 32, WIDEST_MERGE = 4 };
enum { LEAST_TERM_LIMIT = 128, USUAL_TERM_LIMIT = 768, STAKES_A_TERM = 8 };
#define NEGLIGIBLE_LOADING 0.01

typedef struct {
    double weight;
    double *loadings; /* [factor] */
    cm_sketch_term terms[BANDS];
    double tied_exposure;
    double tied_mean;
    double tied_deviation;
} tally;

cm_status cm_sketch_create(cm_context *ctx, const cm_stakes *stakes, const cm_factor_map *map,
                           cm_sketch *sketch)
{
    *sketch = (cm_sketch){.stakes = stakes, .map = map};
    CM_NEW(ctx, sketch->places, stakes->count);
    return cm_cluster_stakes(ctx, stakes, sketch->places, &sketch->cluster_count);
}

static int band_of(double probability)
{
    bool is_rare = probability < 0.5;
    double smaller = is_rare ? probability : 1 - probability;
    uint64_t bits;
    memcpy(&bits, &smaller, sizeof bits);
    int depth = smaller > 0 ? (1022 - (int)(bits >> 52)) / 2 : BANDS;
    if (is_rare)
        return depth < RARE_BANDS ? RARE_BANDS - 1 - depth : 0;
    return RARE_BANDS + depth < BANDS ? RARE_BANDS + depth : BANDS - 1;
}

static void add_random_loss(const cm_book *book, cm_random_loss loss, double share,
                            cm_sketch_term *term, tally *t)
{
    double correlation = book->model->lgd_correlation;
    term->squares +=
        (double)loss.deviation * loss.deviation * (1 - correlation) * fmin(fabs(share), 1);
    if (correlation == 0)
        return;
    term->tied_exposure += loss.exposure;
    t->tied_exposure += fabsf(loss.exposure);
    t->tied_mean += fabsf(loss.mean);
    t->tied_deviation += fabsf(loss.deviation) * sqrt(correlation);
}

static void add_stake(const cm_stakes *stakes, int index, cm_stake stake, tally *t)
{
    double losses[CM_MAX_MODEL_STATES];
    double size = cm_stake_losses(stakes, index, losses);
    if (size == 0)
        return;
    /* An obligor's loans move together, and a pool's borrowers apart. */
    double share = stakes->sizes[stake.obligor] / size;
    if (stake.book == stakes->book && stake.book->is_mixed[index])
        share = fabs(share);
    const double *probabilities = cm_profile_probabilities(stake.book, stake.profile);
    const double *thresholds = cm_profile_thresholds(stake.book, stake.profile);
    double scale = sqrt(1 - stake.book->profiles[stake.profile].rho);
    int last = stakes->book->states - 1;
    double worse = 0;
    for (int j = last - 1; j >= 0; j--) {
        worse += probabilities[j + 1];
        double step = losses[j + 1] - losses[j];
        if (step == 0 || !(fabs(thresholds[j]) < CM_FAR_THRESHOLD))
            continue;
        cm_sketch_term *term = &t->terms[band_of(worse)];
        double a = losses[j], b = losses[j + 1];
        term->weight += fabs(step);
        term->threshold += fabs(step) * thresholds[j] * scale;
        term->sum += step;
        term->squares += fabs(b * b - a * a) * share;
        term->cubes += fabs(b * b * b - a * a * a) * share * fabs(share);
        if (j == last - 1 && stakes->random_losses != NULL)
            add_random_loss(stakes->book, stakes->random_losses[index], share, term, t);
    }
    cm_loadings loadings = cm_profile_loadings(stake.book, stake.profile);
    t->weight += fabs(size);
    for (int k = 0; k < loadings.count; k++)
        t->loadings[loadings.factors[k]] += fabs(size) * scale * loadings.weights[k];
}

/* Merges each `width` bands into a term, and returns how many there are. */
static int merge_bands(const tally *t, int width, cm_sketch_term *terms)
{
    int count = 0;
    for (int first = 0; first < BANDS; first += width) {
        cm_sketch_term merged = {0};
        for (const cm_sketch_term *term = t->terms + first; term < t->terms + first + width; term++)
            merged = (cm_sketch_term){
                merged.weight + term->weight, merged.threshold + term->threshold,
                merged.sum + term->sum,       merged.squares + term->squares,
                merged.cubes + term->cubes,   merged.tied_exposure + term->tied_exposure};
        if (merged.weight > 0)
            terms[count++] = merged;
    }
    return count;
}

/* Returns the deviation of the own term through `own`. */
static cm_status average_loadings(cm_context *ctx, const cm_factor_map *map, const tally *t,
                                  cm_loadings *loadings, double *own)
{
    double largest = 0;
    for (int k = 0; k < map->factors; k++)
        largest = fmax(largest, fabs(t->loadings[k]));
    int count = 0;
    for (int k = 0; k < map->factors; k++)
        count += fabs(t->loadings[k]) > NEGLIGIBLE_LOADING * largest;
    int32_t *factors;
    double *weights;
    CM_NEW(ctx, factors, count);
    CM_NEW(ctx, weights, count);
    *loadings = (cm_loadings){0, factors, weights};
    for (int k = 0; k < map->factors; k++)
        if (fabs(t->loadings[k]) > NEGLIGIBLE_LOADING * largest) {
            factors[loadings->count] = k;
            weights[loadings->count++] = t->loadings[k] / t->weight;
        }
    *own = cm_has_frailty(map->model)
               ? 1
               : sqrt(fmax(1 - cm_systematic_variance(map, *loadings, false), 1e-6));
    for (int k = 0; k < count; k++)
        weights[k] /= *own;
    return CM_OK;
}

/* A probit in the standardised factor, with the LGDs' mean and slope. */
static void fit_lgd(const tally *t, double own, cm_cluster *cluster)
{
    if (!(t->tied_exposure > 0 && own < 1))
        return;
    cluster->mean_lgd = fmin(fmax(t->tied_mean / t->tied_exposure, 1e-6), 1 - 1e-6);
    double centre = cm_normal_quantile(cluster->mean_lgd);
    double tie = fmin(t->tied_deviation / t->tied_exposure / cm_normal_density(centre), 0.95);
    cluster->lgd_centre = centre / sqrt(1 - tie * tie);
    cluster->lgd_slope = tie / sqrt(1 - tie * tie) * own / sqrt(1 - own * own);
}

static cm_status make_cluster(cm_context *ctx, const cm_factor_map *map, const tally *t, int width,
                              cm_cluster *cluster)
{
    cm_sketch_term terms[BANDS];
    cluster->term_count = merge_bands(t, width, terms);
    if (cluster->term_count == 0)
        return CM_OK;
    double own;
    CM_TRY(average_loadings(ctx, map, t, &cluster->loadings, &own));
    CM_NEW(ctx, cluster->terms, cluster->term_count);
    for (int i = 0; i < cluster->term_count; i++) {
        cluster->terms[i] = terms[i];
        cluster->terms[i].threshold /= terms[i].weight * own;
        cluster->sum += terms[i].sum;
    }
    fit_lgd(t, own, cluster);
    return CM_OK;
}

static int band_width(const cm_sketch *sketch, const tally *tallies)
{
    double limit = fmax(LEAST_TERM_LIMIT,
                        fmin(USUAL_TERM_LIMIT, (double)sketch->stakes->count / STAKES_A_TERM));
    int width = 1;
    for (; width < WIDEST_MERGE; width *= 2) {
        cm_sketch_term unused[BANDS];
        int count = 0;
        for (int i = 0; i < sketch->cluster_count; i++)
            count += merge_bands(&tallies[i], width, unused);
        if (count <= limit + sketch->cluster_count)
            break;
    }
    return width;
}

cm_status cm_sketch_fill(cm_context *ctx, double reach, cm_sketch *sketch)
{
    const cm_stakes *stakes = sketch->stakes;
    size_t factors = (size_t)sketch->map->factors;
    tally *tallies;
    double *loadings;
    CM_NEW(ctx, tallies, sketch->cluster_count);
    CM_NEW(ctx, loadings, (size_t)sketch->cluster_count * factors);
    for (int i = 0; i < sketch->cluster_count; i++)
        tallies[i].loadings = loadings + (size_t)i * factors;
    for (int i = 0; i < stakes->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        cm_stake stake = cm_stake_of(stakes, i);
        if (stakes->reach[stake.obligor] <= reach)
            add_stake(stakes, i, stake, &tallies[sketch->places[i]]);
    }
    int width = band_width(sketch, tallies);
    CM_NEW(ctx, sketch->clusters, sketch->cluster_count);
    for (int i = 0; i < sketch->cluster_count; i++) {
        CM_TRY(cm_check_stop(ctx));
        CM_TRY(make_cluster(ctx, sketch->map, &tallies[i], width, &sketch->clusters[i]));
    }
    return CM_OK;
}

/* Adds to the mean, the variance and, in place of the jump, the third cumulant. */
static void add_cluster(cm_own_law law, const cm_cluster *cluster, double systematic, double mixing,
                        cm_loss_shape *shape)
{
    double extra_lgd = 0;
    if (cluster->lgd_slope > 0)
        extra_lgd = cm_normal_cdf(cluster->lgd_centre - cluster->lgd_slope * systematic) -
                    cluster->mean_lgd;
    for (int i = 0; i < cluster->term_count; i++) {
        const cm_sketch_term *term = &cluster->terms[i];
        double p = cm_own_below(law, term->threshold * mixing - systematic);
        double skew = term->cubes * p * (1 - p) * (term->sum > 0 ? 1 - 2 * p : 2 * p - 1);
        shape->mean += p * (term->sum + extra_lgd * term->tied_exposure);
        shape->variance += term->squares * p * (1 - p);
        shape->jump += skew > 0 ? skew : 0;
    }
}

cm_loss_shape cm_sketch_shape(const cm_sketch *sketch, const double *factors, double mixing)
{
    cm_loss_shape shape = {0};
    for (int i = 0; i < sketch->cluster_count; i++) {
        const cm_cluster *cluster = &sketch->clusters[i];
        add_cluster(sketch->stakes->book->own_law, cluster,
                    cm_weighted_factors(cluster->loadings, factors), mixing, &shape);
    }
    if (!(shape.variance > 1e-200))
        return (cm_loss_shape){shape.mean, 0, 0};
    shape.jump = fmin(shape.jump / shape.variance, 1);
    return shape;
}

cm_loss_shape cm_calm_shape(const cm_sketch *sketch)
{
    static const double origin[CM_MAX_DIMENSIONS];
    double factors[CM_MAX_MODEL_FACTORS];
    return cm_sketch_shape(sketch, factors, cm_factors_at(sketch->map, origin, factors));
}

static double mean_of(cm_own_law law, const cm_cluster *cluster, double systematic, double mixing)
{
    cm_loss_shape shape = {0};
    add_cluster(law, cluster, systematic, mixing, &shape);
    return shape.mean;
}

cm_loss_shape cm_sketch_slope(const cm_sketch *sketch, const double *z, double *slope)
{
    const double h = 1e-4;
    cm_own_law law = sketch->stakes->book->own_law;
    double factors[CM_MAX_MODEL_FACTORS];
    double by_factor[CM_MAX_MODEL_FACTORS];
    memset(by_factor, 0, (size_t)sketch->map->factors * sizeof *by_factor);
    double mixing = cm_factors_at(sketch->map, z, factors);
    double by_mixing = 0;
    for (int i = 0; i < sketch->cluster_count; i++) {
        const cm_cluster *cluster = &sketch->clusters[i];
        double systematic = cm_weighted_factors(cluster->loadings, factors);
        double mean = mean_of(law, cluster, systematic, mixing);
        double rise = (mean_of(law, cluster, systematic + h, mixing) - mean) / h;
        for (int k = 0; k < cluster->loadings.count; k++)
            by_factor[cluster->loadings.factors[k]] += rise * cluster->loadings.weights[k];
        if (sketch->map->model->copula == CM_STUDENT_COPULA)
            by_mixing +=
                (mean_of(law, cluster, systematic, mixing * (1 + h)) - mean) / (mixing * h);
    }
    cm_slope_in_normals(sketch->map, z, by_factor, by_mixing, slope);
    return cm_sketch_shape(sketch, factors, mixing);
}
