#include "core/numeric/cholesky.h"

#include "core/numeric/dot.h"

#include <math.h>

cm_status cm_cholesky(cm_context *ctx, double *lower, int count, double least_pivot, int *singular)
{
    *singular = -1;
    for (int a = 0; a < count && *singular < 0; a++) {
        CM_TRY(cm_check_stop(ctx));
        double *row = &lower[(size_t)a * count];
        for (int b = 0; b < a; b++) {
            const double *earlier = &lower[(size_t)b * count];
            row[b] = (row[b] - cm_dot(row, earlier, b)) / earlier[b];
        }
        double pivot = row[a] - cm_dot(row, row, a);
        if (row[a] > 0 && pivot > least_pivot * row[a])
            row[a] = sqrt(pivot);
        else
            *singular = a;
    }
    return CM_OK;
}

void cm_solve_lower(const double *lower, int count, double *x)
{
    for (int a = 0; a < count; a++) {
        const double *row = &lower[(size_t)a * count];
        x[a] = (x[a] - cm_dot(row, x, a)) / row[a];
    }
}

void cm_solve_upper(const double *lower, int count, double *x)
{
    for (int a = count - 1; a >= 0; a--) {
        const double *row = &lower[(size_t)a * count];
        x[a] /= row[a];
        for (int b = 0; b < a; b++)
            x[b] -= row[b] * x[a];
    }
}
