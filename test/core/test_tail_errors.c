/* Tail sampling and its errors, against exact distributions. */
#include "books.h"
#include "error_study.h"

#include "core/measures/risk.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const double levels[] = {0.999, 0.9999};

static const cm_engine *engine_for(const lattice_book *book, cm_sampling sampling, cm_levels asked)
{
    cm_portfolio *portfolio = test_array(1, sizeof *portfolio);
    cm_model *model = test_array(1, sizeof *model);
    cm_engine *engine = test_array(1, sizeof *engine);
    assert_ok(lattice_inputs(ctx, book, portfolio, model));
    assert_ok(cm_engine_create_for(ctx, portfolio, model, sampling, asked, 1, engine));
    return engine;
}

static cm_tail_risk risk_of(const cm_engine *engine, int scenarios, double level)
{
    cm_distribution distribution;
    cm_tail_risk risk;
    assert_ok(cm_simulate_distribution(ctx, engine, scenarios, level, &distribution));
    assert_ok(cm_measure_risk(ctx, &distribution, level, &risk));
    return risk;
}

/* The figures come from a Fourier transform and quadrature, done apart from this calculator. */
TEST(the_calculator_gives_known_figures)
{
    static const struct {
        const char *kind;
        exact_risk risk;
    } known[] = {{"opposed sectors", {87, 106.075}},
                 {"huge name", {112, 186.757}},
                 {"t copula", {159, 205.575}},
                 {"sovereigns", {0, 0.5}}};
    for (size_t i = 0; i < CM_COUNT_OF(known); i++) {
        lattice_book book = book_of_kind(known[i].kind, 0);
        exact_risk exact;
        lattice_risks(&book, levels, 1, &exact);
        assert_true(exact.value_at_risk == known[i].risk.value_at_risk);
        assert_near(exact.shortfall, known[i].risk.shortfall, 5e-4);
    }
}

/*
 * The shortfalls are those that test/bench/tail_errors.c prints. Plain sampling would have five
 * effective scenarios at the higher level, and a missed way of losing leaves about as few.
 */
TEST(every_way_of_losing_is_found)
{
    static const struct {
        const char *kind;
        double shortfalls[2];
    } books[] = {{"opposed sectors", {106.075, 151.098}},
                 {"retail and corporates", {300.276, 521.230}},
                 {"huge name", {186.757, 687.944}},
                 {"t copula", {205.575, 302.710}},
                 {"sovereigns", {0.5, 4.475}},
                 {"large names", {138.217, 207.752}},
                 {"25 sectors", {53.202, 67.988}},
                 {"hedged", {52.231, 74.378}},
                 {"net short", {-20.395, -11.425}},
                 {"t with sectors", {135.556, 230.059}},
                 {"fixed stress", {213.002, 289.061}},
                 {"bounded stress", {83.344, 123.011}},
                 {"migration", {143.908, 340.748}},
                 {"tied LGDs", {586.917, 840.026}},
                 {"groups and guarantors", {115.381, 283.179}}};
    for (size_t i = 0; i < CM_COUNT_OF(books); i++) {
        lattice_book book = book_of_kind(books[i].kind, 0);
        cm_distribution distribution;
        assert_ok(cm_simulate_distribution(ctx,
                                           engine_for(&book, CM_TAIL_SAMPLING, CM_STANDARD_LEVELS),
                                           12800, levels[0], &distribution));
        for (int k = 0; k < 2; k++) {
            cm_tail_risk risk;
            assert_ok(cm_measure_risk(ctx, &distribution, levels[k], &risk));
            assert_near(risk.expected_shortfall, books[i].shortfalls[k], 4 * risk.es_error);
            assert_true(risk.effective_scenarios > 100);
        }
    }
    assert_int_equal(ctx->notice_count, 0);
}

/* A deviation over 400 seeds is known to 3.5%, so errors a quarter too large are six of those off.
 */
TEST(errors_are_the_spread_between_seeds)
{
    enum { SEEDS = 400 };
    lattice_book book = {.group_count = 2,
                         .groups = {{100, 1, 0.01, 0.3, 0}, {1, 500, 1e-5, 0.25, 0}},
                         .sector_count = 1,
                         .ties = {1}};
    exact_risk exact[STUDY_LEVELS];
    lattice_risks(&book, study_levels, STUDY_LEVELS, exact);
    study result;
    assert_ok(study_errors(ctx, &book, exact, CM_TAIL_SAMPLING, 1280, SEEDS, &result));
    for (int k = 0; k < STUDY_LEVELS; k++) {
        const findings *shortfall = &result.shortfall[k];
        assert_near(shortfall->mean_error / shortfall->spread, 1, 3.5 / sqrt(2 * SEEDS));
        assert_near(shortfall->coverage, 0.95, 3 * sqrt(0.95 * 0.05 / SEEDS));
        assert_true(shortfall->worst < 5);
        assert_true(result.value_at_risk[k].coverage >= 0.9 && result.value_at_risk[k].worst < 5);
    }
}

/*
 * One name's PD is about a deviation short of the tail, so some seeds put the quantile above its
 * loss, where the estimate hardly varies. Taken alone, that error covers two times in three.
 */
TEST(a_level_at_a_jump_widens_the_error_or_warns)
{
    enum { SEEDS = 200 };
    lattice_book book = {.group_count = 2, .sector_count = 1, .ties = {1}};
    book.groups[0] = (lattice_group){.count = 100, .loss = 1, .pd = 0.01, .rho = 0.15};
    book.groups[1] = (lattice_group){.count = 1, .loss = 500, .pd = 0.99e-3, .rho = 0.25};
    exact_risk exact;
    lattice_risks(&book, levels, 1, &exact);
    cm_engine *engine = (cm_engine *)engine_for(&book, CM_TAIL_SAMPLING, CM_STANDARD_LEVELS);
    int covered = 0;
    for (engine->seed = 0; engine->seed < SEEDS; engine->seed++) {
        cm_sample_tail(&engine->law, engine->law.aims, 1, engine->seed);
        ctx->notice_count = 0;
        cm_tail_risk risk = risk_of(engine, 2560, levels[0]);
        double miss = fabs(risk.expected_shortfall - exact.shortfall);
        covered += miss <= 1.96 * risk.es_error;
        assert_true(miss < 5 * risk.es_error || ctx->notice_count > 0);
    }
    assert_true(covered > SEEDS * (0.92 - 3 * sqrt(0.92 * 0.08 / SEEDS)));
}

TEST(the_aim_follows_levels_beyond_the_standard_ones)
{
    const double level = 1 - 1e-8;
    lattice_book book = book_of_kind("opposed sectors", 0);
    exact_risk exact;
    lattice_risks(&book, &level, 1, &exact);
    cm_tail_risk risk =
        risk_of(engine_for(&book, CM_TAIL_SAMPLING, (cm_levels){level, level}), 5000, level);
    assert_near(risk.expected_shortfall, exact.shortfall, 4 * risk.es_error);
    assert_true(risk.effective_scenarios > 200);
}

TEST(a_tail_that_few_scenarios_carry_gives_a_warning)
{
    lattice_book book = book_of_kind("huge name", 0);
    /* A hundred scenarios lie in this tail, but the one or two with the huge loss outweigh them. */
    book.groups[1].pd = 3e-5;
    (void)risk_of(engine_for(&book, CM_PLAIN_SAMPLING, CM_STANDARD_LEVELS), 100000, 0.999);
    assert_int_equal(ctx->notice_count, 1);
    /* No loss is seen at all, though one is possible. */
    ctx->notice_count = 0;
    test_book safe = pool_of(10, 1e-9, 0.1);
    assert_true(risk_of(engine_of(&safe, CM_PLAIN_SAMPLING, 1), 1000, 0.9).es_error == 0);
    assert_int_equal(ctx->notice_count, 1);
    /* The tail is the largest loss that there can be. */
    ctx->notice_count = 0;
    test_book risky = pool_of(2, 0.5, 0.1);
    assert_true(risk_of(engine_of(&risky, CM_PLAIN_SAMPLING, 1), 1000, 0.9).es_error == 0);
    assert_int_equal(ctx->notice_count, 0);
}

/* The mean of independent scenarios' weights times `values`; stratified ones can only do better. */
static void assert_weighted_mean(const test_samples *samples, const double *values, int count,
                                 double expected)
{
    double sum = 0, squares = 0;
    for (int i = 0; i < count; i++) {
        double term = samples->weights[i] * (values != NULL ? values[i] : 1) - expected;
        sum += term;
        squares += term * term;
    }
    assert_near(sum, 0, 4 * sqrt(squares));
}

TEST(weighted_rows_are_unbiased_however_they_are_split)
{
    enum { SCENARIOS = 20000, FIRST_PART = 777 };
    lattice_book book = book_of_kind("t with sectors", 0);
    const cm_engine *engine = engine_for(&book, CM_TAIL_SAMPLING, CM_STANDARD_LEVELS);
    assert_true(engine->law.aims->names.count > 0);
    test_samples all = fast_samples(engine, 1, SCENARIOS);
    assert_weighted_mean(&all, NULL, SCENARIOS, 1);
    assert_weighted_mean(&all, all.losses, SCENARIOS, 400 * 0.01 + 300 * 2e-5);
    ctx->threads = 2;
    ctx->vector_path = CM_VECTOR_PORTABLE;
    test_samples rest =
        fast_samples(engine_for(&book, CM_TAIL_SAMPLING, CM_STANDARD_LEVELS), FIRST_PART + 1, 1000);
    assert_memory_equal(rest.losses, all.losses + FIRST_PART, 1000 * sizeof(double));
    assert_memory_equal(rest.weights, all.weights + FIRST_PART, 1000 * sizeof(double));
}

TEST(a_pair_of_books_shares_draws_that_serve_both)
{
    enum { SCENARIOS = 10000 };
    lattice_book books[2] = {book_of_kind("huge name", 0), book_of_kind("large names", 0)};
    /* The second has the first's huge name too, at another size. */
    books[0].groups[0].count = 623;
    cm_portfolio portfolios[2];
    cm_model model;
    cm_engine engines[2];
    test_samples samples[2];
    for (int i = 0; i < 2; i++)
        assert_ok(lattice_inputs(ctx, &books[i], &portfolios[i], &model));
    assert_ok(cm_engine_create_pair(ctx, &portfolios[0], &portfolios[1], &model, CM_TAIL_SAMPLING,
                                    CM_STANDARD_LEVELS, 1, &engines[0], &engines[1]));
    for (int i = 0; i < 2; i++) {
        exact_risk exact;
        lattice_risks(&books[i], levels, 1, &exact);
        cm_tail_risk risk = risk_of(&engines[i], SCENARIOS, levels[0]);
        assert_near(risk.expected_shortfall, exact.shortfall, 4 * risk.es_error);
        assert_true(risk.effective_scenarios > 200);
        samples[i] = fast_samples(&engines[i], 1, 500);
    }
    assert_memory_equal(samples[0].weights, samples[1].weights, 500 * sizeof(double));
}

static test_book loan_with_beta_lgd(double mean)
{
    test_book book = pool_of(1, 0.05, 0);
    book.loans[0].lgd = mean;
    book.loans[0].lgd_sd = 0.15;
    return book;
}

/* The mean of a beta law above its quantile comes from the law with one more in its first shape. */
static void assert_beta_shortfall(const cm_engine *engine, const cm_loan *loan, double level)
{
    double size = loan->lgd * (1 - loan->lgd) / (loan->lgd_sd * loan->lgd_sd) - 1;
    double a = loan->lgd * size, b = size - a, share = (1 - level) / loan->pd;
    double exact = loan->lgd * gsl_cdf_beta_Q(gsl_cdf_beta_Qinv(share, a, b), a + 1, b) / share;
    cm_tail_risk risk = risk_of(engine, 20000, level);
    assert_near(risk.expected_shortfall, exact, 4 * risk.es_error);
    /* Tilting the default alone would give under 40 at the higher level. */
    assert_true(risk.effective_scenarios > 200);
}

TEST(a_large_names_lgd_is_a_way_to_lose)
{
    test_book books[2] = {loan_with_beta_lgd(0.3), loan_with_beta_lgd(0.5)};
    cm_engine pair[2];
    assert_ok(cm_engine_create_pair(ctx, portfolio_of(&books[0]), portfolio_of(&books[1]),
                                    &books[0].model, CM_TAIL_SAMPLING, CM_STANDARD_LEVELS, 1,
                                    &pair[0], &pair[1]));
    for (int k = 0; k < 2; k++) {
        assert_beta_shortfall(engine_of(&books[0], CM_TAIL_SAMPLING, 1), books[0].loans, levels[k]);
        assert_beta_shortfall(&pair[1], books[1].loans, levels[k]);
    }
}

/* The quantile is 0, so the shortfall is the expected loss over the tail. */
TEST(the_borrowers_of_a_small_pool_are_large_names)
{
    enum { SCENARIOS = 10000 };
    static const int counts[] = {20, 30, 5000};
    test_book books[3];
    for (int i = 0; i < 3; i++) {
        books[i] = pool_of(1, 1e-7, 0);
        books[i].loans[0].ead = books[i].loans[0].terms.pool_count = counts[i];
    }
    cm_tail_risk risk = risk_of(engine_of(&books[0], CM_TAIL_SAMPLING, 1), SCENARIOS, levels[0]);
    assert_near(risk.expected_shortfall, counts[0] * 1e-7 / 1e-3, 4 * risk.es_error);
    assert_true(risk.effective_scenarios > 1000);
    /* In another book the pool may have more borrowers, even too many to tilt. */
    for (int i = 1; i < 3; i++) {
        cm_engine pair[2];
        assert_ok(cm_engine_create_pair(ctx, portfolio_of(&books[0]), portfolio_of(&books[i]),
                                        &books[0].model, CM_TAIL_SAMPLING, CM_STANDARD_LEVELS, 1,
                                        &pair[0], &pair[1]));
        int scenarios = i == 1 ? SCENARIOS : 10 * SCENARIOS;
        test_samples drawn = fast_samples(&pair[1], 1, scenarios);
        assert_weighted_mean(&drawn, drawn.losses, scenarios, counts[i] * 1e-7);
    }
}

/* Without a factor there is no direction. With next to none, a pilot shows that it gains nothing.
 */
TEST(an_aim_that_would_not_pay_is_given_up)
{
    static const double correlations[] = {0, 1e-5, 0.005};
    for (size_t i = 0; i < CM_COUNT_OF(correlations); i++) {
        test_book book = pool_of(2000, 0.02, correlations[i]);
        cm_tail_risk tail = risk_of(engine_of(&book, CM_TAIL_SAMPLING, 1), 10000, 0.995);
        cm_tail_risk plain = risk_of(engine_of(&book, CM_PLAIN_SAMPLING, 1), 10000, 0.995);
        if (correlations[i] < 0.001)
            assert_true(tail.expected_shortfall == plain.expected_shortfall &&
                        tail.es_error == plain.es_error);
        else
            assert_true(tail.es_error < plain.es_error / 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CORE_TEST(the_calculator_gives_known_figures),
        CORE_TEST(every_way_of_losing_is_found),
        CORE_TEST(errors_are_the_spread_between_seeds),
        CORE_TEST(a_level_at_a_jump_widens_the_error_or_warns),
        CORE_TEST(the_aim_follows_levels_beyond_the_standard_ones),
        CORE_TEST(an_aim_that_would_not_pay_is_given_up),
        CORE_TEST(a_large_names_lgd_is_a_way_to_lose),
        CORE_TEST(the_borrowers_of_a_small_pool_are_large_names),
        CORE_TEST(a_tail_that_few_scenarios_carry_gives_a_warning),
        CORE_TEST(weighted_rows_are_unbiased_however_they_are_split),
        CORE_TEST(a_pair_of_books_shares_draws_that_serve_both),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
