/* The aggregates scoring_sample and spell_sample, and the input of their types, which share a form.
 */
#include "pg/common/values.h"

#include "access/tupmacs.h"
#include "catalog/pg_type.h"
#include "utils/array.h"

#include "core/scoring/intensities.h"
#include "pg/common/gathered.h"

enum { STATE };

static int features_of(const cmpg_gathered *state)
{
    return (int)(state->length / (size_t)state->count / sizeof(double)) - CM_FIRST_FEATURE;
}

static void require_same_length(FunctionCallInfo fcinfo, int features)
{
    const cmpg_gathered *state = (cmpg_gathered *)PG_GETARG_POINTER(STATE);
    if (!PG_ARGISNULL(STATE) && state->length != state->count * cm_sample_row_bytes(features))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("one row has %d features, and another %d", features_of(state), features),
                errhint("Give every row the same features, in the same order."));
}

__attribute__((noreturn)) static void refuse_null(const char *what)
{
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("a row's %s is NULL", what),
            errhint("Fill it in with COALESCE, perhaps beside a feature that marks it as missing, "
                    "or leave such rows out with WHERE."));
}

static const double *features_arg(FunctionCallInfo fcinfo, int position, int *count)
{
    if (PG_ARGISNULL(position))
        refuse_null("list of features");
    ArrayType *array = PG_GETARG_ARRAYTYPE_P(position);
    if (ARR_NDIM(array) != 1)
        return cmpg_floats_arg(fcinfo, position, "features", count);
    *count = ARR_DIMS(array)[0];
    const bits8 *is_present = ARR_NULLBITMAP(array);
    for (int j = 0; is_present != NULL && j < *count; j++)
        if (att_isnull(j, is_present))
            refuse_null(psprintf("feature %d", j + 1));
    return (const double *)ARR_DATA_PTR(array);
}

static Datum add_row(cm_context *ctx, FunctionCallInfo fcinfo, double outcome, double weight,
                     const double *features, int count)
{
    if (weight == 0) {
        fcinfo->isnull = PG_ARGISNULL(STATE);
        return PG_GETARG_DATUM(STATE);
    }
    cmpg_check(ctx, cm_require_count(ctx, "the number of features", count, 0, CM_MAX_FEATURES));
    require_same_length(fcinfo, count);
    uint8_t row[(CM_FIRST_FEATURE + CM_MAX_FEATURES) * sizeof(double)];
    cm_writer writer = {row, 0};
    cmpg_check(ctx, cm_sample_row_write(ctx, &writer, outcome, weight, features, count));
    PG_RETURN_POINTER(cmpg_gather(fcinfo, row, writer.length, 1));
}

CMPG_FUNCTION(creditmat_sample_step)
{
    enum { OUTCOME = 1, FEATURES, WEIGHT };
    if (PG_ARGISNULL(OUTCOME) || (PG_NARGS() > WEIGHT && PG_ARGISNULL(WEIGHT)))
        refuse_null(PG_ARGISNULL(OUTCOME) ? "outcome" : "weight");
    double outcome = get_fn_expr_argtype(fcinfo->flinfo, OUTCOME) == BOOLOID
                         ? PG_GETARG_BOOL(OUTCOME)
                         : PG_GETARG_FLOAT8(OUTCOME);
    int count;
    const double *features = features_arg(fcinfo, FEATURES, &count);
    cm_context ctx;
    cmpg_begin(&ctx);
    return add_row(&ctx, fcinfo, outcome, PG_NARGS() > WEIGHT ? PG_GETARG_FLOAT8(WEIGHT) : 1,
                   features, count);
}

CMPG_FUNCTION(creditmat_spells_step)
{
    enum { FROM_RANK = 1, TO_RANK, YEARS, FEATURES };
    if (PG_ARGISNULL(FROM_RANK) || PG_ARGISNULL(YEARS))
        refuse_null(PG_ARGISNULL(YEARS) ? "years" : "from_rank");
    int count, from = PG_GETARG_INT32(FROM_RANK);
    int to = PG_ARGISNULL(TO_RANK) ? from : PG_GETARG_INT32(TO_RANK);
    const double *features = features_arg(fcinfo, FEATURES, &count);
    double outcome, years = PG_GETARG_FLOAT8(YEARS);
    cm_context ctx;
    cmpg_begin(&ctx);
    cmpg_check(&ctx, cm_spell_outcome(&ctx, from, to, years, count, &outcome));
    return add_row(&ctx, fcinfo, outcome, years, features, count);
}

CMPG_FUNCTION(creditmat_sample_combine)
{
    if (!PG_ARGISNULL(1))
        require_same_length(fcinfo, features_of((cmpg_gathered *)PG_GETARG_POINTER(1)));
    return creditmat_gathered_combine(fcinfo);
}

CMPG_FUNCTION(creditmat_sample_final)
{
    cmpg_gathered *state = (cmpg_gathered *)PG_GETARG_POINTER(STATE);
    int features = features_of(state);
    cm_writer writer;
    Datum value = cmpg_stored_create(CM_SAMPLE_HEADER_BYTES + state->length, &writer);
    cmpg_move_gathered(state, writer.start + CM_SAMPLE_HEADER_BYTES);
    cm_context ctx;
    cmpg_begin(&ctx);
    cmpg_check(&ctx, cm_sample_finish(&ctx, writer.start, features, state->count));
    return value;
}

CMPG_STORED_INPUTS(creditmat_sample, cm_sample_validate)
