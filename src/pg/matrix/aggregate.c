/* matrix_agg, sum and avg. Cells are summed exactly, so row order and plan cannot matter. */
#include "pg/common/values.h"

#include "utils/datum.h"

#include "core/base/exact_sum.h"
#include "core/matrix/codec.h"
#include "pg/common/pieces.h"
#include "pg/common/stored.h"

typedef struct {
    cm_matrix shape; /* its cells are unused */
    int64 count;
    Datum labels_seen[2]; /* matrix_agg's label arguments, to skip reading them on each row */
    cm_exact_sum sums[FLEXIBLE_ARRAY_MEMBER];
} cell_sums;

static cell_sums *state_arg(FunctionCallInfo fcinfo, int position)
{
    return PG_ARGISNULL(position) ? NULL : (cell_sums *)PG_GETARG_POINTER(position);
}

/*
 * Of two spellings of the same labels the one that sorts first is kept, again so that order
 * cannot matter.
 */
static void adopt_labels(MemoryContext memory, const char *const **kept, const char *const *offered,
                         int count)
{
    if (offered == NULL)
        return;
    if (*kept == NULL)
        *kept = MemoryContextAllocZero(memory, (size_t)count * sizeof **kept);
    const char **labels = (const char **)*kept;
    for (int i = 0; i < count; i++)
        if (labels[i] == NULL || strcmp(offered[i], labels[i]) < 0)
            labels[i] = MemoryContextStrdup(memory, offered[i]);
}

static cell_sums *state_for(cm_context *ctx, MemoryContext memory, cell_sums *state,
                            const cm_matrix *shape)
{
    if (state == NULL) {
        size_t bytes = sizeof *state + cm_matrix_size(shape) * sizeof state->sums[0];
        cmpg_require_memory(bytes);
        state = cmpg_clear_in_pieces(MemoryContextAlloc(memory, bytes), bytes);
        state->shape = (cm_matrix){.rows = shape->rows, .columns = shape->columns};
    }
    cmpg_check(ctx, cm_require_same_states(ctx, &state->shape, shape));
    cmpg_check(ctx, cm_merge_marks(ctx, &state->shape.marks, &shape->marks));
    adopt_labels(memory, &state->shape.row_labels, shape->row_labels, shape->rows);
    adopt_labels(memory, &state->shape.column_labels, shape->column_labels, shape->columns);
    return state;
}

CMPG_FUNCTION(creditmat_matrix_sum_step)
{
    MemoryContext memory = cmpg_aggregate_memory(fcinfo);
    cell_sums *state = state_arg(fcinfo, 0);
    if (!PG_ARGISNULL(1)) {
        cm_context ctx;
        cmpg_begin(&ctx);
        cm_matrix m = cmpg_matrix_arg(&ctx, fcinfo, 1);
        state = state_for(&ctx, memory, state, &m);
        for (size_t i = 0; i < cm_matrix_size(&m); i++) {
            CHECK_FOR_INTERRUPTS();
            cm_exact_sum_add(&state->sums[i], m.cells[i]);
        }
        state->count++;
    }
    fcinfo->isnull = state == NULL;
    PG_RETURN_POINTER(state);
}

enum { FROM_STATE = 1, TO_STATE, VALUE, LABELS };

/* An array from a table's column arrives packed or compressed. */
static bool is_same_array(Datum kept, Datum offered)
{
    return datumIsEqual(kept, PointerGetDatum(PG_DETOAST_DATUM(offered)), false, -1);
}

static cell_sums *state_for_labels(cm_context *ctx, FunctionCallInfo fcinfo)
{
    MemoryContext memory = cmpg_aggregate_memory(fcinfo);
    cell_sums *state = state_arg(fcinfo, 0);
    int positions[] = {LABELS, PG_NARGS() - 1};
    if (state != NULL && is_same_array(state->labels_seen[0], PG_GETARG_DATUM(positions[0])) &&
        is_same_array(state->labels_seen[1], PG_GETARG_DATUM(positions[1])))
        return state;

    cm_matrix shape = {0};
    shape.row_labels = cmpg_texts_arg(fcinfo, positions[0], "labels", &shape.rows);
    shape.column_labels = cmpg_texts_arg(fcinfo, positions[1], "labels", &shape.columns);
    cmpg_check(ctx, cm_matrix_like(ctx, &shape, &shape));
    cmpg_check(ctx, cm_require_well_formed(ctx, &shape));
    bool is_new = state == NULL;
    state = state_for(ctx, memory, state, &shape);
    MemoryContext caller = MemoryContextSwitchTo(memory);
    for (int side = 0; is_new && side < 2; side++)
        state->labels_seen[side] =
            PointerGetDatum(PG_DETOAST_DATUM_COPY(PG_GETARG_DATUM(positions[side])));
    MemoryContextSwitchTo(caller);
    return state;
}

CMPG_FUNCTION(creditmat_matrix_agg_step)
{
    static const char *const names[] = {NULL,    "from_state", "to_state",
                                        "value", "labels",     "column_labels"};
    for (int i = FROM_STATE; i < Min(PG_NARGS(), (int)lengthof(names)); i++)
        if (PG_ARGISNULL(i))
            ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                    errmsg("matrix_agg was given a NULL %s", names[i]),
                    errhint("Replace it with COALESCE, or leave the row out with WHERE."));
    cm_context ctx;
    cmpg_begin(&ctx);
    cell_sums *state = state_for_labels(&ctx, fcinfo);
    const cm_matrix *shape = &state->shape;
    int row = cmpg_row_arg(&ctx, fcinfo, FROM_STATE, shape);
    int column;
    cmpg_check(&ctx, cm_find_column(&ctx, shape, cmpg_any_text_arg(fcinfo, TO_STATE), &column));
    cmpg_check(&ctx, cm_require_finite(&ctx, "value", PG_GETARG_FLOAT8(VALUE)));
    cm_exact_sum_add(&state->sums[row * shape->columns + column], PG_GETARG_FLOAT8(VALUE));
    PG_RETURN_POINTER(state);
}

CMPG_FUNCTION(creditmat_matrix_sum_combine)
{
    MemoryContext memory = cmpg_aggregate_memory(fcinfo);
    cell_sums *state = state_arg(fcinfo, 0);
    const cell_sums *other = state_arg(fcinfo, 1);
    if (other != NULL) {
        cm_context ctx;
        cmpg_begin(&ctx);
        state = state_for(&ctx, memory, state, &other->shape);
        for (size_t i = 0; i < cm_matrix_size(&other->shape); i++) {
            CHECK_FOR_INTERRUPTS();
            cm_exact_sum_merge(&state->sums[i], &other->sums[i]);
        }
        state->count += other->count;
    }
    fcinfo->isnull = state == NULL;
    PG_RETURN_POINTER(state);
}

static void write_state(cm_writer *writer, const cell_sums *state, const cm_matrix *zeros)
{
    cm_matrix_write(writer, zeros);
    cm_write_uint(writer, (uint64_t)state->count, 8);
    cmpg_write_in_pieces(writer, state->sums, cm_matrix_size(zeros) * sizeof state->sums[0]);
}

CMPG_FUNCTION(creditmat_matrix_sum_serialize)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    const cell_sums *state = (cell_sums *)PG_GETARG_POINTER(0);
    cm_matrix zeros;
    cmpg_check(&ctx, cm_matrix_like(&ctx, &state->shape, &zeros));
    cm_writer writer = {0};
    write_state(&writer, state, &zeros);
    Datum bytes = cmpg_stored_create(writer.length, &writer);
    write_state(&writer, state, &zeros);
    return bytes;
}

CMPG_FUNCTION(creditmat_matrix_sum_deserialize)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_reader reader = cmpg_stored_reader(PG_GETARG_DATUM(0));
    cm_matrix shape;
    cmpg_check(&ctx, cm_matrix_read(&ctx, &reader, &shape));
    cell_sums *state = state_for(&ctx, CurrentMemoryContext, NULL, &shape);
    state->count = (int64)cm_read_uint(&reader, 8);
    if (reader.left != cm_matrix_size(&shape) * sizeof state->sums[0])
        cmpg_raise(&ctx, cm_damaged(&ctx, "partial sum"));
    cmpg_copy_in_pieces(state->sums, reader.at, reader.left);
    PG_RETURN_POINTER(state);
}

static Datum finish(const cell_sums *state, double divisor)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_matrix m;
    cmpg_check(&ctx, cm_matrix_like(&ctx, &state->shape, &m));
    for (size_t i = 0; i < cm_matrix_size(&m); i++) {
        cmpg_check(&ctx, cm_check_stop_at(&ctx, i));
        m.cells[i] = cm_exact_sum_value(&state->sums[i]) / divisor;
    }
    return cmpg_matrix_datum(&ctx, &m);
}

CMPG_FUNCTION(creditmat_matrix_sum_final)
{
    return finish((cell_sums *)PG_GETARG_POINTER(0), 1);
}

CMPG_FUNCTION(creditmat_matrix_avg_final)
{
    const cell_sums *state = (cell_sums *)PG_GETARG_POINTER(0);
    return finish(state, (double)state->count);
}
