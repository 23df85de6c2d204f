/* The type creditmat_outcomes, and the rows that are read from it. */
#include "pg/common/rows.h"
#include "pg/common/stored.h"

#include "core/validation/discrimination.h"

static cm_status validate(cm_context *ctx, cm_reader *reader)
{
    cm_outcomes outcomes;
    return cm_outcomes_read(ctx, reader, &outcomes);
}

CMPG_STORED_INPUTS(creditmat_outcomes, validate)

static cm_outcomes outcomes_arg(cm_context *ctx, FunctionCallInfo fcinfo)
{
    cm_reader reader = cmpg_stored_reader(PG_GETARG_DATUM(0));
    cm_outcomes outcomes;
    cmpg_check(ctx, cm_outcomes_read(ctx, &reader, &outcomes));
    return outcomes;
}

static double share(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

CMPG_FUNCTION(creditmat_cap_curve)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_outcomes outcomes = outcomes_arg(&ctx, fcinfo);
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    double defaults = 0, survivors = 0;
    for (size_t point = 0; point <= outcomes.count && outcomes.count > 0; point++) {
        cm_score_group group = point > 0 ? outcomes.groups[point - 1] : (cm_score_group){NAN, 0, 0};
        defaults += group.defaults;
        survivors += group.survivors;
        cmpg_put_int(&rows, (int32)point);
        cmpg_put_optional_float(&rows, group.score);
        cmpg_put_bigint(&rows, (int64)(group.defaults + group.survivors));
        cmpg_put_bigint(&rows, (int64)group.defaults);
        cmpg_put_float(&rows, share(defaults + survivors, outcomes.defaults + outcomes.survivors));
        cmpg_put_optional_float(&rows, share(defaults, outcomes.defaults));
        cmpg_put_optional_float(&rows, share(survivors, outcomes.survivors));
        cmpg_put_optional_float(
            &rows, share(fmin(defaults + survivors, outcomes.defaults), outcomes.defaults));
        cmpg_row_end(&rows);
    }
    return (Datum)0;
}

static void put_measure(cmpg_rows *rows, const char *name, cm_cell_estimate value)
{
    cmpg_put_text(rows, name);
    cmpg_put_estimate(rows, value);
    cmpg_row_end(rows);
}

CMPG_FUNCTION(creditmat_discriminatory_power)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_outcomes outcomes = outcomes_arg(&ctx, fcinfo);
    cm_discrimination power;
    cmpg_check(&ctx, cm_measure_discrimination(&ctx, &outcomes, PG_GETARG_FLOAT8(1), &power));
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    put_measure(&rows, "auc", power.auc);
    put_measure(&rows, "accuracy_ratio", power.accuracy_ratio);
    put_measure(&rows, "cap_gini", (cm_cell_estimate){power.gini, NAN, NAN, NAN});
    put_measure(&rows, "kolmogorov_smirnov",
                (cm_cell_estimate){power.kolmogorov_smirnov, NAN, NAN, NAN});
    return (Datum)0;
}
