/* The aggregates that gather a cohort, and the input of its type. */
#include "pg/common/values.h"

#include "catalog/pg_type.h"

#include "core/base/checks.h"
#include "core/validation/cohort.h"
#include "pg/common/gathered.h"

enum { STATE, GRADE, PD, DEFAULTS, CLOSING_GRADE, OBLIGORS = CLOSING_GRADE };

/* A row that is left out is counted, but has no record. */
static Datum skip_row(FunctionCallInfo fcinfo)
{
    PG_RETURN_POINTER(cmpg_gather(fcinfo, NULL, 0, 1));
}

static Datum add_row(FunctionCallInfo fcinfo, double defaults, double obligors,
                     const char *closing_grade)
{
    cm_cohort_row row = {cmpg_any_text_arg(fcinfo, GRADE), closing_grade ? closing_grade : "",
                         PG_GETARG_FLOAT8(PD), defaults, obligors};
    uint8_t record[CM_COHORT_ROW_BYTES];
    cm_writer writer = {record, 0};
    cm_context ctx;
    cmpg_begin(&ctx);
    cmpg_check(&ctx, cm_cohort_row_write(&ctx, &writer, row));
    PG_RETURN_POINTER(cmpg_gather(fcinfo, record, writer.length, 1));
}

CMPG_FUNCTION(creditmat_cohort_step)
{
    if (CMPG_ANY_NULL(GRADE, PD, DEFAULTS))
        return skip_row(fcinfo);
    double defaulted = cmpg_argument_type(fcinfo, DEFAULTS) == BOOLOID ? PG_GETARG_BOOL(DEFAULTS)
                                                                       : PG_GETARG_FLOAT8(DEFAULTS);
    if (defaulted != 0 && defaulted != 1)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("defaulted is %s, but must be 0 or 1", cm_show(defaulted).text),
                errhint("For counts of defaults and obligors, use grouped_validation_cohort."));
    return add_row(fcinfo, defaulted, 1,
                   PG_NARGS() > CLOSING_GRADE ? cmpg_any_text_arg(fcinfo, CLOSING_GRADE) : NULL);
}

CMPG_FUNCTION(creditmat_cohort_group_step)
{
    if (CMPG_ANY_NULL(GRADE, PD, DEFAULTS, OBLIGORS))
        return skip_row(fcinfo);
    return add_row(fcinfo, PG_GETARG_FLOAT8(DEFAULTS), PG_GETARG_FLOAT8(OBLIGORS), NULL);
}

CMPG_FUNCTION(creditmat_cohort_final)
{
    const cmpg_gathered *state = (cmpg_gathered *)PG_GETARG_POINTER(STATE);
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_cohort cohort;
    int64_t kept;
    cm_reader rows = {state->records, state->length, false};
    cmpg_check(&ctx, cm_cohort_from_rows(&ctx, rows, &cohort, &kept));
    if (kept < state->count)
        ereport(NOTICE, errmsg("rows left out for a missing grade, PD or outcome: %lld",
                               (long long)(state->count - kept)));
    if (kept == 0)
        PG_RETURN_NULL();
    cm_writer writer = {0};
    cm_cohort_write(&writer, &cohort);
    Datum value = cmpg_stored_create(writer.length, &writer);
    cm_cohort_write(&writer, &cohort);
    cm_context_release(&ctx);
    return value;
}

static cm_status validate(cm_context *ctx, cm_reader *reader)
{
    cm_cohort cohort;
    return cm_cohort_read(ctx, reader, &cohort);
}

CMPG_STORED_INPUTS(creditmat_cohort, validate)
