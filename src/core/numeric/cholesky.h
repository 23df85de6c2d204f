/*
 * A = L L' for a symmetric positive definite A, held row by row in its lower triangle. GSL's
 * routine cannot be stopped, and does not say which row is at fault.
 */
#ifndef CM_NUMERIC_CHOLESKY_H
#define CM_NUMERIC_CHOLESKY_H

#include "core/base/context.h"

/*
 * Turns A into L. `singular` is the first row of whose diagonal the earlier rows leave a share of
 * `least_pivot` or less, or -1 if there is none. The rows before it are complete.
 */
CM_MUST_CHECK cm_status cm_cholesky(cm_context *ctx, double *lower, int count, double least_pivot,
                                    int *singular);

/* Turn x into the inverse of L times x, or of L' times x. Both together solve A y = x. */
void cm_solve_lower(const double *lower, int count, double *x);
void cm_solve_upper(const double *lower, int count, double *x);

#endif
