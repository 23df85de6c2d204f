#include "core/simulation/aim.h"

#include "core/numeric/normal.h"

#define NEARLY_PARALLEL 0.99

static double inside_unit(double uniform)
{
    uniform = uniform > DBL_EPSILON / 16 ? uniform : DBL_EPSILON / 16;
    return uniform < 1 - DBL_EPSILON ? uniform : 1 - DBL_EPSILON;
}

/* Picks by the shares, and leaves in `uniform` its place within the one picked. */
static int pick(const double *shares, int count, double *uniform)
{
    int picked = 0;
    while (picked < count - 1 && *uniform >= shares[picked])
        *uniform -= shares[picked++];
    *uniform = inside_unit(*uniform / shares[picked]);
    return picked;
}

/* Sets z at a right angle to the axis. It moves z along the axis too. */
static void place_across(const double *axis, int dimensions, double normal, double *z)
{
    int k = fabs(axis[dimensions - 1]) < NEARLY_PARALLEL ? dimensions - 1 : 0;
    double present = z[k] - axis[k] * cm_dot(z, axis, dimensions);
    double square = 1 - axis[k] * axis[k];
    z[k] += (normal * sqrt(square) - present) / square;
}

int cm_aim_shift(const cm_aim *aim, double uniform, double across, double *z)
{
    static const double parts[] = {CM_UNSHIFTED_SHARE, 1 - CM_UNSHIFTED_SHARE};
    int centre = 0;
    int tilt = CM_NO_TILT;
    double distance = 0;
    if (pick(parts, 2, &uniform) == 1) {
        centre = pick(aim->centre_shares, aim->centre_count, &uniform);
        tilt = pick(aim->tilt_shares, aim->tilt_count, &uniform);
        distance = aim->distances[centre];
    }
    const double *axis = cm_aim_axis(aim, centre);
    if (aim->dimensions > 1)
        place_across(axis, aim->dimensions, cm_normal_quantile(across), z);
    cm_add_scaled(z, distance + cm_normal_quantile(uniform) - cm_dot(z, axis, aim->dimensions),
                  axis, aim->dimensions);
    return tilt;
}

void cm_centre_ratios(const cm_aim *aim, const double *z, double *ratios)
{
    for (int c = 0; c < aim->centre_count; c++) {
        double distance = aim->distances[c];
        ratios[c] =
            exp(distance * (cm_dot(cm_aim_axis(aim, c), z, aim->dimensions) - distance / 2));
    }
}
