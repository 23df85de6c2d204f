#include "core/simulation/name_draws.h"

#include "core/base/random.h"
#include "core/numeric/normal.h"

/* Odds lie between 1e-9 and 1e21, so the product of this many, or of their means, stays in range.
 */
enum { MOST_PENDING = 12 };
#define RATIO_RANGE 1e280
#define LARGEST_LOG_RATIO 340.0

/* So many tilts are followed at once, in registers. CM_MAX_TILTS is a multiple. */
enum { PAIRS = 2, BLOCK = 2 * PAIRS };
typedef double pair
    __attribute__((vector_size(2 * sizeof(double)), aligned(sizeof(double)), may_alias));

static inline void draw_name(const cm_aim *aim, const cm_large_name *name, int cuts, int tilt,
                             const double *edges, double *uniforms, cm_name_draws *draws)
{
    static const double even = 1;
    int stride = tilt != CM_NO_TILT ? aim->tilt_count : 0;
    const double *odds = tilt != CM_NO_TILT ? aim->odds + name->first_band * stride + tilt : &even;
    double starts[CM_MAX_CUTS + 1] = {0}; /* of the plain uniform's bands, times the total */
    double total = 0;
    for (int band = 0; band <= cuts; band++) {
        double chance = draws->chances[name->first_band + band] = edges[band + 1] - edges[band];
        starts[band] = total;
        total += chance * odds[band * stride];
    }
    for (int k = name->first_key; k < name->first_key + name->key_count; k++) {
        double place = uniforms[k] * total;
        int band = 0;
        for (int cut = 1; cut <= cuts; cut++)
            band += place >= starts[cut];
        draws->bands[k] = (uint8_t)band;
        double own = edges[band] + (place - starts[band]) / odds[band * stride];
        uniforms[k] = own < 1 - DBL_EPSILON ? own + DBL_MIN : 1 - DBL_EPSILON;
    }
}

void cm_draw_names(const cm_aim *aim, int tilt, const double *factors, double mixing,
                   double *uniforms, cm_name_draws *draws)
{
    const cm_large_names *names = &aim->names;
    for (const cm_large_name *name = names->names; name < names->names + names->count; name++) {
        double edges[CM_MAX_CUTS + 2];
        cm_band_edges(names, name, factors, mixing, edges);
        /* The usual name gets a copy of its own, without loops. */
        if (name->cut_count == 1)
            draw_name(aim, name, 1, tilt, edges, uniforms, draws);
        else
            draw_name(aim, name, name->cut_count, tilt, edges, uniforms, draws);
    }
}

double cm_lgd_normal(const cm_aim *aim, int tilt, uint64_t scenario_key, uint64_t recovery_key)
{
    bool is_shifted = tilt != CM_NO_TILT && aim->lgd_tilts[tilt].key == recovery_key;
    return cm_normal_quantile(cm_uniform_at(scenario_key, recovery_key)) +
           (is_shifted ? aim->lgd_tilts[tilt].shift : 0);
}

/* Over the names from `first` to `end` that are one obligor each, for a block of tilts. */
static void multiply_ratios(const cm_aim *aim, const cm_name_draws *draws, int first, int end,
                            int first_tilt, double *ratios)
{
    size_t stride = (size_t)aim->tilt_count;
    pair drawn[PAIRS] = {{1, 1}, {1, 1}};
    pair means[PAIRS] = {{1, 1}, {1, 1}};
    for (const cm_large_name *name = aim->names.names + first; name < aim->names.names + end;
         name++) {
        if (name->key_count > 1)
            continue;
        const double *odds = aim->odds + (size_t)name->first_band * stride + first_tilt;
        const double *chances = draws->chances + name->first_band;
        const pair *own = (const pair *)(odds + draws->bands[name->first_key] * stride);
        pair low = {0}, high = {0};
        for (int band = 0; band <= name->cut_count; band++, odds += stride) {
            low += chances[band] * ((const pair *)odds)[0];
            high += chances[band] * ((const pair *)odds)[1];
        }
        means[0] *= low;
        means[1] *= high;
        drawn[0] *= own[0];
        drawn[1] *= own[1];
    }
    pair quotients[PAIRS] = {drawn[0] / means[0], drawn[1] / means[1]};
    for (int t = 0; t < BLOCK; t++) {
        double ratio = ratios[first_tilt + t] * quotients[t / 2][t % 2];
        ratio = ratio < RATIO_RANGE ? ratio : RATIO_RANGE;
        ratios[first_tilt + t] = ratio > 1 / RATIO_RANGE ? ratio : 1 / RATIO_RANGE;
    }
}

/* For a name of several obligors, whose powers could leave the range. */
static void add_log_ratios(const cm_aim *aim, const cm_large_name *name, const cm_name_draws *draws,
                           double *logs)
{
    int tilts = aim->tilt_count;
    int counts[CM_MAX_CUTS + 1] = {0};
    double means[CM_MAX_TILTS] = {0};
    for (int k = 0; k < name->key_count; k++)
        counts[draws->bands[name->first_key + k]]++;
    for (int band = 0; band <= name->cut_count; band++) {
        int at = name->first_band + band;
        cm_add_scaled(means, draws->chances[at], aim->odds + at * tilts, tilts);
        cm_add_scaled(logs, counts[band], aim->log_odds + at * tilts, tilts);
    }
    for (int t = 0; t < tilts; t++)
        logs[t] -= name->key_count * log(means[t]);
}

void cm_tilt_ratios(const cm_aim *aim, const cm_name_draws *draws, double *ratios)
{
    const cm_large_names *names = &aim->names;
    double products[CM_MAX_TILTS];
    double logs[CM_MAX_TILTS];
    for (int t = 0; t < aim->tilt_count; t += BLOCK) {
        for (int i = t; i < t + BLOCK; i++) {
            products[i] = 1;
            logs[i] = 0;
        }
        for (int first = 0; first < names->count; first += MOST_PENDING)
            multiply_ratios(aim, draws, first,
                            first + MOST_PENDING < names->count ? first + MOST_PENDING
                                                                : names->count,
                            t, products);
    }
    for (int i = 0; names->entry_count > names->count && i < names->count; i++)
        if (names->names[i].key_count > 1)
            add_log_ratios(aim, &names->names[i], draws, logs);
    for (int t = 0; t < aim->tilt_count; t++) {
        double shift = aim->lgd_tilts[t].shift;
        if (shift != 0)
            logs[t] += shift * (draws->lgd_normals[t] - shift / 2);
        double ratio = products[t];
        if (logs[t] != 0)
            ratio *= exp(logs[t] < 2 * LARGEST_LOG_RATIO ? logs[t] : 2 * LARGEST_LOG_RATIO);
        ratios[t] = ratio < exp(LARGEST_LOG_RATIO) ? ratio : exp(LARGEST_LOG_RATIO);
    }
}
