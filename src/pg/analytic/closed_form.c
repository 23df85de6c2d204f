/* The Vasicek distribution, pairs of obligors and correlation matrices. */
#include "pg/common/rows.h"

#include "core/analytic/correlation_matrix.h"
#include "core/analytic/joint_migration.h"
#include "core/analytic/vasicek.h"
#include "core/validation/default_correlation.h"

typedef cm_status (*formula)(cm_context *ctx, double first, double second, double third,
                             double *result);

static Datum apply(FunctionCallInfo fcinfo, formula compute)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    double result;
    cmpg_check(&ctx, compute(&ctx, PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2),
                             &result));
    return cmpg_float_or_null(fcinfo, result);
}

CMPG_FUNCTION(creditmat_vasicek_density)
{
    return apply(fcinfo, cm_vasicek_density);
}

CMPG_FUNCTION(creditmat_vasicek_cdf)
{
    return apply(fcinfo, cm_vasicek_cdf);
}

CMPG_FUNCTION(creditmat_vasicek_quantile)
{
    return apply(fcinfo, cm_vasicek_quantile);
}

CMPG_FUNCTION(creditmat_vasicek_shortfall)
{
    return apply(fcinfo, cm_vasicek_shortfall);
}

CMPG_FUNCTION(creditmat_joint_pd)
{
    return apply(fcinfo, cm_joint_pd);
}

CMPG_FUNCTION(creditmat_default_correlation)
{
    return apply(fcinfo, cm_default_correlation);
}

CMPG_FUNCTION(creditmat_implied_asset_correlation)
{
    return apply(fcinfo, cm_implied_asset_correlation);
}

CMPG_FUNCTION(creditmat_joint_migration)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix p = cmpg_matrix_arg(&ctx, fcinfo, 0), result;
    int row = cmpg_row_arg(&ctx, fcinfo, 1, &p);
    int other_row = cmpg_row_arg(&ctx, fcinfo, 2, &p);
    cmpg_check(&ctx, cm_joint_migration(&ctx, &p, row, other_row, PG_GETARG_FLOAT8(3), &result));
    return cmpg_matrix_datum(&ctx, &result);
}

CMPG_FUNCTION(creditmat_is_correlation)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix m = cmpg_matrix_arg(&ctx, fcinfo, 0);
    cm_status status = cm_require_correlation(&ctx, &m);
    if (status != CM_INVALID)
        cmpg_check(&ctx, status);
    PG_RETURN_BOOL(status == CM_OK);
}

CMPG_FUNCTION(creditmat_nearest_correlation)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix m = cmpg_matrix_arg(&ctx, fcinfo, 0), result;
    cmpg_check(&ctx, cm_nearest_correlation(&ctx, &m, PG_GETARG_FLOAT8(1), &result));
    return cmpg_matrix_datum(&ctx, &result);
}
