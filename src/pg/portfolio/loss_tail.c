/* Stored tails, and new deals priced against them. */
#include "pg/portfolio/arguments.h"

#include "access/detoast.h"

#include "core/allocation/loss_tail.h"
#include "core/allocation/marginal_capital.h"
#include "pg/common/rows.h"

CMPG_STORED_INPUTS(creditmat_loss_tail, cm_stored_tail_validate)

CMPG_FUNCTION(creditmat_loss_tail)
{
    cmpg_simulation run;
    cm_context *ctx = &run.ctx;
    double level = cmpg_simulation_begin_at_level(&run, fcinfo);
    cmpg_simulation_prepare(&run, fcinfo, 4, 5);
    cm_loss_tail tail;
    cm_writer writer = {0};
    cmpg_check(ctx,
               cm_loss_tail_create(ctx, &run.engine, &run.model, run.range.count, level, &tail));
    cmpg_check(ctx, cm_loss_tail_write(ctx, &writer, &tail));
    Datum value = cmpg_stored_create(writer.length, &writer);
    cmpg_check(ctx, cm_loss_tail_write(ctx, &writer, &tail));
    cm_context_release(ctx);
    return value;
}

static const uint8_t *fetch_slice(const void *value, size_t offset, size_t count)
{
    return (const uint8_t *)VARDATA(
        PG_DETOAST_DATUM_SLICE(PointerGetDatum(value), (int32)offset, (int32)count));
}

/* A value that is stored out of line is read in slices, unless it has been compressed. */
static cm_tail_source tail_source(Datum datum)
{
    const char *value = DatumGetPointer(datum);
    if (VARATT_IS_EXTERNAL_ONDISK(value)) {
        size_t length = toast_raw_datum_size(datum) - VARHDRSZ;
        if (toast_datum_size(datum) >= length)
            return (cm_tail_source){length, NULL, fetch_slice, value};
    }
    cm_reader reader = cmpg_stored_reader(datum);
    return (cm_tail_source){.length = reader.left, .bytes = reader.at};
}

CMPG_FUNCTION(creditmat_marginal_capital)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_portfolio deal = cmpg_loan_arg(&ctx, fcinfo, 1);
    cm_marginal_capital capital;
    cmpg_check(&ctx, cm_price_deal(&ctx, tail_source(PG_GETARG_DATUM(0)), &deal, &capital));
    cm_context_release(&ctx);
    cmpg_rows row;
    cmpg_record_begin(&row, fcinfo);
    cmpg_put_float(&row, capital.expected_loss);
    cmpg_put_float(&row, capital.shortfall);
    cmpg_put_optional_float(&row, capital.shortfall_error);
    cmpg_put_float(&row, capital.economic_capital);
    return cmpg_record_datum(&row);
}
