#include "core/simulation/large_names.h"

#include "core/base/assert.h"
#include "core/book/obligors.h"

#include <math.h>
#include <stdlib.h>

/* A step below this share of the least reach does not earn a band. */
#define LEAST_STEP 0.5
/* Nor does a first step below this share of the others. */
#define LEAST_FIRST_STEP 0.1

static int compare_descending(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

/* Keeps one more than `most`, and returns that one. */
static double keep_largest(double *values, int *count, int most)
{
    qsort(values, (size_t)*count, sizeof *values, compare_descending);
    *count = most + 1;
    return values[most];
}

cm_status cm_least_large_reach(cm_context *ctx, const cm_stakes *stakes, int most, double *reach)
{
    CM_ASSERT(most <= CM_MAX_LARGE_NAMES);
    double largest[2 * (CM_MAX_LARGE_NAMES + 1)];
    int count = 0;
    *reach = 0;
    for (int i = 0; i < stakes->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        for (int k = 0; stakes->reach[i] > *reach && k < cm_stake_borrowers(stakes, i); k++) {
            largest[count++] = stakes->reach[i];
            if (count == 2 * (most + 1))
                *reach = keep_largest(largest, &count, most);
        }
    }
    if (count > most)
        *reach = keep_largest(largest, &count, most);
    return CM_OK;
}

static int compare_keys(const void *a, const void *b)
{
    uint64_t first = ((const cm_name_entry *)a)->key, second = ((const cm_name_entry *)b)->key;
    return (first > second) - (first < second);
}

void cm_index_large_names(cm_large_names *names)
{
    names->entry_count = 0;
    for (int i = 0; i < names->count; i++)
        for (int k = 0; k < names->names[i].key_count; k++)
            names->entries[names->entry_count++] = (cm_name_entry){
                names->keys[names->names[i].first_key + k], i, names->names[i].first_key + k};
    CM_ASSERT(names->count == 0 ||
              names->entries[names->entry_count - 1].place == names->entry_count - 1);
    qsort(names->entries, (size_t)names->entry_count, sizeof *names->entries, compare_keys);
}

const cm_name_entry *cm_find_large_name(const cm_large_names *names, uint64_t key)
{
    const cm_name_entry *entry = names->entries;
    for (int count = names->entry_count; count > 1; count -= count / 2)
        entry += entry[count / 2].key <= key ? count / 2 : 0;
    return names->entry_count > 0 && entry->key == key ? entry : NULL;
}

static int place_of(const cm_large_names *names, const cm_stakes *stakes, int obligor)
{
    const cm_name_entry *entry = cm_find_large_name(names, cm_stake_of(stakes, obligor).key);
    return entry != NULL ? entry->name : -1;
}

static int smallest_step(const cm_cut *cuts, int count)
{
    int smallest = 0;
    for (int i = 1; i < count; i++)
        smallest = fabs(cuts[i].step) < fabs(cuts[smallest].step) ? i : smallest;
    return smallest;
}

/* Hands its step to a neighbour. */
static void remove_cut(cm_cut *cuts, int count, int at)
{
    cuts[at > 0 ? at - 1 : 1].step += cuts[at].step;
    memmove(&cuts[at], &cuts[at + 1], (size_t)(count - at - 1) * sizeof *cuts);
}

static bool is_same_place(const cm_cut *a, const cm_cut *b)
{
    return a->threshold == b->threshold && a->loadings.weights == b->loadings.weights;
}

static void add_cut(cm_large_name *name, cm_cut cut)
{
    cm_cut cuts[CM_MAX_CUTS + 1];
    int count = name->cut_count;
    memcpy(cuts, name->cuts, sizeof name->cuts);
    int at = 0;
    while (at < count && cuts[at].probability < cut.probability)
        at++;
    if (at < count && is_same_place(&cuts[at], &cut)) {
        name->cuts[at].step += cut.step;
        return;
    }
    memmove(&cuts[at + 1], &cuts[at], (size_t)(count++ - at) * sizeof *cuts);
    cuts[at] = cut;
    if (count > CM_MAX_CUTS)
        remove_cut(cuts, count--, smallest_step(cuts, CM_MAX_CUTS + 1));
    name->cut_count = count;
    memcpy(name->cuts, cuts, sizeof name->cuts);
}

static void add_stake(const cm_stakes *stakes, int index, cm_large_name *name)
{
    cm_stake stake = cm_stake_of(stakes, index);
    const double *probabilities = cm_profile_probabilities(stake.book, stake.profile);
    const double *thresholds = cm_profile_thresholds(stake.book, stake.profile);
    double losses[CM_MAX_MODEL_STATES];
    (void)cm_stake_losses(stakes, index, losses);
    double worse = 0;
    for (int j = stakes->book->states - 2; j >= 0; j--) {
        worse += probabilities[j + 1];
        if (fabs(thresholds[j]) < CM_FAR_THRESHOLD)
            add_cut(name, (cm_cut){cm_profile_loadings(stake.book, stake.profile), thresholds[j],
                                   worse, (losses[j + 1] - losses[j]) / name->key_count});
    }
    if (stakes->random_losses == NULL)
        return;
    double rho = stake.book->profiles[stake.profile].rho;
    double tie = stakes->book->model->lgd_correlation;
    double deviation = (double)stakes->random_losses[index].deviation / name->key_count;
    double own = deviation * sqrt(1 - tie);
    uint64_t key = stakes->random_losses[index].key;
    name->lgd_deviation += own;
    if (key == name->lgd_key) {
        name->lgd_key_deviation += own;
    } else if (fabs(own) > fabs(name->lgd_key_deviation)) {
        name->lgd_key = key;
        name->lgd_key_deviation = own;
    }
    name->lgd_slope -= rho > 1e-9 ? deviation * sqrt(tie * (1 - rho) / rho) : 0;
}

/* Between two large names a joint loss is followed as it is, and no longer laid on each. */
static cm_status find_pairs(cm_context *ctx, const cm_stakes *stakes, cm_large_names *names)
{
    CM_NEW(ctx, names->pairs, CM_MAX_LARGE_NAMES);
    for (int i = 0; i < stakes->joint_count && names->pair_count < CM_MAX_LARGE_NAMES; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        const cm_joint_stake *joint = &stakes->joint[i];
        cm_large_pair pair = {{place_of(names, stakes, joint->obligors[0]),
                               place_of(names, stakes, joint->obligors[1])},
                              joint->loss};
        if (pair.names[0] < 0 || pair.names[1] < 0 || names->names[pair.names[0]].cut_count == 0 ||
            names->names[pair.names[1]].cut_count == 0)
            continue;
        names->pairs[names->pair_count++] = pair;
        for (int side = 0; side < 2; side++) {
            names->names[pair.names[side]].cuts[0].step -= joint->laid[side];
            names->names[pair.names[side]].joint_loss += joint->loss / 2;
        }
    }
    return CM_OK;
}

/* The default of a name in a pair keeps its cut. */
static void drop_small_steps(cm_large_name *name, double least)
{
    int kept = name->joint_loss != 0;
    /* Band 0 gets the LGD and the solo tilts, so it must not be just a small loan's rarer default.
     */
    while (!kept && name->cut_count > 1 &&
           fabs(name->cuts[0].step) < LEAST_FIRST_STEP * fabs(cm_band_loss(name, 1)))
        remove_cut(name->cuts, name->cut_count--, 0);
    while (name->cut_count > 1) {
        int smallest = kept + smallest_step(name->cuts + kept, name->cut_count - kept);
        if (fabs(name->cuts[smallest].step) >= least)
            return;
        remove_cut(name->cuts, name->cut_count--, smallest);
    }
}

static bool are_alike(const cm_large_name *a, const cm_large_name *b)
{
    bool alike = a->cut_count == b->cut_count && a->lgd_deviation == b->lgd_deviation &&
                 a->lgd_slope == b->lgd_slope && a->joint_loss == 0 && b->joint_loss == 0;
    for (int i = 0; alike && i < a->cut_count; i++)
        alike = is_same_place(&a->cuts[i], &b->cuts[i]) && a->cuts[i].step == b->cuts[i].step;
    return alike;
}

static void join_alike(cm_large_names *names)
{
    uint64_t keys[CM_MAX_LARGE_NAMES];
    int places[CM_MAX_LARGE_NAMES];
    int firsts[CM_MAX_LARGE_NAMES + 1];
    int obligors = names->count;
    firsts[obligors] = names->entry_count;
    memcpy(keys, names->keys, sizeof keys);
    names->count = 0;
    for (int i = 0; i < obligors; i++) {
        int place = 0;
        firsts[i] = names->names[i].first_key;
        while (place < names->count && !are_alike(&names->names[place], &names->names[i]))
            place++;
        if (place == names->count)
            names->names[names->count++] = names->names[i];
        places[i] = place;
    }
    for (int place = 0, next = 0; place < names->count; place++) {
        cm_large_name *name = &names->names[place];
        name->first_key = next;
        for (int i = place; i < obligors; i++)
            for (int k = firsts[i]; places[i] == place && k < firsts[i + 1]; k++)
                names->keys[next++] = keys[k];
        name->key_count = next - name->first_key;
        name->first_band = names->band_count;
        names->band_count += name->cut_count + 1;
    }
    for (int i = 0; i < names->pair_count; i++)
        for (int side = 0; side < 2; side++)
            names->pairs[i].names[side] = places[names->pairs[i].names[side]];
    cm_index_large_names(names);
}

cm_status cm_large_names_create(cm_context *ctx, const cm_stakes *stakes, double reach,
                                cm_large_names *names)
{
    *names = (cm_large_names){0};
    for (int i = 0; i < stakes->count; i++)
        names->count += stakes->reach[i] > reach;
    if (names->count == 0)
        return CM_OK;
    CM_NEW(ctx, names->names, names->count);
    for (int i = 0, name = 0, keys = 0; i < stakes->count; i++) {
        int borrowers = stakes->reach[i] > reach ? cm_stake_borrowers(stakes, i) : 0;
        CM_ASSERT(keys + borrowers <= CM_MAX_LARGE_NAMES);
        if (borrowers > 0)
            names->names[name++] = (cm_large_name){.first_key = keys, .key_count = borrowers};
        for (int k = 0; k < borrowers; k++)
            names->keys[keys++] = cm_borrower_key(cm_stake_of(stakes, i).key, k);
    }
    cm_index_large_names(names);
    for (int i = 0; i < stakes->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        int obligor = cm_stake_of(stakes, i).obligor;
        if (stakes->reach[obligor] > reach)
            add_stake(stakes, i, &names->names[place_of(names, stakes, obligor)]);
    }
    CM_TRY(find_pairs(ctx, stakes, names));
    for (int i = 0; i < names->count; i++)
        drop_small_steps(&names->names[i], LEAST_STEP * reach);
    join_alike(names);
    for (int i = 0; i <= 2 * CM_EDGE_CENTRE; i++)
        names->below[i] =
            cm_own_below(stakes->book->own_law, (double)(i - CM_EDGE_CENTRE) / CM_EDGES_PER_UNIT);
    return CM_OK;
}
