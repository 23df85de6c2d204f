#include "core/simulation/tilts.h"

#include <math.h>

static const double strengths[] = {1.2, 2.5, 4.5, 7, 10, 14, 19};
static const double lgd_shifts[] = {1.1, 2.4};
enum { MOST_GAPS = 4, MOST_SOLOS = 11, MOST_LGDS = 4 };
_Static_assert(1 + MOST_GAPS * CM_COUNT_OF(strengths) + MOST_SOLOS +
                       MOST_LGDS * CM_COUNT_OF(lgd_shifts) <=
                   CM_MAX_TILTS,
               "every tilt has room");
/* An LGD is worth a tilt if it varies by this share of a gap. */
#define LEAST_LGD_SHARE 0.1
#define DISTINCT_GAPS 1.6
#define LEAST_SHARE 0.01
/* The root mean square of its log odds at which a name is worth its time. */
#define LEAST_TILT 0.35

/* Beyond that of its likeliest band. */
static double loss_to_tilt(const cm_large_name *name, int band)
{
    int base = 0;
    while (base < name->cut_count && name->cuts[base].probability < 0.5)
        base++;
    double worst = name->lgd_deviation;
    return cm_band_loss(name, band) - cm_band_loss(name, base) +
           worst * ((band == 0) - (base == 0));
}

static double size_of(const cm_large_name *name)
{
    double size = 2 * fabs(name->joint_loss);
    for (int band = 0; band <= name->cut_count; band++)
        size = fmax(size, fabs(loss_to_tilt(name, band)));
    return size;
}

/* The largest few that differ, none below the smallest name. */
static int choose_gaps(const cm_large_names *names, const double *gaps, int count, double *chosen)
{
    double least = INFINITY, most = 0;
    for (int i = 0; i < names->count; i++) {
        double size = size_of(&names->names[i]);
        least = size > 0 ? fmin(least, size) : least;
        most = fmax(most, size);
    }
    if (most == 0)
        return 0;
    double guesses[MOST_GAPS];
    if (count == 0) {
        for (; count < MOST_GAPS; count++)
            guesses[count] = least * pow(8 * most / least, (double)count / (MOST_GAPS - 1));
        gaps = guesses;
    }
    int taken = 0;
    for (int k = count - 1; k >= 0 && taken < MOST_GAPS; k--) {
        double gap = fmax(gaps[k], fmax(least, 1e-12 * most));
        if (taken == 0 || gap * DISTINCT_GAPS < chosen[taken - 1])
            chosen[taken++] = gap;
    }
    return taken;
}

static void fill_odds(cm_aim *aim)
{
    for (int i = 0; i < aim->names.band_count * aim->tilt_count; i++)
        aim->odds[i] = exp(aim->log_odds[i]);
}

static double log_odds_of(double loss, double gap, double strength)
{
    return strength * fmax(-1, fmin(loss / gap, 1)) + log(fmin(fmax(loss / gap, 1), 1e12));
}

static double band_log_odds(double loss, double joint_loss, double gap, double strength)
{
    double alone = log_odds_of(loss, gap, strength);
    return joint_loss > 0 ? fmax(alone, log_odds_of(joint_loss, gap, strength) / 2) : alone;
}

/* One name, or the two of a pair, whose worst band is made about as likely as not. */
typedef struct {
    int names[2];
    double score;
    double lgd_shift;
} solo;

static void offer_solo(solo *best, int *count, int most, solo offered)
{
    int at = *count < most ? (*count)++ : most;
    for (; at > 0 && best[at - 1].score < offered.score; at--)
        best[at] = best[at - 1];
    best[at] = offered;
}

static double worst_probability(const cm_large_name *name)
{
    return name->cut_count > 0 ? name->cuts[0].probability * name->key_count : 1;
}

/* Those that add most to the variance. `best` has room for one more than can be chosen. */
static int choose_solos(const cm_large_names *names, double gap, solo *best)
{
    int count = 0;
    for (int i = 0; i < names->count; i++) {
        double loss = loss_to_tilt(&names->names[i], 0);
        double probability = worst_probability(&names->names[i]);
        if (loss >= gap / 2 && probability < 0.01)
            offer_solo(best, &count, MOST_SOLOS, (solo){{i, i}, probability * loss * loss, 0});
    }
    for (int i = 0; i < names->pair_count; i++) {
        const cm_large_pair *pair = &names->pairs[i];
        double probability = worst_probability(&names->names[pair->names[0]]) *
                             worst_probability(&names->names[pair->names[1]]);
        if (pair->loss >= gap / 2)
            offer_solo(
                best, &count, MOST_SOLOS,
                (solo){{pair->names[0], pair->names[1]}, probability * pair->loss * pair->loss, 0});
    }
    return count;
}

/* The same for the LGDs that add most, each with every shift. */
static int choose_lgds(const cm_large_names *names, double gap, solo *best)
{
    int count = 0;
    for (int i = 0; i < names->count; i++) {
        const cm_large_name *name = &names->names[i];
        double deviation = name->lgd_key_deviation;
        if (name->key_count > 1 || fabs(deviation) < LEAST_LGD_SHARE * gap)
            continue;
        for (size_t s = 0; s < CM_COUNT_OF(lgd_shifts); s++)
            offer_solo(best, &count, MOST_LGDS * CM_COUNT_OF(lgd_shifts),
                       (solo){{i, i},
                              worst_probability(name) * pow(deviation, 4),
                              copysign(lgd_shifts[s], deviation)});
    }
    return count;
}

void cm_offer_tilts(const double *gaps, int gap_count, cm_aim *aim)
{
    double chosen[MOST_GAPS];
    solo solos[CM_MAX_TILTS];
    int count = choose_gaps(&aim->names, gaps, gap_count, chosen);
    int solo_count = count > 0 ? choose_solos(&aim->names, chosen[count - 1], solos) : 0;
    solo_count += count > 0 ? choose_lgds(&aim->names, chosen[count - 1], solos + solo_count) : 0;
    aim->tilt_count = 1 + count * (int)CM_COUNT_OF(strengths) + solo_count;
    memset(aim->lgd_tilts, 0, sizeof aim->lgd_tilts);
    for (int k = 0; k < solo_count; k++) {
        const cm_large_name *name = &aim->names.names[solos[k].names[0]];
        aim->lgd_tilts[aim->tilt_count - solo_count + k] =
            (cm_lgd_tilt){aim->names.keys[name->first_key], name->lgd_key, solos[k].lgd_shift};
    }
    for (int t = 0; t < aim->tilt_count; t++)
        aim->tilt_shares[t] = t == 0 ? (count > 0 ? 0.2 : 1) : 0.8 / (aim->tilt_count - 1);
    double *logs = aim->log_odds;
    for (int i = 0; i < aim->names.count; i++) {
        const cm_large_name *name = &aim->names.names[i];
        for (int band = 0; band <= name->cut_count; band++) {
            double loss = loss_to_tilt(name, band), joint = band == 0 ? 2 * name->joint_loss : 0;
            *logs++ = 0;
            for (int k = 0; k < count; k++)
                for (size_t s = 0; s < CM_COUNT_OF(strengths); s++)
                    *logs++ = band_log_odds(loss, joint, chosen[k], strengths[s]);
            for (int k = 0; k < solo_count; k++)
                *logs++ = band == 0 && (solos[k].names[0] == i || solos[k].names[1] == i)
                              ? -log(fmax(worst_probability(name), 1e-18))
                              : 0;
        }
    }
    fill_odds(aim);
}

static bool is_moved(const cm_aim *aim, const cm_large_name *name)
{
    for (int t = 0; t < aim->tilt_count; t++)
        if (aim->tilt_shares[t] > 0 && aim->lgd_tilts[t].shift != 0 &&
            aim->lgd_tilts[t].obligor_key == aim->names.keys[name->first_key])
            return true;
    for (int band = 0; band <= name->cut_count; band++) {
        const double *logs = aim->log_odds + (name->first_band + band) * aim->tilt_count;
        double squares = 0;
        for (int t = 0; t < aim->tilt_count; t++)
            squares += aim->tilt_shares[t] * logs[t] * logs[t];
        if (squares > LEAST_TILT * LEAST_TILT)
            return true;
    }
    return false;
}

void cm_prune_tilts(cm_aim *aim)
{
    int kept[CM_MAX_TILTS] = {0};
    int count = 0;
    double total = 0;
    for (int t = 0; t < aim->tilt_count; t++) {
        if (aim->tilt_shares[t] >= LEAST_SHARE)
            kept[count++] = t;
        else
            aim->tilt_shares[t] = 0;
        total += aim->tilt_shares[t];
    }
    /* In place: what is written never lies beyond what is still to be read. */
    cm_large_names *names = &aim->names;
    int offered = names->count;
    names->count = names->band_count = names->pair_count = 0;
    for (int i = 0, keys = 0; i < offered; i++) {
        cm_large_name name = names->names[i];
        if (!is_moved(aim, &name))
            continue;
        for (int band = 0; band <= name.cut_count; band++)
            for (int t = 0; t < count; t++)
                aim->log_odds[(names->band_count + band) * count + t] =
                    aim->log_odds[(name.first_band + band) * aim->tilt_count + kept[t]];
        memmove(names->keys + keys, names->keys + name.first_key,
                (size_t)name.key_count * sizeof *names->keys);
        name.first_key = keys;
        keys += name.key_count;
        name.first_band = names->band_count;
        names->band_count += name.cut_count + 1;
        names->names[names->count++] = name;
    }
    cm_index_large_names(names);
    aim->tilt_count = names->count > 0 ? count : 1;
    fill_odds(aim);
    for (int t = 0; t < aim->tilt_count; t++) {
        aim->tilt_shares[t] = names->count > 0 ? aim->tilt_shares[kept[t]] / total : 1;
        aim->lgd_tilts[t] = aim->lgd_tilts[kept[t]];
    }
}
