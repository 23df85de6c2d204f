/* Bonds, default swaps and tranches, and the PDs that their quotes imply. */
#include "pg/outlook/kept_curves.h"

#include "core/outlook/pricing/implied.h"
#include "core/outlook/pricing/tranche.h"

#include <math.h>

/* `risk_free_curve` follows `risk_free`. One of them is not NULL. */
static cm_curve risk_free_arg(FunctionCallInfo fcinfo, int position)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix storage;
    cm_curve curve;
    double flat = cmpg_optional_float_arg(fcinfo, position, "risk_free");
    const cm_matrix *rates = cmpg_optional_matrix_arg(&ctx, fcinfo, position + 1, &storage);
    cmpg_check(&ctx, cm_risk_free_curve(&ctx, flat, rates, &curve));
    return curve;
}

static bool lacks_risk_free(FunctionCallInfo fcinfo, int position)
{
    return PG_ARGISNULL(position) && PG_ARGISNULL(position + 1);
}

static int choice_arg(FunctionCallInfo fcinfo, int position, const char *name,
                      const char *const *choices)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    return cmpg_choice_arg(&ctx, fcinfo, position, name, choices);
}

/* Every instrument has these arguments in a row; then a bond's differ from a swap's. */
enum { RECOVERY, RISK_FREE, RISK_FREE_CURVE, FREQUENCY, CLEAN, RECOVERY_OF, SETTLEMENT = CLEAN };

static bool lacks_terms(FunctionCallInfo fcinfo, int at)
{
    return CMPG_ANY_NULL(at + RECOVERY, at + FREQUENCY, at + CLEAN) ||
           lacks_risk_free(fcinfo, at + RISK_FREE);
}

static cm_bond bond_terms(FunctionCallInfo fcinfo, int at)
{
    return (cm_bond){.recovery = PG_GETARG_FLOAT8(at + RECOVERY),
                     .risk_free = risk_free_arg(fcinfo, at + RISK_FREE),
                     .frequency = PG_GETARG_INT32(at + FREQUENCY),
                     .is_clean = PG_GETARG_BOOL(at + CLEAN)};
}

static cm_recovery_basis recovery_basis_arg(FunctionCallInfo fcinfo, int position)
{
    return choice_arg(fcinfo, position, "recovery_of", cm_recovery_basis_names);
}

static cm_swap swap_terms(FunctionCallInfo fcinfo, int at)
{
    return (cm_swap){.recovery = PG_GETARG_FLOAT8(at + RECOVERY),
                     .risk_free = risk_free_arg(fcinfo, at + RISK_FREE),
                     .frequency = PG_GETARG_INT32(at + FREQUENCY),
                     .settlement =
                         choice_arg(fcinfo, at + SETTLEMENT, "settlement", cm_settlement_names)};
}

enum { PDS, RATING, MATURITY };

static Datum price_bond(FunctionCallInfo fcinfo, cm_bond *bond)
{
    cmpg_curves curves = cmpg_curves_arg(fcinfo, false);
    double price;
    bond->maturity = PG_GETARG_FLOAT8(MATURITY);
    cmpg_check(curves.ctx,
               cm_bond_price(curves.ctx, curves.scenarios->sources, curves.rating, bond, &price));
    return cmpg_float_datum(price);
}

CMPG_FUNCTION(creditmat_bond_price)
{
    enum { COUPON = MATURITY + 1, TERMS };
    if (CMPG_ANY_NULL(PDS, RATING, MATURITY, COUPON, TERMS + RECOVERY_OF) ||
        lacks_terms(fcinfo, TERMS))
        PG_RETURN_NULL();
    cm_bond bond = bond_terms(fcinfo, TERMS);
    bond.coupon = PG_GETARG_FLOAT8(COUPON);
    bond.recovery_basis = recovery_basis_arg(fcinfo, TERMS + RECOVERY_OF);
    return price_bond(fcinfo, &bond);
}

CMPG_FUNCTION(creditmat_zero_bond_price)
{
    enum { TERMS = MATURITY + 1 };
    if (CMPG_ANY_NULL(PDS, RATING, MATURITY, TERMS + RECOVERY) ||
        lacks_risk_free(fcinfo, TERMS + RISK_FREE))
        PG_RETURN_NULL();
    return price_bond(fcinfo, &(cm_bond){.frequency = 1,
                                         .recovery = PG_GETARG_FLOAT8(TERMS + RECOVERY),
                                         .recovery_basis = CM_RECOVERY_OF_TREASURY,
                                         .risk_free = risk_free_arg(fcinfo, TERMS + RISK_FREE)});
}

static Datum price_step_up_bond(FunctionCallInfo fcinfo, bool is_path)
{
    enum { COUPONS = MATURITY + 1, TERMS, STEP_DOWN = TERMS + CLEAN + 1, NEXT_COUPON, YEARS };
    if (CMPG_ANY_NULL(PDS, RATING, MATURITY, COUPONS, STEP_DOWN, YEARS) ||
        lacks_terms(fcinfo, TERMS))
        PG_RETURN_NULL();
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_bond bond = bond_terms(fcinfo, TERMS);
    bond.maturity = PG_GETARG_FLOAT8(MATURITY);
    bond.coupon = cmpg_optional_float_arg(fcinfo, NEXT_COUPON, "next_coupon");
    cm_matrix single;
    cm_matrix_list migrations = {&single, 1};
    if (is_path)
        migrations = cmpg_matrix_list_arg(&ctx, fcinfo, PDS, "migrations");
    else
        single = cmpg_matrix_arg(&ctx, fcinfo, PDS);

    cm_path path;
    double price;
    cmpg_check(&ctx, cm_path_create(&ctx, migrations, PG_GETARG_FLOAT8(YEARS), &path));
    int rating = cmpg_row_arg(&ctx, fcinfo, RATING, &path.pooled.given);
    cmpg_check(&ctx, cm_step_up_bond_price(&ctx, &path, rating, &bond,
                                           cmpg_series_arg(fcinfo, COUPONS, "coupons"),
                                           PG_GETARG_BOOL(STEP_DOWN), &price));
    return cmpg_float_datum(price);
}

CMPG_FUNCTION(creditmat_step_up_bond_price)
{
    return price_step_up_bond(fcinfo, false);
}

CMPG_FUNCTION(creditmat_path_step_up_bond_price)
{
    return price_step_up_bond(fcinfo, true);
}

enum { SWAP_TERMS = MATURITY + 1 };

/* False if a required argument is NULL. */
static bool value_swap(FunctionCallInfo fcinfo, cm_swap_legs *legs)
{
    if (CMPG_ANY_NULL(PDS, RATING, MATURITY) || lacks_terms(fcinfo, SWAP_TERMS))
        return false;
    cm_swap swap = swap_terms(fcinfo, SWAP_TERMS);
    swap.maturity = PG_GETARG_FLOAT8(MATURITY);
    cmpg_curves curves = cmpg_curves_arg(fcinfo, false);
    cmpg_check(curves.ctx,
               cm_value_swap(curves.ctx, curves.scenarios->sources, curves.rating, &swap, legs));
    return true;
}

/* From protection_leg to upfront. Without a spread the premiums are at par. */
static Datum finish_legs(cmpg_rows *rows, FunctionCallInfo fcinfo, int spread_position,
                         const cm_swap_legs *legs)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    double premium_leg = isnan(cm_par_spread(legs)) ? 0 : legs->protection;
    if (!PG_ARGISNULL(spread_position)) {
        cmpg_check(&ctx, cm_require_fraction(&ctx, "spread", PG_GETARG_FLOAT8(spread_position)));
        premium_leg = PG_GETARG_FLOAT8(spread_position) * legs->annuity;
    }
    cmpg_put_float(rows, legs->protection);
    cmpg_put_float(rows, premium_leg);
    cmpg_put_float(rows, legs->annuity);
    cmpg_put_optional_float(rows, cm_par_spread(legs));
    cmpg_put_float(rows, legs->protection - premium_leg);
    return cmpg_record_datum(rows);
}

CMPG_FUNCTION(creditmat_cds_legs)
{
    cm_swap_legs legs;
    if (!value_swap(fcinfo, &legs))
        PG_RETURN_NULL();
    cmpg_rows rows;
    cmpg_record_begin(&rows, fcinfo);
    return finish_legs(&rows, fcinfo, SWAP_TERMS + SETTLEMENT + 1, &legs);
}

CMPG_FUNCTION(creditmat_cds_spread)
{
    cm_swap_legs legs;
    if (!value_swap(fcinfo, &legs) || isnan(cm_par_spread(&legs)))
        PG_RETURN_NULL();
    return cmpg_float_datum(cm_par_spread(&legs));
}

CMPG_FUNCTION(creditmat_tranche_price)
{
    enum { LOSSES, RATE, RATE_CURVE, PAID_AT, SPREAD };
    if (CMPG_ANY_NULL(LOSSES, PAID_AT) || lacks_risk_free(fcinfo, RATE))
        PG_RETURN_NULL();
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix losses = cmpg_matrix_arg(&ctx, fcinfo, LOSSES);
    cm_curve risk_free = risk_free_arg(fcinfo, RATE);
    cm_settlement settlement = choice_arg(fcinfo, PAID_AT, "settlement", cm_settlement_names);
    cm_swap_legs legs;
    cmpg_check(&ctx, cm_value_tranche(&ctx, &losses, &risk_free, settlement, &legs));
    cmpg_rows rows;
    cmpg_record_begin(&rows, fcinfo);
    cmpg_put_float(&rows, losses.cells[losses.columns - 1]);
    return finish_legs(&rows, fcinfo, SPREAD, &legs);
}

CMPG_FUNCTION(creditmat_spread_implied_pd)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_spread_basis basis = choice_arg(fcinfo, 3, "recovery_of", cm_spread_basis_names);
    double pd;
    cmpg_check(&ctx, cm_spread_implied_pd(&ctx, PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1),
                                          PG_GETARG_FLOAT8(2), basis, &pd));
    return cmpg_float_datum(pd);
}

CMPG_FUNCTION(creditmat_price_implied_pd)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    double pd;
    cmpg_check(&ctx, cm_price_implied_pd(&ctx, PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1),
                                         PG_GETARG_FLOAT8(2), &pd));
    return cmpg_float_datum(pd);
}

CMPG_FUNCTION(creditmat_spread_pd_table)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix spreads = cmpg_matrix_arg(&ctx, fcinfo, 0), pds;
    cm_spread_basis basis = choice_arg(fcinfo, 2, "recovery_of", cm_spread_basis_names);
    cmpg_check(&ctx, cm_spread_implied_pds(&ctx, &spreads, PG_GETARG_FLOAT8(1), basis, &pds));
    return cmpg_matrix_datum(&ctx, &pds);
}

CMPG_FUNCTION(creditmat_bond_pd_table)
{
    enum { PRICES, COUPON, TERMS, COUPONS = TERMS + RECOVERY_OF + 1 };
    if (CMPG_ANY_NULL(PRICES, TERMS + RECOVERY_OF) || lacks_terms(fcinfo, TERMS) ||
        (PG_ARGISNULL(COUPON) && PG_ARGISNULL(COUPONS)))
        PG_RETURN_NULL();
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix prices = cmpg_matrix_arg(&ctx, fcinfo, PRICES), storage, pds;
    const cm_matrix *coupons = cmpg_optional_matrix_arg(&ctx, fcinfo, COUPONS, &storage);
    cm_bond bond = bond_terms(fcinfo, TERMS);
    bond.coupon = cmpg_optional_float_arg(fcinfo, COUPON, "coupon");
    bond.recovery_basis = recovery_basis_arg(fcinfo, TERMS + RECOVERY_OF);
    cmpg_check(&ctx, cm_bond_implied_pds(&ctx, &prices, coupons, &bond, &pds));
    return cmpg_matrix_datum(&ctx, &pds);
}

CMPG_FUNCTION(creditmat_cds_pd_table)
{
    enum { SPREADS, TERMS };
    if (PG_ARGISNULL(SPREADS) || lacks_terms(fcinfo, TERMS))
        PG_RETURN_NULL();
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix spreads = cmpg_matrix_arg(&ctx, fcinfo, SPREADS), pds;
    cm_swap swap = swap_terms(fcinfo, TERMS);
    cmpg_check(&ctx, cm_swap_implied_pds(&ctx, &spreads, &swap, &pds));
    return cmpg_matrix_datum(&ctx, &pds);
}
