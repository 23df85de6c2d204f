#include "core/simulation/paths.h"

#include "core/book/links.h"
#include "core/book/loan_value.h"
#include "core/book/model_states.h"

static bool is_linked(const cm_book *book, int loan)
{
    return book->links != NULL && book->links->is_linked[loan];
}

/* Members are numbered by their first loans. `members` is by loan. */
static cm_status list_members(cm_context *ctx, const cm_book *book, cm_paths *paths,
                              int32_t *members)
{
    int count = 0;
    cm_dense_member *list;
    CM_NEW(ctx, list, book->portfolio->count);
    CM_NEW(ctx, paths->first_loans, book->portfolio->count);
    CM_NEW(ctx, paths->next_loans, book->portfolio->count);
    CM_NEW(ctx, paths->own_deviations, book->portfolio->count);
    for (int i = 0; i < book->portfolio->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        int leader = cm_moves_with(book, i);
        if (is_linked(book, i))
            continue;
        if (leader != i && !is_linked(book, leader)) {
            members[i] = members[leader];
            paths->next_loans[i] = paths->next_loans[leader];
            paths->next_loans[leader] = i;
            continue;
        }
        int profile = book->loan_profiles[i];
        paths->first_loans[count] = i;
        paths->next_loans[i] = -1;
        paths->own_deviations[count] = (float)sqrt(1 - book->profiles[profile].rho);
        list[count] = (cm_dense_member){book, book->obligor_keys[i], profile, 0};
        members[i] = count++;
    }
    return cm_dense_set_create(ctx, list, count, book->states, &paths->set);
}

/* Enters the loan in its member's steps, up to its maturity. `losses` are the member's. */
static cm_status value_loan(cm_context *ctx, const cm_loan *loan, int index, int member,
                            cm_paths *paths, double *losses, double *reach)
{
    const cm_book *book = paths->steps->book;
    int periods = paths->steps->period_count;
    cm_value_assumptions reported_by_book = {0};
    cm_loan terms = *loan;
    *reach = 0;
    for (int t = 0; t < periods; t++) {
        cm_period_value value;
        CM_TRY(cm_check_stop(ctx));
        CM_TRY(cm_value_in_period(ctx, book, &terms, book->loan_profiles[index],
                                  t * book->model->horizon, &reported_by_book, &value));
        if (!value.is_running)
            break;
        terms.coupon = value.coupon;
        double own[CM_MAX_MODEL_STATES];
        *reach = fmax(*reach, cm_period_losses(book, loan, &value, own));
        for (int j = 0; j < book->states; j++)
            losses[(t << paths->set.levels) + j] += own[j];
        paths->running_loans[cm_path_step(paths, member, t)]++;
        paths->lengths[member] = t < paths->lengths[member] ? paths->lengths[member] : t + 1;
        if (paths->owed_shares != NULL)
            paths->owed_shares[(size_t)index * (size_t)periods + (size_t)t] =
                loan->ead > 0 ? value.exposure / loan->ead : 0;
    }
    return CM_OK;
}

/* Until the unit is known, the room of a step's two halves holds its losses as doubles. */
static double *amounts_of(const cm_paths *paths, size_t step)
{
    return (double *)(void *)paths->losses + (step << paths->set.levels);
}

static cm_status value_loans(cm_context *ctx, const int32_t *members, cm_paths *paths,
                             double *largest)
{
    const cm_book *book = paths->steps->book;
    size_t steps = cm_path_step(paths, paths->set.count, 0);
    CM_NEW(ctx, paths->lengths, paths->set.count);
    CM_NEW(ctx, paths->running_loans, steps);
    CM_NEW(ctx, paths->losses, (2 * steps << paths->set.levels) + CM_TABLE_PADDING);
    if (book->has_random_lgd)
        CM_NEW(ctx, paths->owed_shares,
               (size_t)book->portfolio->count * (size_t)paths->steps->period_count);
    cm_reader records = book->portfolio->records;
    for (int i = 0; i < book->portfolio->count; i++) {
        cm_loan loan = cm_loan_read(&records);
        double reach;
        if (is_linked(book, i))
            continue;
        CM_TRY(value_loan(ctx, &loan, i, members[i], paths,
                          amounts_of(paths, cm_path_step(paths, members[i], 0)), &reach));
        *largest += reach;
    }
    return CM_OK;
}

cm_status cm_paths_set_unit(cm_context *ctx, cm_paths *paths, double ticks_per_unit)
{
    int levels = paths->set.levels;
    for (size_t step = 0; step < cm_path_step(paths, paths->set.count, 0); step++) {
        CM_TRY(cm_check_stop_at(ctx, step));
        double amounts[CM_MAX_MODEL_STATES];
        memcpy(amounts, amounts_of(paths, step), (size_t)paths->set.states * sizeof *amounts);
        for (int j = 0; j < paths->set.states; j++)
            cm_split_ticks(cm_ticks(ticks_per_unit, amounts[j]), levels,
                           paths->losses + (2 * step << levels) + j);
    }
    return CM_OK;
}

static cm_status fill_grade_trees(cm_context *ctx, cm_paths *paths)
{
    const cm_steps *steps = paths->steps;
    int levels = paths->set.levels;
    CM_NEW(ctx, paths->grade_trees, ((size_t)steps->period_count << 2 * levels) + CM_TABLE_PADDING);
    for (int t = 1; t < steps->period_count; t++)
        for (int grade = 0; grade < paths->grades; grade++) {
            CM_TRY(cm_check_stop(ctx));
            float tree[1 << CM_MOST_SEARCH_LEVELS];
            cm_fill_search_tree(cm_grade_thresholds(steps, t, grade), paths->set.states, levels,
                                tree);
            for (int level = 0; level < levels; level++)
                memcpy(cm_grade_trees(paths, t) + (((1 << levels) + grade) << level),
                       tree + (1 << level), sizeof *tree << level);
        }
    return CM_OK;
}

/* For a loan from `position` that the thresholds put in `grade`. */
static void bound_exits(const cm_paths *paths, int period, cm_position position, int grade,
                        uint32_t *bounds)
{
    double chance = 0;
    for (int exit = 0; exit < paths->exits; exit++) {
        chance += cm_exit_chance(&paths->steps->book->matrix_states,
                                 cm_step_migration(paths->steps, period), position, grade,
                                 paths->grades + exit);
        bounds[(exit << paths->set.levels) + grade] =
            (uint32_t)llrint(fmin(fmax(chance, 0), 1) * 0x1p31);
    }
}

static cm_status fill_exit_bounds(cm_context *ctx, cm_paths *paths)
{
    const cm_book *book = paths->steps->book;
    size_t rows = (size_t)paths->steps->period_count + (size_t)paths->set.count;
    CM_NEW(ctx, paths->exit_bounds,
           (rows * (size_t)paths->exits << paths->set.levels) + CM_TABLE_PADDING);
    for (int t = 1; t < paths->steps->period_count; t++) {
        CM_TRY(cm_check_stop(ctx));
        for (int grade = 0; grade < paths->grades; grade++)
            bound_exits(paths, t, cm_position_of_grade(grade), grade, cm_exit_bounds(paths, 0, t));
    }
    for (int member = 0; member < paths->set.count; member++) {
        CM_TRY(cm_check_stop(ctx));
        cm_position position = book->profiles[paths->set.members[member].profile].position;
        for (int grade = 0; grade < paths->grades; grade++)
            bound_exits(paths, 0, position, grade, cm_exit_bounds(paths, member, 0));
    }
    return CM_OK;
}

cm_status cm_paths_create(cm_context *ctx, const cm_steps *steps, double *largest, cm_paths *paths)
{
    const cm_book *book = steps->book;
    int grades = cm_book_grades(book);
    *paths = (cm_paths){.steps = steps, .grades = grades, .exits = book->states - 1 - grades};
    int32_t *members;
    CM_NEW(ctx, members, book->portfolio->count);
    CM_NEW(ctx, paths->quantiles, 1);
    cm_quantile_table_fill(paths->quantiles, book->own_law, book->states);
    CM_TRY(list_members(ctx, book, paths, members));
    if (book->has_ladder)
        CM_TRY(fill_grade_trees(ctx, paths));
    if (paths->exits > 0)
        CM_TRY(fill_exit_bounds(ctx, paths));
    return value_loans(ctx, members, paths, largest);
}
