/* Capital to maturity and for one period, from Merton's k or from default rates, and the fits. */
#include "pg/common/prepared.h"
#include "pg/common/rows.h"

#include "core/maturity/fit.h"
#include "core/maturity/merton.h"
#include "core/valuation/schedule.h"

#include <math.h>

/* `approach`, `level` and `rho` always stand together, and `pd_floor` follows them. */
enum { APPROACH, LEVEL, RHO, PD_FLOOR };
enum { LOAN_RULE = 3 };

static cm_capital_rule rule_args(cm_context *ctx, FunctionCallInfo fcinfo, int first)
{
    cm_capital_rule rule = {
        .approach =
            cmpg_choice_arg(ctx, fcinfo, first + APPROACH, "approach", cm_maturity_approach_names),
        .level = PG_GETARG_FLOAT8(first + LEVEL),
        .rho = cmpg_optional_float_arg(fcinfo, first + RHO, "rho"),
    };
    cmpg_check(ctx, cm_require_capital_rule(ctx, &rule));
    return rule;
}

static cm_default_rates table_args(cm_context *ctx, FunctionCallInfo fcinfo, int rule)
{
    cm_matrix rates = cmpg_matrix_arg(ctx, fcinfo, 0);
    cm_default_rates table;
    cmpg_check(ctx,
               cm_default_rates_prepare(ctx, &rates, PG_GETARG_FLOAT8(rule + PD_FLOOR), &table));
    return table;
}

static void *prepare_table(cm_context *ctx, FunctionCallInfo fcinfo)
{
    cm_default_rates *table = palloc(sizeof *table);
    *table = table_args(ctx, fcinfo, LOAN_RULE);
    return table;
}

static void *prepare_panel_rule(cm_context *ctx, FunctionCallInfo fcinfo)
{
    (void)fcinfo;
    cm_panel_rule *rule = palloc(sizeof *rule);
    cmpg_check(ctx, cm_panel_rule_prepare(ctx, rule));
    return rule;
}

/* These two read one loan's arguments, and give false if a required one is NULL. */
typedef bool (*loan_reader)(cm_context *ctx, FunctionCallInfo fcinfo, cm_capital_rule *rule,
                            cm_term_pds *pds);

static bool merton_loan(cm_context *ctx, FunctionCallInfo fcinfo, cm_capital_rule *rule,
                        cm_term_pds *pds)
{
    if (CMPG_ANY_NULL(0, 1, 2, LOAN_RULE + LEVEL))
        return false;
    const cm_panel_rule *panel_rule = CMPG_PREPARED(prepare_panel_rule, -1);
    *rule = rule_args(ctx, fcinfo, LOAN_RULE);
    cm_merton model = {rule->approach, PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(2)};
    cmpg_check(ctx, cm_merton_pds(ctx, panel_rule, &model, PG_GETARG_FLOAT8(1), pds));
    return true;
}

static bool empirical_loan(cm_context *ctx, FunctionCallInfo fcinfo, cm_capital_rule *rule,
                           cm_term_pds *pds)
{
    if (CMPG_ANY_NULL(0, 1, 2, LOAN_RULE + LEVEL, LOAN_RULE + PD_FLOOR))
        return false;
    const cm_default_rates *table = CMPG_PREPARED(prepare_table, 0, LOAN_RULE + PD_FLOOR);
    *rule = rule_args(ctx, fcinfo, LOAN_RULE);
    int grade = cmpg_row_arg(ctx, fcinfo, 1, &table->rates);
    cmpg_check(ctx, cm_empirical_pds(ctx, table, grade, PG_GETARG_FLOAT8(2), pds));
    return true;
}

static Datum loan_result(FunctionCallInfo fcinfo, loan_reader read_loan, bool wants_factor)
{
    cm_context ctx;
    cm_capital_rule rule;
    cm_term_pds pds;
    cmpg_begin(&ctx);
    if (!read_loan(&ctx, fcinfo, &rule, &pds))
        PG_RETURN_NULL();
    if (!wants_factor)
        return cmpg_float_datum(cm_term_capital(&rule, &pds));
    double factor;
    cmpg_check(&ctx, cm_term_factor(&ctx, &rule, &pds, &factor));
    return cmpg_float_datum(factor);
}

CMPG_FUNCTION(creditmat_merton_capital)
{
    return loan_result(fcinfo, merton_loan, false);
}

CMPG_FUNCTION(creditmat_merton_maturity_factor)
{
    return loan_result(fcinfo, merton_loan, true);
}

CMPG_FUNCTION(creditmat_empirical_capital)
{
    return loan_result(fcinfo, empirical_loan, false);
}

CMPG_FUNCTION(creditmat_empirical_maturity_factor)
{
    return loan_result(fcinfo, empirical_loan, true);
}

static double max_maturity_arg(cm_context *ctx, FunctionCallInfo fcinfo, int position)
{
    double years = PG_GETARG_FLOAT8(position);
    cmpg_check(ctx, cm_require_between(ctx, "max_maturity", years, 1, CM_MAX_MATURITY));
    return years;
}

static void end_term_row(cm_context *ctx, cmpg_rows *rows, const cm_capital_rule *rule, int year,
                         const cm_term_pds *pds)
{
    double factor;
    cmpg_put_int(rows, year);
    cmpg_put_float(rows, pds->cumulative);
    cmpg_put_optional_float(rows, pds->last_period);
    cmpg_put_float(rows, cm_term_capital(rule, pds));
    cmpg_put_optional_float(rows, cm_term_factor(ctx, rule, pds, &factor) == CM_OK ? factor : NAN);
    cmpg_row_end(rows);
}

CMPG_FUNCTION(creditmat_merton_maturity_table)
{
    enum { RULE = 2, MAX_MATURITY = RULE + RHO + 1 };
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    if (CMPG_ANY_NULL(0, 1, RULE + LEVEL, MAX_MATURITY))
        return (Datum)0;
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_capital_rule rule = rule_args(&ctx, fcinfo, RULE);
    cm_merton model = {rule.approach, PG_GETARG_FLOAT8(0), PG_GETARG_FLOAT8(1)};
    const cm_panel_rule *panel_rule = prepare_panel_rule(&ctx, fcinfo);
    double last = max_maturity_arg(&ctx, fcinfo, MAX_MATURITY);
    for (int year = 1; year <= last; year++) {
        cm_term_pds pds;
        cmpg_check(&ctx, cm_merton_pds(&ctx, panel_rule, &model, year, &pds));
        if (rule.approach == CM_TO_MATURITY)
            pds.last_period = NAN; /* that model has no yearly reviews */
        end_term_row(&ctx, &rows, &rule, year, &pds);
    }
    return (Datum)0;
}

/* The arguments of the three functions of a whole table. */
enum { TABLE_RULE = 1, TABLE_MAX_MATURITY = TABLE_RULE + PD_FLOOR + 1, CONFIDENCE, GRADES };

static bool lacks_table(FunctionCallInfo fcinfo)
{
    return CMPG_ANY_NULL(0, TABLE_RULE + LEVEL, TABLE_RULE + PD_FLOOR, TABLE_MAX_MATURITY);
}

static void put_grade(cmpg_rows *rows, const cm_default_rates *table, int grade)
{
    cmpg_put_text(rows, cm_row_name(&table->rates, grade).text);
    cmpg_put_int(rows, grade + 1);
}

CMPG_FUNCTION(creditmat_empirical_maturity_table)
{
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    if (lacks_table(fcinfo))
        return (Datum)0;
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_capital_rule rule = rule_args(&ctx, fcinfo, TABLE_RULE);
    cm_default_rates table = table_args(&ctx, fcinfo, TABLE_RULE);
    double last = fmin(max_maturity_arg(&ctx, fcinfo, TABLE_MAX_MATURITY),
                       table.tenors[table.rates.columns - 1]);
    for (int grade = 0; grade < table.rates.rows; grade++)
        for (int year = 1; year <= last; year++) {
            cm_term_pds pds;
            cmpg_check(&ctx, cm_empirical_pds(&ctx, &table, grade, year, &pds));
            put_grade(&rows, &table, grade);
            end_term_row(&ctx, &rows, &rule, year, &pds);
        }
    return (Datum)0;
}

static cm_fit_options fit_args(cm_context *ctx, FunctionCallInfo fcinfo)
{
    return (cm_fit_options){rule_args(ctx, fcinfo, TABLE_RULE),
                            PG_GETARG_FLOAT8(TABLE_MAX_MATURITY), PG_GETARG_FLOAT8(CONFIDENCE)};
}

static void put_parameter(cmpg_rows *rows, const cm_fitted_parameter *parameter)
{
    cmpg_put_float(rows, parameter->value);
    cmpg_put_optional_float(rows, parameter->std_error);
    cmpg_put_optional_float(rows, parameter->lower);
    cmpg_put_optional_float(rows, parameter->upper);
}

static void put_sums(cmpg_rows *rows, const cm_sums_of_squares *sums)
{
    cmpg_put_float(rows, sums->ess);
    cmpg_put_float(rows, sums->tss);
    cmpg_put_optional_float(rows, sums->r_squared);
}

CMPG_FUNCTION(creditmat_fit_merton_k)
{
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    if (lacks_table(fcinfo) || PG_ARGISNULL(CONFIDENCE))
        return (Datum)0;
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_fit_options options = fit_args(&ctx, fcinfo);
    cm_default_rates table = table_args(&ctx, fcinfo, TABLE_RULE);
    cm_merton_fit *fits;
    cmpg_check(&ctx, cm_fit_merton_k(&ctx, &table, &options, &fits));
    for (int grade = 0; grade < table.rates.rows; grade++) {
        put_grade(&rows, &table, grade);
        cmpg_put_float(&rows, fits[grade].pd);
        put_parameter(&rows, &fits[grade].k);
        put_sums(&rows, &fits[grade].rates);
        put_sums(&rows, &fits[grade].capital);
        cmpg_row_end(&rows);
    }
    return (Datum)0;
}

static const bool *grades_arg(cm_context *ctx, FunctionCallInfo fcinfo, const cm_matrix *rates)
{
    int count;
    const char **names = cmpg_texts_arg(fcinfo, GRADES, "grades", &count);
    bool *is_used = palloc(rates->rows * sizeof *is_used);
    for (int row = 0; row < rates->rows; row++)
        is_used[row] = PG_ARGISNULL(GRADES);
    for (int i = 0; i < count; i++) {
        int row;
        cmpg_check(ctx, cm_check_stop(ctx));
        cmpg_check(ctx, cm_find_row(ctx, rates, names[i], &row));
        is_used[row] = true;
    }
    return is_used;
}

CMPG_FUNCTION(creditmat_fit_maturity_adjustment)
{
    cmpg_rows rows;
    cmpg_rows_begin(&rows, fcinfo);
    if (lacks_table(fcinfo) || PG_ARGISNULL(CONFIDENCE))
        return (Datum)0;
    cm_context ctx;
    cmpg_begin(&ctx);
    cm_fit_options options = fit_args(&ctx, fcinfo);
    cm_default_rates table = table_args(&ctx, fcinfo, TABLE_RULE);
    const bool *is_used = grades_arg(&ctx, fcinfo, &table.rates);
    cm_adjustment_fit fit;
    cmpg_check(&ctx, cm_fit_maturity_adjustment(&ctx, &table, is_used, &options, &fit));
    put_parameter(&rows, &fit.a);
    put_parameter(&rows, &fit.b);
    put_sums(&rows, &fit.capital);
    cmpg_put_int(&rows, fit.observations);
    cmpg_row_end(&rows);
    return (Datum)0;
}
