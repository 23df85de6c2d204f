/* The aggregates rating_history and sum(history), and the history type's input. */
#include "pg/history/row_reader.h"

#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "nodes/execnodes.h"
#include "utils/builtins.h"

#include "core/history/audit.h"
#include "core/history/builder.h"
#include "core/history/packing.h"
#include "core/history/validate.h"
#include "pg/common/ids.h"
#include "pg/common/pieces.h"
#include "pg/common/stored.h"
#include "pg/history/instant.h"

enum { STATE, OBLIGOR, RATED_AT, RATING, SCALE, EXPOSURE };

typedef struct {
    cm_builder builder;
    uint64 scale_changes;
} history_state;

static history_state *create_state(FunctionCallInfo fcinfo, const cm_scale *scale,
                                   cm_id_kind id_kind, bool has_exposures)
{
    MemoryContext memory = cmpg_aggregate_memory(fcinfo);
    history_state *state = MemoryContextAllocZero(memory, sizeof *state);
    cm_scale kept = cm_without_spellings(*scale);
    kept = cmpg_keep_scale(memory, &kept);
    cm_builder_begin(&state->builder, cmpg_buffer_pool(memory), &kept, id_kind, has_exposures);
    return state;
}

static cm_id text_id(const char *text, int length)
{
    return (cm_id){.kind = CM_ID_TEXT, .length = length, .bytes = (const uint8 *)text};
}

static cm_id id_from_string(Datum value, Oid type)
{
    struct varlena *stored = cmpg_plain_varlena(value);
    char *text = VARDATA_ANY(stored);
    int length = (int)VARSIZE_ANY_EXHDR(stored);
    if (type == BPCHAROID)
        length = bpchartruelen(text, length);
    const char *utf8 =
        GetDatabaseEncoding() == PG_UTF8 ? text : pg_server_to_any(text, length, PG_UTF8);
    return text_id(utf8, utf8 == text ? length : (int)strlen(utf8));
}

static inline cm_id read_id(FunctionCallInfo fcinfo, Oid type)
{
    if (PG_ARGISNULL(OBLIGOR))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("rating_history was given a NULL obligor"),
                errhint("Correct the row, or leave it out with WHERE."));
    Datum value = PG_GETARG_DATUM(OBLIGOR);
    const char *text;
    switch (type) {
    case INT2OID:
        return (cm_id){.number = DatumGetInt16(value)};
    case INT4OID:
        return (cm_id){.number = DatumGetInt32(value)};
    case INT8OID:
        return (cm_id){.number = DatumGetInt64(value)};
    case UUIDOID:
        return (cm_id){CM_ID_UUID, CM_UUID_BYTES, 0, (const uint8 *)DatumGetPointer(value)};
    case TEXTOID:
    case VARCHAROID:
    case BPCHAROID:
        return id_from_string(value, type);
    default:
        text = cmpg_id_arg(fcinfo, OBLIGOR);
    }
    return text_id(text, (int)strlen(text));
}

static inline cm_status read_instant(cm_context *ctx, FunctionCallInfo fcinfo, Oid type,
                                     cm_instant *at)
{
    if (PG_ARGISNULL(RATED_AT))
        return CM_FAIL(ctx, CM_MISSING, "Correct the row, or leave it out with WHERE.",
                       "rated_at is NULL");
    if (type == DATEOID)
        *at = cmpg_date_instant(PG_GETARG_DATEADT(RATED_AT));
    else if (type == TIMESTAMPOID || type == TIMESTAMPTZOID)
        *at = PG_GETARG_TIMESTAMP(RATED_AT);
    else if (type == UNKNOWNOID)
        *at = cmpg_parse_instant(PG_GETARG_CSTRING(RATED_AT));
    else
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("rated_at is of type %s, but must be a date, timestamp or timestamptz",
                       format_type_be(type)),
                errhint("Convert it, for instance with to_date() or make_date()."));
    return CM_OK;
}

static inline cm_status add_row(cmpg_row_reader *reader, FunctionCallInfo fcinfo,
                                cm_builder *builder, const cm_id *id)
{
    cm_context *ctx = &reader->ctx;
    cm_instant at;
    int state;
    double exposure = 0;
    CM_TRY(read_instant(ctx, fcinfo, reader->types[RATED_AT].type, &at));
    CM_TRY(cmpg_read_state(reader, fcinfo, RATING, &state));
    if (builder->outline.has_exposures && !PG_ARGISNULL(EXPOSURE))
        exposure = PG_GETARG_FLOAT8(EXPOSURE);
    else if (builder->outline.has_exposures && state != CM_WITHDRAWN)
        return CM_FAIL(ctx, CM_MISSING,
                       "Replace it with COALESCE, or leave the row out with WHERE.",
                       "exposure is NULL");
    return cm_builder_add(ctx, builder, id, at, state, exposure);
}

/* The planner's estimate of the rows, if they all go into one history; otherwise 0. */
static double expected_rows(FunctionCallInfo fcinfo)
{
    if (!cmpg_is_single_group(fcinfo))
        return 0;
    return outerPlan(((const PlanState *)fcinfo->context)->plan)->plan_rows;
}

static history_state *state_for_row(FunctionCallInfo fcinfo, cmpg_row_reader *reader,
                                    const cm_id *id)
{
    if (likely(!PG_ARGISNULL(STATE)))
        return (history_state *)PG_GETARG_POINTER(STATE);
    history_state *state = create_state(fcinfo, &reader->scale, id->kind, PG_NARGS() > EXPOSURE);
    cmpg_check(&reader->ctx,
               cm_builder_expect(&reader->ctx, &state->builder, expected_rows(fcinfo)));
    return state;
}

CMPG_FUNCTION(creditmat_history_step)
{
    cmpg_row_reader *reader = cmpg_row_reader_for(fcinfo, SCALE);
    cm_context *ctx = &reader->ctx;
    cm_id id = read_id(fcinfo, reader->types[OBLIGOR].type);
    history_state *state = state_for_row(fcinfo, reader, &id);
    if (unlikely(state->scale_changes != reader->scale_changes)) {
        cmpg_check(ctx, cm_require_same_scale(ctx, &state->builder.outline.scale, &reader->scale));
        state->scale_changes = reader->scale_changes;
    }
    cm_status status = add_row(reader, fcinfo, &state->builder, &id);
    if (unlikely(status != CM_OK)) {
        id.length = Min(id.length, CM_MAX_ID_BYTES / 2);
        if (status != CM_OUT_OF_MEMORY)
            cm_prefix_error(ctx, "obligor %s", cm_show_id(&id).text);
        cmpg_raise(ctx, status);
    }
    PG_RETURN_POINTER(state);
}

/* The step of sum(history), and also the combine step: a partial state is a stored history. */
CMPG_FUNCTION(creditmat_history_add)
{
    history_state *state = PG_ARGISNULL(STATE) ? NULL : (history_state *)PG_GETARG_POINTER(STATE);
    if (!PG_ARGISNULL(1)) {
        cm_context ctx;
        cmpg_begin(&ctx);
        cm_reader stored = cmpg_stored_reader(PG_GETARG_DATUM(1)), header = stored;
        cm_history history;
        cmpg_check(&ctx, cm_history_read(&ctx, &header, &history));
        if (state == NULL)
            state = create_state(fcinfo, &history.scale, history.id_kind, history.has_exposures);
        cmpg_check(&ctx, cm_builder_add_history(&ctx, &state->builder, stored));
        cm_context_release(&ctx);
    }
    fcinfo->isnull = state == NULL;
    PG_RETURN_POINTER(state);
}

static cm_reader finish(FunctionCallInfo fcinfo)
{
    (void)cmpg_aggregate_memory(fcinfo);
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_reader stored;
    history_state *state = (history_state *)PG_GETARG_POINTER(STATE);
    cmpg_check(&ctx, cm_builder_finish(&ctx, &state->builder, &stored));
    cm_context_release(&ctx);
    return stored;
}

CMPG_FUNCTION(creditmat_history_serialize)
{
    cm_reader stored = finish(fcinfo);
    cm_writer writer;
    Datum datum = cmpg_partial_state_create(fcinfo, stored.left, &writer);
    cmpg_write_in_pieces(&writer, stored.at, stored.left);
    return datum;
}

CMPG_FUNCTION(creditmat_history_deserialize)
{
    (void)cmpg_aggregate_memory(fcinfo);
    return PG_GETARG_DATUM(0);
}

CMPG_FUNCTION(creditmat_history_final)
{
    cm_reader stored = finish(fcinfo);
    cm_writer writer;
    Datum datum = cmpg_stored_create(stored.left, &writer);
    cmpg_write_in_pieces(&writer, stored.at, stored.left);
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_history history;
    cmpg_check(&ctx, cm_history_read(&ctx, &stored, &history));
    FmgrInfo *call = fcinfo->flinfo;
    if (call->fn_extra == NULL)
        call->fn_extra = MemoryContextAllocZero(call->fn_mcxt, sizeof(cm_warnings_sent));
    cmpg_check(&ctx, cm_report_reading(&ctx, &history, call->fn_extra));
    cm_context_release(&ctx);
    return datum;
}

CMPG_STORED_INPUTS(creditmat_history, cm_history_validate)
