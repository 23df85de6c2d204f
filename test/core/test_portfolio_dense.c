/* The dense kernels give exactly the states of the draws in doubles, and those draws are sound. */
#include "books.h"

#include "core/book/loan_value.h"
#include "core/book/model_states.h"
#include "core/book/obligors.h"
#include "core/simulation/periods.h"

#include <gsl/gsl_cdf.h>

static cm_random test_stream(void)
{
    return cm_random_stream(2, CM_RANDOM_PURPOSE('t', 'e', 's', 't'), 0, 0);
}

static uint32_t leading_bits(uint64_t scenario_key, uint64_t obligor_key)
{
    uint32_t bits;
    CM_LEADING_BITS(bits, (uint32_t)scenario_key, (uint32_t)(scenario_key >> 32), obligor_key);
    return bits;
}

/* Of an odd number, modulo 2^32, by Newton's method. */
static uint32_t inverse_of(uint32_t odd)
{
    uint32_t inverse = odd;
    for (int i = 0; i < 4; i++)
        inverse *= 2 - odd * inverse;
    return inverse;
}

/* A scenario key under which the obligor's draw starts with `bits`. */
static uint64_t key_giving(uint32_t bits, uint64_t obligor_key, cm_random *random)
{
    uint32_t low = (uint32_t)cm_random_bits(random);
    uint32_t first = (low ^ (uint32_t)obligor_key) * UINT32_C(0x9E3779B1);
    uint32_t wanted = bits * inverse_of(UINT32_C(0xC2B2AE35));
    wanted = (wanted ^ wanted >> 15 ^ wanted >> 30) * inverse_of(UINT32_C(0x85EBCA6B));
    uint32_t high = (wanted - (uint32_t)(obligor_key >> 32)) ^ first ^ first >> 16;
    uint64_t key = (uint64_t)high << 32 | low;
    assert_int_equal(leading_bits(key, obligor_key), bits);
    return key;
}

/* Grades whose PDs rise from 1e-7, and which mostly move to their neighbours. */
static cm_matrix notched_matrix(int states)
{
    double *cells = test_array((size_t)states * (size_t)states, sizeof *cells);
    for (int from = 0; from < states - 1; from++) {
        double *row = cells + from * states;
        row[states - 1] = 1e-7 * pow(2e6, from / (states - 2.0));
        row[from] = 1 - row[states - 1];
        for (int to = 0; to < states - 1; to++)
            if (to != from)
                row[from] -= row[to] = 0.25 * pow(0.4, abs(to - from));
    }
    cells[states * states - 1] = 1;
    return matrix_of(states, states, cells);
}

/* Own PDs from 1e-12 up, own loadings on three factors, and some obligors with several loans. */
static test_book varied_book(int count, int states)
{
    test_book book = pool_of(count, 0, NAN);
    book.model.matrices[CM_MODEL_FACTORS] =
        matrix_of(3, 3, (double[]){1, 0.6, -0.3, 0.6, 1, 0.2, -0.3, 0.2, 1});
    if (states > 2) {
        book.model.mode = CM_MIGRATION_MODE;
        book.model.matrices[CM_MODEL_MIGRATION] = notched_matrix(states);
    }
    for (int i = 0; i < count; i++) {
        cm_loan *loan = &book.loans[i];
        double loadings[] = {0.05 * (i % 9), 0.3 - 0.1 * (i % 5), i % 4 ? 0.25 : 0.01};
        assert_ok(cm_store_floats(ctx, loadings, 3, &loan->loadings));
        loan->pd = i % 7 == 0 ? pow(10, -12.0 * i / count) : 0.3 * (i + 0.5) / count;
        loan->rho = i % 11 == 0 ? 0.999 : NAN;
        loan->ead = 1 + i % 17;
        loan->lgd = 0.2 + 0.6 * i / count;
        loan->maturity = 0.5 + i % 5;
        loan->obligor = i % 10 < 3 ? number_text(i / 10) : NULL;
        if (i % 20 == 2)
            book.loans[i] = book.loans[i - 1];
        loan->id = number_text(i);
    }
    return book;
}

/* Puts every octave's draws within a hair of a threshold, where a wrong margin would show. */
static void assert_close_calls_are_exact(const cm_book *book, int profile)
{
    cm_random random = test_stream();
    cm_quantile_table *table = test_array(1, sizeof *table);
    cm_quantile_table_fill(table, book->own_law, book->states);
    assert_true(table->error < (book->states == 2 ? 1e-2 : 2e-4));
    cm_dense_member member = {book, cm_obligor_key("A"), profile, 1};
    cm_dense_set set;
    assert_ok(cm_dense_set_create(ctx, &member, 1, book->states, &set));
    cm_loadings loadings = cm_profile_loadings(book, profile);
    cm_tile *tile = test_array(1, sizeof *tile);
    tile->factors = test_array(3 * CM_TILE, sizeof *tile->factors);
    cm_scenario scenarios[CM_TILE];
    double factors[CM_TILE][3];
    for (int round = 0; round < 200; round++) {
        for (int lane = 0; lane < CM_TILE; lane++) {
            uint32_t bits = (uint32_t)cm_random_bits(&random) >> lane % 32;
            bits = lane >= CM_TILE - 4 ? UINT32_C(0x7FFFFFFF) - (uint32_t)round / 2 : bits;
            uint64_t key = key_giving(round % 2 ? ~bits : bits, member.key, &random);
            double mixing =
                round % 10 == 9 ? pow(10, -lane / 4.0) : 0.5 + cm_random_uniform(&random);
            double miss = (cm_random_uniform(&random) - 0.5) * pow(10, -2 - round / 10 % 7);
            double threshold = cm_profile_thresholds(book, profile)[round % (book->states - 1)];
            for (int k = 0; k < 3; k++)
                factors[lane][k] = cm_random_normal(&random);
            factors[lane][loadings.factors[0]] +=
                (threshold * mixing + miss - cm_own_term(book->own_law, key, member.key) -
                 cm_systematic_part(book, profile, factors[lane])) /
                loadings.weights[0];
            scenarios[lane] = (cm_scenario){1, key, factors[lane], {.mixing = mixing}};
        }
        cm_tile_fill(tile, scenarios, CM_TILE, 3, table);
        for (int path = 0; path <= (int)ctx->vector_path; path++) {
            uint8_t states[CM_TILE];
            cm_dense_kernels_for((cm_vector_path)path)
                ->draw(table, &set, tile, &(cm_dense_outputs){.states = states});
            for (int lane = 0; lane < CM_TILE; lane++)
                assert_int_equal(states[lane],
                                 cm_state_of_key(book, profile, member.key, &scenarios[lane]));
        }
    }
}

TEST(close_calls_in_every_octave_are_exact)
{
    for (int states = 2; states <= 8; states += 6) {
        test_book loans = varied_book(50, states);
        cm_book book = addressed_engine_of(&loans, 1)->book;
        for (book.own_law = CM_NORMAL_TERM; book.own_law <= CM_GUMBEL_TERM; book.own_law++) {
            assert_close_calls_are_exact(&book, book.loan_profiles[25]);
            assert_close_calls_are_exact(&book, book.loan_profiles[35]);
        }
    }
}

/* The lowest draws lie where the normal law puts them, between the steps of their 32 bits too. */
TEST(a_tiny_pd_is_met_at_its_rate)
{
    enum { DRAWS = 20000 };
    cm_random random = test_stream();
    static const double pds[] = {1e-6, 1e-9, 1e-11};
    for (size_t i = 0; i < CM_COUNT_OF(pds); i++) {
        double steps = ceil(2 * pds[i] * 0x1p32);
        double chance = pds[i] * 0x1p32 / steps;
        int defaults = 0;
        for (int draw = 0; draw < DRAWS; draw++) {
            uint64_t obligor = cm_loan_key(number_text(draw % 100));
            uint64_t key =
                key_giving((uint32_t)(steps * cm_random_uniform(&random)), obligor, &random);
            defaults += cm_own_term(CM_NORMAL_TERM, key, obligor) < gsl_cdf_ugaussian_Pinv(pds[i]);
        }
        /* Four standard errors. */
        assert_near(defaults, DRAWS * chance, 4 * sqrt(DRAWS * chance * (1 - chance)));
    }
}

/* Pearson's statistic for the top four bits of two draws, within four of its deviations. */
TEST(draws_of_two_obligors_or_two_scenarios_are_independent)
{
    enum { PAIRS = 100000, CELLS = 256 };
    cm_random random = test_stream();
    for (int pair = 0; pair < 40; pair++) {
        uint64_t first = cm_loan_key(number_text(pair));
        uint64_t second =
            pair % 4 ? cm_loan_key(number_text(pair + 1)) : cm_obligor_key(number_text(pair));
        /* Among a million obligors some keys agree in one half. */
        if (pair % 8 < 2)
            second = first ^ ((first ^ second) & UINT64_C(0xFFFFFFFF) << pair % 2 * 32);
        int counts[2][CELLS] = {0};
        for (int i = 0; i < PAIRS; i++) {
            uint64_t key = cm_random_bits(&random);
            counts[0][leading_bits(key, first) >> 28 << 4 | leading_bits(key, second) >> 28]++;
            counts[1][leading_bits(first, key) >> 28 << 4 | leading_bits(second, key) >> 28]++;
        }
        for (int way = 0; way < 2; way++) {
            double statistic = 0;
            for (int cell = 0; cell < CELLS; cell++)
                statistic += pow(counts[way][cell] - (double)PAIRS / CELLS, 2) * CELLS / PAIRS;
            assert_near(statistic, CELLS - 1, 4 * sqrt(2 * (CELLS - 1)));
        }
    }
}

static void count_moves(void *observer, const cm_outcome *outcome)
{
    cm_add_shared((int64_t *)observer + outcome->scenario, outcome->move_count);
}

static void assert_run_follows_draws(const cm_engine *engine)
{
    enum { SCENARIOS = 150 };
    const cm_book *book = &engine->book;
    test_samples samples = fast_samples(engine, 1, SCENARIOS);
    int64_t numbers[SCENARIOS];
    int64_t ticks[SCENARIOS] = {0};
    int64_t moves[SCENARIOS] = {0};
    for (int i = 0; i < SCENARIOS; i++)
        numbers[i] = 1 + i * 7 % SCENARIOS;
    assert_ok(
        cm_engine_replay(ctx, engine, numbers, SCENARIOS,
                         &(cm_outputs){.ticks = ticks, .observe = count_moves, .observer = moves}));
    cm_scenario scenario = {.factors = test_array((size_t)engine->scenario_width, sizeof(double))};
    for (int i = 0; i < SCENARIOS; i++) {
        cm_draw_scenario(engine, numbers[i], &scenario);
        int64_t loss = 0;
        int defaults = 0;
        for (int loan = 0; loan < book->portfolio->count; loan++) {
            int state = cm_state_of_key(book, book->loan_profiles[loan], book->obligor_keys[loan],
                                        &scenario);
            loss += cm_ticks(book->ticks_per_unit, cm_loan_losses(book, loan)[state]);
            if (state == book->states - 1)
                loss +=
                    cm_ticks(book->ticks_per_unit, cm_excess_loss(&engine->lgds, loan, &scenario));
            defaults += state == book->states - 1;
            moves[i] -= cm_moves_with(book, loan) == loan &&
                        state != cm_base_state(book, book->loan_profiles[loan]);
        }
        assert_true(ticks[i] == loss && moves[i] == 0);
        assert_true(samples.losses[numbers[i] - 1] == (double)loss / book->ticks_per_unit);
        assert_int_equal(samples.defaults[numbers[i] - 1], defaults);
    }
}

static void give_random_lgds(test_book *book)
{
    book->model.lgd_correlation = 0.4;
    for (int i = 0; i < book->count; i += 2)
        book->loans[i].lgd_sd =
            (1 - pow(0.8, 1 + i % 32)) * sqrt(book->loans[i].lgd * (1 - book->loans[i].lgd));
}

TEST(runs_and_replays_follow_the_addressed_draws_on_every_path)
{
    static const int state_counts[] = {2, 8, 22, 40};
    cm_vector_path widest = ctx->vector_path;
    for (size_t i = 0; i < CM_COUNT_OF(state_counts); i++) {
        test_book book = varied_book(300, state_counts[i]);
        give_random_lgds(&book);
        if (i == 1) {
            book.model.copula = CM_STUDENT_COPULA;
            book.model.df = 3;
        }
        for (int path = 0; path <= (int)widest; path++) {
            ctx->vector_path = (cm_vector_path)path;
            assert_run_follows_draws(addressed_engine_of(&book, 3));
        }
    }
}

TEST(notches_with_own_pds_and_loadings_agree_with_the_plain_simulator)
{
    test_book book = varied_book(60, 22);
    assert_agrees_with_plain(&book);
}

TEST(an_obligor_keeps_its_draws_in_another_book)
{
    enum { SCENARIOS = 200 };
    test_book whole = varied_book(200, 2);
    test_book parts[] = {{70, whole.loans, whole.model}, {130, whole.loans + 70, whole.model}};
    test_samples all = fast_samples(addressed_engine_of(&whole, 4), 1, SCENARIOS);
    test_samples some = fast_samples(addressed_engine_of(&parts[0], 4), 1, SCENARIOS);
    test_samples rest = fast_samples(addressed_engine_of(&parts[1], 4), 1, SCENARIOS);
    for (int i = 0; i < SCENARIOS; i++)
        assert_near(all.losses[i], some.losses[i] + rest.losses[i], 1e-9);
}

/* One loan's path in doubles. */
static void add_plain_path(const cm_period_engine *e, const cm_loan *loan, int index,
                           const cm_scenario *periods, double *losses, int64_t *defaults)
{
    const cm_book *book = &e->book;
    double so_far = 0;
    for (int t = 0, state = 0; t < e->period_count && state < cm_book_grades(book); t++) {
        cm_step step = cm_step_of(&e->steps, book, index, t, state, &periods[t]);
        state = cm_step_state(&step, book, index, &periods[t]);
        uint32_t bits = leading_bits(periods[t].key, cm_exit_key(book->obligor_keys[index]));
        if (cm_book_has_exits(book))
            state = cm_unfold_exit(&book->matrix_states, cm_step_migration(&e->steps, t), step.from,
                                   state, (bits + 0.5) * 0x1p-32);
        cm_period_value value;
        double by_state[CM_MAX_MODEL_STATES];
        assert_ok(cm_value_in_period(ctx, book, loan, book->loan_profiles[index], t,
                                     &(cm_value_assumptions){0}, &value));
        cm_period_losses(book, loan, &value, by_state);
        if (state == book->states - 1) {
            by_state[state] +=
                value.exposure * (cm_draw_lgd(&e->lgds, index, 0, &periods[t]) - loan->lgd);
            defaults[t] += value.is_running;
        }
        losses[t] += by_state[state] - so_far;
        so_far = by_state[state];
    }
}

static void assert_paths_follow_draws(const test_book *book)
{
    enum { PERIODS = 4, SCENARIOS = 140, SPLIT = 9 };
    cm_period_engine *e = test_array(1, sizeof *e);
    assert_ok(cm_period_engine_create(ctx, portfolio_of(book), &book->model, PERIODS, NULL, 5, e));
    cm_part_outcome(*outcomes)[SCENARIOS][PERIODS] = test_array(3, sizeof *outcomes);
    for (int path = 0; path <= (int)ctx->vector_path; path++) {
        e->kernels = cm_dense_kernels_for((cm_vector_path)path);
        ctx->threads = 1 + path;
        int split = SPLIT + path;
        assert_ok(cm_period_engine_run(ctx, e, (cm_scenario_range){1, split}, outcomes[path][0]));
        assert_ok(cm_period_engine_run(ctx, e, (cm_scenario_range){split + 1, SCENARIOS - split},
                                       outcomes[path][split]));
        assert_memory_equal(outcomes[path], outcomes[0], sizeof outcomes[0]);
    }
    for (int i = 0; i < SCENARIOS; i += 3) {
        cm_random random =
            cm_random_stream(5, CM_RANDOM_PURPOSE('p', 'a', 't', 'h'), (uint64_t)i + 1, 0);
        cm_scenario periods[PERIODS];
        double factors[PERIODS][3];
        for (int t = 0; t < PERIODS; t++) {
            periods[t] = (cm_scenario){.key = cm_random_bits(&random), .factors = factors[t]};
            periods[t].drawn = cm_draw_factors(&e->law, i + 1, &random, factors[t]);
        }
        double losses[PERIODS] = {0};
        int64_t defaults[PERIODS] = {0};
        for (int loan = 0; loan < book->count; loan++)
            add_plain_path(e, &book->loans[loan], loan, periods, losses, defaults);
        for (int t = 0; t < PERIODS; t++) {
            assert_near((double)outcomes[0][i][t].ticks / e->ticks_per_unit, losses[t], 1e-9);
            assert_int_equal(outcomes[0][i][t].loans, defaults[t]);
        }
    }
}

TEST(paths_follow_the_addressed_draws_on_every_path)
{
    static const int state_counts[] = {2, 8, 22, 40};
    for (size_t i = 0; i < CM_COUNT_OF(state_counts); i++) {
        test_book book = varied_book(60, state_counts[i]);
        give_random_lgds(&book);
        for (int loan = 0; loan < book.count; loan += 3)
            book.loans[loan].repayment = CM_ANNUITY;
        assert_paths_follow_draws(&book);
    }
}

TEST(paths_end_at_exits)
{
    static const char *const labels[] = {"A", "B", "Prepaid", "NR", "D"};
    test_book book = varied_book(60, 5);
    cm_matrix migration =
        matrix_of(5, 5, (double[]){0.7, 0.1, 0.1, 0.09, 0.01, 0.1, 0.5, 0.05, 0.15, 0.2, 0, 0, 1,
                                   0,   0,   0,   0,    0,    1,   0,   0,    0,    0,   0, 1});
    migration.row_labels = migration.column_labels = labels;
    cm_mark_states(&migration, 4, (bool[]){false, false, true, true, false});
    book.model.matrices[CM_MODEL_MIGRATION] = migration;
    book.loans[7].rating = "NR";
    book.loans[8].rating = "D";
    give_random_lgds(&book);
    assert_paths_follow_draws(&book);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        CORE_TEST(close_calls_in_every_octave_are_exact),
        CORE_TEST(a_tiny_pd_is_met_at_its_rate),
        CORE_TEST(draws_of_two_obligors_or_two_scenarios_are_independent),
        CORE_TEST(runs_and_replays_follow_the_addressed_draws_on_every_path),
        CORE_TEST(notches_with_own_pds_and_loadings_agree_with_the_plain_simulator),
        CORE_TEST(an_obligor_keeps_its_draws_in_another_book),
        CORE_TEST(paths_follow_the_addressed_draws_on_every_path),
        CORE_TEST(paths_end_at_exits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
