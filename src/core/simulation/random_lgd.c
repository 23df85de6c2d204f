#include "core/simulation/random_lgd.h"

#include "core/book/obligors.h"
#include "core/numeric/key_set.h"

#define TABULATED_NANOSECONDS 15.0
#define INVERSION_NANOSECONDS 2000.0

/* Ties the LGD to the standard normal factor that the profile depends on, if there is one. */
static void tie_to_factor(const cm_book *book, int profile, cm_loan_lgd *own)
{
    static const int32_t only_factor = 0;
    static const double whole = 1;
    double rho = book->profiles[profile].rho;
    double correlation = book->model->lgd_correlation;
    cm_loadings loadings = cm_profile_loadings(book, profile);
    own->own_weight = 1;
    if (correlation == 0 || (loadings.count == 0 && book->factors > 1))
        return;
    own->own_weight = (float)sqrt(1 - correlation);
    own->factor_weight = -sqrt(correlation) * (rho > 0 ? sqrt(1 - rho) / sqrt(rho) : 1);
    own->loadings =
        rho > 0 ? loadings
                : (cm_loadings){1, loadings.count > 0 ? loadings.factors : &only_factor, &whole};
}

/* Laws are numbered as they first appear. */
static cm_status describe_loans(cm_context *ctx, cm_random_lgds *lgds, int *law_count)
{
    const cm_book *book = lgds->book;
    cm_mark mark = cm_memory_mark(ctx);
    cm_key_set laws = {.width = 2};
    cm_reader records = book->portfolio->records;
    for (int i = 0; i < book->portfolio->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        cm_loan loan = cm_loan_read(&records);
        cm_loan_lgd *own = &lgds->loans[i];
        *own = (cm_loan_lgd){.law = -1,
                             .mean = loan.lgd,
                             .deviation = loan.lgd_sd,
                             .ead = cm_loan_sign(&loan) * loan.ead,
                             .key = cm_recovery_key(book, i, &loan)};
        tie_to_factor(book, book->loan_profiles[i], own);
        if (loan.lgd_sd > 0)
            CM_TRY(cm_key_number(ctx, &laws, (double[]){loan.lgd, loan.lgd_sd}, &own->law));
    }
    *law_count = laws.count;
    cm_memory_rewind(ctx, mark);
    return CM_OK;
}

cm_status cm_random_lgds_create(cm_context *ctx, const cm_book *book, cm_random_lgds *lgds)
{
    *lgds = (cm_random_lgds){.book = book};
    if (!book->has_random_lgd)
        return CM_OK;
    int law_count;
    cm_beta_tabulator *tabulator;
    CM_NEW(ctx, lgds->loans, book->portfolio->count);
    CM_TRY(describe_loans(ctx, lgds, &law_count));
    CM_NEW(ctx, lgds->laws, law_count);
    CM_NEW(ctx, tabulator, 1);
    CM_NEW(ctx, lgds->normals, 1);
    cm_fit_octaves(CM_NORMAL_TERM, false, CM_BETA_TERMS, 1.5, CM_OCTAVES, lgds->normals->terms);
    /* A stress can take every tied deviate beyond the tables. */
    bool may_invert = book->model->lgd_correlation > 0 && book->model->stress_count > 0;
    for (int i = 0, made = 0; made < law_count; i++) {
        const cm_loan_lgd *own = &lgds->loans[i];
        if (own->law < made)
            continue;
        CM_TRY(cm_check_stop(ctx));
        CM_TRY(cm_beta_tabulate(ctx, tabulator, cm_beta_of(own->mean, own->deviation),
                                &lgds->laws[made]));
        may_invert |= lgds->laws[made++].piece_count == 0;
    }
    lgds->worst_nanoseconds = may_invert ? INVERSION_NANOSECONDS : TABULATED_NANOSECONDS;
    return CM_OK;
}

static float draw_normal(const cm_normal_octaves *normals, uint64_t scenario_key, uint64_t key)
{
    uint32_t bits;
    CM_LEADING_BITS(bits, (uint32_t)scenario_key, (uint32_t)(scenario_key >> 32), key);
    float real = (float)(int32_t)bits;
    if (fabsf(real) < CM_LEAST_OCTAVE)
        return (float)cm_own_term(CM_NORMAL_TERM, scenario_key, key);
    memcpy(&bits, &real, sizeof bits);
    float s = (float)(bits & 0x007FFFFF) * 0x1p-23F - 0.5F;
    float c[CM_BETA_TERMS];
#pragma GCC unroll 8
    for (int i = 0; i < CM_BETA_TERMS; i++)
        c[i] = normals->terms[i * CM_OCTAVES + (int)(bits >> 23) % CM_OCTAVES];
    return CM_EIGHT_TERMS(c, s) * copysignf(1, real);
}

/* lgd_template.h does the same on vectors, for obligors that are not tilted. */
double cm_draw_lgd(const cm_random_lgds *lgds, int loan, int borrower, const cm_scenario *scenario)
{
    const cm_loan_lgd *own = &lgds->loans[loan];
    if (own->law < 0)
        return own->mean;
    uint64_t key = cm_borrower_key(own->key, borrower);
    float deviate = 0;
    for (int k = 0; k < own->loadings.count; k++)
        deviate += (float)scenario->factors[own->loadings.factors[k]] * cm_lgd_loading(own, k);
    bool is_tilted = scenario->drawn.law != NULL &&
                     cm_is_lgd_tilted(scenario->drawn.law, lgds->book->obligor_keys[loan], key);
    deviate += (is_tilted ? (float)cm_tilted_lgd_normal(&scenario->drawn, key)
                          : draw_normal(lgds->normals, scenario->key, key)) *
               own->own_weight;
    return cm_tabulated_beta(&lgds->laws[own->law], deviate);
}
