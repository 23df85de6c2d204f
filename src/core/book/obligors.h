/* Which loans of a book belong to one obligor. */
#ifndef CM_BOOK_OBLIGORS_H
#define CM_BOOK_OBLIGORS_H

#include "core/base/random.h"
#include "core/book/book.h"

/* Fills the book's loan_leaders. `with_obligor` loans name one. */
CM_MUST_CHECK cm_status cm_find_obligors(cm_context *ctx, cm_book *book, int with_obligor);

/* The addresses of draws. A loan's id and an obligor's name never give the same one. */
uint64_t cm_obligor_key(const char *name);
uint64_t cm_loan_key(const char *id);

/* Of one borrower of a pool, given the pool's. */
static inline uint64_t cm_borrower_key(uint64_t key, int borrower)
{
    return borrower > 0 ? cm_bits_at(key, (uint64_t)borrower) : key;
}

/* The address of the LGD's draw for the book's loan at `index`. */
static inline uint64_t cm_recovery_key(const cm_book *book, int index, const cm_loan *loan)
{
    uint64_t owner =
        loan->terms.shares_recovery ? book->obligor_keys[index] : cm_loan_key(loan->id);
    return cm_bits_at(owner, CM_RANDOM_PURPOSE('r', 'e', 'c', 'o'));
}

/* Says how a simulation treats mixed obligors, if there are any: they may be a fault in the data.
 */
void cm_report_mixed(cm_context *ctx, const cm_book *book);

/* For a method that has one PD for each obligor. */
CM_MUST_CHECK cm_status cm_require_unmixed(cm_context *ctx, const cm_book *book,
                                           const char *method);

#endif
