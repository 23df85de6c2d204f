#include "core/simulation/stakes.h"

#include "core/book/links.h"
#include "core/book/obligors.h"
#include "core/numeric/normal.h"

#define BAD_YEAR (-3.0)

cm_stake cm_stake_of(const cm_stakes *stakes, int index)
{
    const cm_book *book = stakes->book;
    int loan = index;
    if (index >= book->portfolio->count) {
        loan -= book->portfolio->count;
        book = &book->links->outside;
    }
    return (cm_stake){book, book->loan_profiles[loan], index - loan + book->loan_leaders[loan],
                      book->obligor_keys[loan]};
}

int cm_stake_borrowers(const cm_stakes *stakes, int index)
{
    const cm_book *book = stakes->book;
    const cm_linked_loan *link = index < book->portfolio->count ? cm_links_of(book, index) : NULL;
    return link != NULL ? link->borrowers : 1;
}

double cm_stake_losses(const cm_stakes *stakes, int index, double *losses)
{
    const cm_book *book = stakes->book;
    int last = book->states - 1;
    memset(losses, 0, (size_t)book->states * sizeof *losses);
    if (index < book->portfolio->count) {
        const cm_linked_loan *link = cm_links_of(book, index);
        bool is_covered = link != NULL && link->guarantor != CM_NO_PARTY;
        double scale = (is_covered ? 1 - link->cover : 1) / stakes->unit;
        const double *own = cm_loan_losses(book, index);
        double at_base = own[cm_base_state(book, book->loan_profiles[index])];
        for (int j = 0; j <= last; j++)
            losses[j] = (own[j] - at_base) * scale;
    }
    if (stakes->inherited != NULL)
        losses[last] += stakes->inherited[index];
    double largest = 0;
    for (int j = 0; j <= last; j++)
        largest = fabs(losses[j]) > fabs(largest) ? losses[j] : largest;
    return largest;
}

static int party_stake(const cm_book *book, int party)
{
    const cm_linked_party *own = &book->links->parties[party];
    return own->loan + (own->book == &book->links->outside ? book->portfolio->count : 0);
}

static double bad_year_pd(cm_stake stake)
{
    double pd = cm_profile_probabilities(stake.book, stake.profile)[stake.book->states - 1];
    double rho = cm_has_frailty(stake.book->model) ? 0.3 : stake.book->profiles[stake.profile].rho;
    return cm_conditional_probability(cm_normal_quantile(fmin(fmax(pd, 0), 1)), rho, BAD_YEAR);
}

/* Any of the party and its ancestors brings on the loss. */
static void lay_on_parents(cm_stakes *stakes, int party, double loss)
{
    const cm_book *book = stakes->book;
    for (; party != CM_NO_PARTY; party = book->links->parties[party].parent)
        stakes->inherited[party_stake(book, party)] += loss;
}

static void lay_guarantee(cm_stakes *stakes, const cm_linked_loan *link, int base)
{
    const cm_book *book = stakes->book;
    int sides[2] = {link->loan, party_stake(book, link->guarantor)};
    cm_joint_stake *joint = &stakes->joint[stakes->joint_count++];
    joint->loss = link->cover *
                  (link->covered_losses[book->states - 1] - link->covered_losses[base]) /
                  stakes->unit;
    for (int side = 0; side < 2; side++) {
        joint->obligors[side] = cm_stake_of(stakes, sides[side]).obligor;
        joint->laid[side] = joint->loss * bad_year_pd(cm_stake_of(stakes, sides[1 - side]));
        stakes->inherited[sides[side]] += joint->laid[side];
        double *reach = &stakes->reach[joint->obligors[side]];
        *reach = fmax(*reach, fabs(joint->loss) / link->borrowers);
    }
    lay_on_parents(stakes, link->parent, joint->laid[0]);
    lay_on_parents(stakes, book->links->parties[link->guarantor].parent, joint->laid[1]);
}

static cm_status follow_links(cm_context *ctx, cm_stakes *stakes)
{
    const cm_book *book = stakes->book;
    CM_NEW(ctx, stakes->inherited, stakes->count);
    CM_NEW(ctx, stakes->joint, book->links->loan_count);
    for (int i = 0; i < book->links->loan_count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        const cm_linked_loan *link = &book->links->loans[i];
        int base = cm_base_state(book, book->loan_profiles[link->loan]);
        const double *own = cm_loan_losses(book, link->loan);
        double loss = (own[book->states - 1] - own[base]) / stakes->unit;
        if (link->guarantor != CM_NO_PARTY) {
            lay_guarantee(stakes, link, base);
            loss *= 1 - link->cover;
        }
        lay_on_parents(stakes, link->parent, loss);
    }
    return CM_OK;
}

static cm_status read_random_losses(cm_context *ctx, cm_stakes *stakes)
{
    const cm_book *book = stakes->book;
    CM_NEW(ctx, stakes->random_losses, stakes->count);
    cm_reader records = book->portfolio->records;
    for (int i = 0; i < book->portfolio->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        cm_loan loan = cm_loan_read(&records);
        const cm_linked_loan *link = cm_links_of(book, i);
        double exposure = copysign(loan.ead, cm_loan_losses(book, i)[book->states - 1]);
        if (link != NULL && link->guarantor != CM_NO_PARTY)
            exposure *= 1 - link->cover;
        exposure /= stakes->unit;
        if (loan.lgd_sd > 0)
            stakes->random_losses[i] =
                (cm_random_loss){(float)exposure, (float)(exposure * loan.lgd),
                                 (float)(exposure * loan.lgd_sd), cm_recovery_key(book, i, &loan)};
    }
    return CM_OK;
}

static cm_status sum_sizes(cm_context *ctx, cm_stakes *stakes)
{
    const cm_book *book = stakes->book;
    for (int i = 0; i < stakes->count; i++) {
        CM_TRY(cm_check_stop_at(ctx, (size_t)i));
        double losses[CM_MAX_MODEL_STATES];
        double size = cm_stake_losses(stakes, i, losses);
        bool is_loan = i < book->portfolio->count;
        const cm_linked_loan *link = is_loan ? cm_links_of(book, i) : NULL;
        int obligor = cm_stake_of(stakes, i).obligor;
        /* Loans that move apart cannot be netted. */
        int borrowers = cm_stake_borrowers(stakes, i);
        stakes->sizes[obligor] += (is_loan && book->is_mixed[i] ? fabs(size) : size) / borrowers;
        if (link != NULL && borrowers > (link->guarantor != CM_NO_PARTY ? 1 : CM_MAX_TILTED_POOL))
            stakes->reach[obligor] = -INFINITY;
    }
    for (int i = 0; i < stakes->count; i++)
        stakes->reach[i] = stakes->reach[i] < 0 ? 0 : stakes->reach[i] + fabs(stakes->sizes[i]);
    return CM_OK;
}

cm_status cm_stakes_create(cm_context *ctx, const cm_book *book, cm_stakes *stakes)
{
    int outside = book->links != NULL ? book->links->outside_loans.count : 0;
    *stakes = (cm_stakes){.book = book,
                          .count = book->portfolio->count + outside,
                          .unit = 0x1p61 / book->ticks_per_unit};
    CM_NEW(ctx, stakes->sizes, stakes->count);
    CM_NEW(ctx, stakes->reach, stakes->count);
    if (book->links != NULL)
        CM_TRY(follow_links(ctx, stakes));
    if (book->has_random_lgd)
        CM_TRY(read_random_losses(ctx, stakes));
    return sum_sizes(ctx, stakes);
}
