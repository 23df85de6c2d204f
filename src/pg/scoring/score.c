/* Fitting a score, and reading and applying the fit. */
#include "pg/scoring/score.h"

#include "core/scoring/calibration.h"
#include "core/scoring/fit.h"
#include "pg/common/prepared.h"
#include "pg/common/stored.h"

CMPG_FUNCTION(creditmat_fit_score)
{
    enum { SAMPLE, METHOD, TERMS, ERRORS };
    if (PG_ARGISNULL(SAMPLE))
        PG_RETURN_NULL();
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_score_options options = {
        .method = cmpg_choice_arg(&ctx, fcinfo, METHOD, "method", cm_score_method_names),
        .errors = cmpg_choice_arg(&ctx, fcinfo, ERRORS, "errors", cm_score_error_names)};
    options.terms = cmpg_texts_arg(fcinfo, TERMS, "terms", &options.term_count);
    cm_reader reader = cmpg_stored_reader(PG_GETARG_DATUM(SAMPLE));
    cm_sample sample;
    cm_score score;
    cmpg_check(&ctx, cm_sample_read(&ctx, &reader, &sample));
    cmpg_check(&ctx, cm_fit_score(&ctx, &sample, &options, &score));
    cm_writer writer = {0};
    cm_score_write(&writer, &score);
    Datum value = cmpg_stored_create(writer.length, &writer);
    cm_score_write(&writer, &score);
    return value;
}

static void *read_score(cm_context *ctx, FunctionCallInfo fcinfo)
{
    cm_score *score = palloc(sizeof *score);
    cm_reader reader = cmpg_stored_reader(PG_GETARG_DATUM(0));
    cmpg_check(ctx, cm_score_read(ctx, &reader, score));
    return score;
}

void cmpg_put_coefficient(cmpg_rows *rows, const cm_score *score, int coefficient)
{
    cmpg_put_text(rows, cm_coefficient_name(score, coefficient).text);
    cmpg_put_float(rows, score->coefficients[coefficient].value);
    cmpg_put_optional_float(rows, score->coefficients[coefficient].std_error);
    cmpg_put_optional_float(rows, score->coefficients[coefficient].statistic);
    cmpg_put_optional_float(rows, cm_coefficient_p_value(score, coefficient));
}

CMPG_FUNCTION(creditmat_score_coefficients)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    const cm_score *score = read_score(&ctx, fcinfo);
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    for (int j = 0; j < cm_coefficient_count(score); j++) {
        cmpg_put_coefficient(&rows, score, j);
        cmpg_row_end(&rows);
    }
    return (Datum)0;
}

CMPG_FUNCTION(creditmat_score_summary)
{
    cm_context ctx;
    cmpg_begin(&ctx);
    const cm_score *score = read_score(&ctx, fcinfo);
    cmpg_rows row;
    cmpg_record_begin(&row, fcinfo);
    cmpg_put_text(&row, cm_score_method_names[score->method]);
    cmpg_put_text(&row,
                  cm_score_error_names[score->is_robust ? CM_ROBUST_ERRORS : CM_MODEL_ERRORS]);
    cmpg_put_bigint(&row, score->rows);
    cmpg_put_float(&row, score->summary.weight);
    cmpg_put_float(&row, score->summary.mean_outcome);
    cmpg_put_float(&row, score->summary.log_likelihood);
    cmpg_put_float(&row, score->summary.null_log_likelihood);
    cmpg_put_float(&row, cm_pseudo_r_squared(score));
    cmpg_put_optional_float(&row, cm_akaike(score));
    cmpg_put_optional_float(&row, score->summary.distance);
    return cmpg_record_datum(&row);
}

/* From the arguments fit and features. */
static double value_of_row(FunctionCallInfo fcinfo, const cm_score **score)
{
    *score = CMPG_PREPARED(read_score, 0);
    int count;
    const double *features = cmpg_floats_arg(fcinfo, 1, "features", &count);
    cm_context ctx;
    cmpg_begin(&ctx);
    double value;
    cmpg_check(&ctx, cm_score_value(&ctx, *score, features, count, &value));
    return value;
}

CMPG_FUNCTION(creditmat_score_value)
{
    const cm_score *score;
    return cmpg_float_datum(value_of_row(fcinfo, &score));
}

CMPG_FUNCTION(creditmat_score_pd)
{
    const cm_score *score;
    double value = value_of_row(fcinfo, &score);
    return cmpg_float_datum(cm_outcome_probability(score, value, score->outcome_count - 1));
}

CMPG_FUNCTION(creditmat_score_probabilities)
{
    const cm_score *score;
    double value = value_of_row(fcinfo, &score);
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    for (int k = 0; k < score->outcome_count; k++) {
        cmpg_put_float(&rows, score->outcomes[k]);
        cmpg_put_float(&rows, cm_outcome_probability(score, value, k));
        cmpg_row_end(&rows);
    }
    return (Datum)0;
}

CMPG_FUNCTION(creditmat_score_cutoff)
{
    if (CMPG_ANY_NULL(0, 1, 2))
        PG_RETURN_NULL();
    cm_context ctx;
    cmpg_begin(&ctx);
    const cm_score *score = read_score(&ctx, fcinfo);
    double value, default_rate = cmpg_optional_float_arg(fcinfo, 3, "default_rate");
    cmpg_check(&ctx, cm_score_cutoff(&ctx, score, PG_GETARG_FLOAT8(1), PG_GETARG_FLOAT8(2),
                                     default_rate, &value));
    cmpg_rows row;
    cmpg_record_begin(&row, fcinfo);
    cmpg_put_float(&row, value);
    cmpg_put_float(&row, cm_outcome_probability(score, value, 1));
    return cmpg_record_datum(&row);
}

CMPG_FUNCTION(creditmat_calibrate_pds)
{
    if (CMPG_ANY_NULL(0, 1))
        PG_RETURN_NULL();
    int count, weight_count;
    double *pds = cmpg_floats_arg(fcinfo, 0, "pds", &count);
    const double *weights = cmpg_floats_arg(fcinfo, 2, "weights", &weight_count);
    cm_context ctx;
    cmpg_begin(&ctx);
    if (weights != NULL && weight_count != count)
        cmpg_raise(&ctx, CM_FAIL(&ctx, CM_INVALID, "Give one weight for each PD.",
                                 "there are %d weights for %d PDs", weight_count, count));
    cmpg_check(&ctx, cm_calibrate_pds(&ctx, pds, weights, count, PG_GETARG_FLOAT8(1)));
    return cmpg_floats_datum(pds, count);
}

static cm_status validate_score(cm_context *ctx, cm_reader *reader)
{
    cm_score score;
    return cm_score_read(ctx, reader, &score);
}

CMPG_STORED_INPUTS(creditmat_score, validate_score)
