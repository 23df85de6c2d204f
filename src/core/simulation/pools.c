#include "core/simulation/pools.h"

#include "core/book/model_states.h"
#include "core/book/obligors.h"

#include <gsl/gsl_randist.h>

#define POOL_PURPOSE CM_RANDOM_PURPOSE('p', 'o', 'o', 'l')
#define LINK_NANOSECONDS 10.0
#define BINOMIAL_NANOSECONDS 150.0

cm_random cm_pool_stream(const cm_book *book, int loan, const cm_scenario *scenario)
{
    uint64_t key = scenario->key ^ cm_bits_at(book->obligor_keys[loan], POOL_PURPOSE);
    cm_random random;
    for (size_t i = 0; i < CM_COUNT_OF(random.state); i++)
        random.state[i] = cm_bits_at(key, i);
    return random;
}

static int32_t draw_binomial(cm_random *random, int32_t trials, double chance)
{
    if (trials == 0 || !(chance > 0))
        return 0;
    if (chance >= 1)
        return trials;
    gsl_rng view = cm_random_as_gsl(random);
    return (int32_t)gsl_ran_binomial(&view, chance, (unsigned)trials);
}

void cm_spread_borrowers(cm_random *random, int32_t borrowers, const double *probabilities,
                         int states, int32_t *counts)
{
    double at_least_as_good[CM_MAX_MODEL_STATES];
    at_least_as_good[0] = probabilities[0];
    int j = 1;
    for (; j < states; j++)
        at_least_as_good[j] = at_least_as_good[j - 1] + probabilities[j];
    while (--j > 0 && borrowers > 0) {
        int32_t here = draw_binomial(random, borrowers, probabilities[j] / at_least_as_good[j]);
        counts[j] += here;
        borrowers -= here;
    }
    counts[0] += borrowers;
}

void cm_spread_pool(const cm_book *book, const cm_linked_loan *link, const cm_scenario *scenario,
                    int32_t *counts)
{
    const cm_factor_draw *drawn = &scenario->drawn;
    double probabilities[CM_MAX_MODEL_STATES];
    cm_conditional_states(book, book->loan_profiles[link->loan], scenario->factors, drawn->mixing,
                          probabilities);
    uint64_t pool_key = book->obligor_keys[link->loan];
    bool is_tilted = drawn->law != NULL && cm_is_tilted(drawn->law, pool_key);
    int32_t done = 0;
    for (; is_tilted && done < link->borrowers && done < CM_MAX_TILTED_POOL; done++) {
        uint64_t key = cm_borrower_key(pool_key, done);
        double own = cm_tilted_uniform(drawn, cm_find_large_name(&drawn->aim->names, key), key);
        int state = book->states - 1;
        while (state > 0 && own >= probabilities[state])
            own -= probabilities[state--];
        counts[state]++;
    }
    cm_random random = cm_pool_stream(book, link->loan, scenario);
    cm_spread_borrowers(&random, link->borrowers - done, probabilities, book->states, counts);
}

void cm_spread_exits(cm_random *random, const cm_book *book, const cm_matrix *migration,
                     cm_position from, int32_t *counts)
{
    int grades = cm_book_grades(book);
    for (int grade = 0; grade < grades; grade++) {
        double left = 1;
        for (int exit = grades; exit < book->states - 1 && counts[grade] > 0; exit++) {
            double chance = cm_exit_chance(&book->matrix_states, migration, from, grade, exit);
            int32_t gone = draw_binomial(random, counts[grade], chance / left);
            counts[grade] -= gone;
            counts[exit] += gone;
            left -= chance;
        }
    }
}

static bool has_random_lgd(const cm_random_lgds *lgds, int loan)
{
    return lgds->loans != NULL && lgds->loans[loan].law >= 0;
}

double cm_pool_lgd_excess(const cm_random_lgds *lgds, const cm_linked_loan *link, int32_t first,
                          int32_t end, const cm_scenario *scenario)
{
    if (first == end || !has_random_lgd(lgds, link->loan))
        return 0;
    double mean = lgds->loans[link->loan].mean, sum = 0;
    if (link->shares_recovery)
        return (end - first) * (cm_draw_lgd(lgds, link->loan, 0, scenario) - mean);
    for (int32_t borrower = first; borrower < end; borrower++)
        sum += cm_draw_lgd(lgds, link->loan, borrower, scenario) - mean;
    return sum;
}

double cm_linked_nanoseconds(const cm_random_lgds *lgds, const cm_linked_loan *link)
{
    double time =
        link->borrowers > 1 ? BINOMIAL_NANOSECONDS * lgds->book->states : LINK_NANOSECONDS;
    if (has_random_lgd(lgds, link->loan))
        time += lgds->worst_nanoseconds * (link->shares_recovery ? 1 : link->borrowers);
    return time;
}
