/* Sums of products, in an order that is fixed and that the processor can overlap. */
#ifndef CM_NUMERIC_DOT_H
#define CM_NUMERIC_DOT_H

static inline double cm_dot(const double *a, const double *b, int count)
{
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < count; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* to += amount * from */
static inline void cm_add_scaled(double *to, double amount, const double *from, int count)
{
#pragma omp simd
    for (int i = 0; i < count; i++)
        to[i] += amount * from[i];
}

#endif
