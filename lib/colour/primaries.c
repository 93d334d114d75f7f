/*
 * The columns of an RGB-to-XYZ matrix are the primaries, each scaled so that their sum is white.
 * One white is adapted to another by Bradford's method, as in ICC profiles: go to three cone
 * responses, scale each by the ratio of the whites, and go back.
 */
#include <math.h>

#include "colour/codes.h"

static const double d50[] = {D50_XY};

/* The diagonal matrix of what `matrix` makes of the colour of this chromaticity and Y = 1. */
static struct matrix response_to(const struct matrix *matrix, const double *xy)
{
    struct matrix diagonal = {{0}};
    for (size_t row = 0; row < 3; row++) {
        const double *m = matrix->m + 3 * row;
        diagonal.m[4 * row] = (m[0] * xy[0] + m[1] * xy[1] + m[2] * (1 - xy[0] - xy[1])) / xy[1];
    }
    return diagonal;
}

/* Makes a matrix that gives XYZ under one white give it under another. */
static bool adapt(struct matrix *to_xyz, const double *from, const double *to)
{
    static const struct matrix to_cones = {
        {0.8951, 0.2664, -0.1614, -0.7502, 1.7135, 0.0367, 0.0389, -0.0685, 1.0296}};
    struct matrix steps[] = {to_cones, response_to(&to_cones, from), response_to(&to_cones, to),
                             to_cones};
    if (!matrix_invert(&steps[1], &steps[1]) || !matrix_invert(&steps[3], &steps[3]))
        return false;
    for (size_t i = 0; i < 4; i++)
        *to_xyz = matrix_multiply(&steps[i], to_xyz);
    return true;
}

bool primaries_to_xyz(const struct chromaticities *primaries, struct matrix *to_xyz)
{
    const double *xy = primaries->xy, *white = xy + 6;
    struct matrix columns, inverse;
    for (size_t c = 0; c < 3; c++) {
        columns.m[c] = xy[2 * c];
        columns.m[3 + c] = xy[2 * c + 1];
        columns.m[6 + c] = 1 - xy[2 * c] - xy[2 * c + 1];
    }
    if (!(white[1] > 0) || !matrix_invert(&columns, &inverse))
        return false;
    const struct matrix shares = response_to(&inverse, white);
    *to_xyz = matrix_multiply(&columns, &shares);
    return adapt(to_xyz, white, d50) && matrix_invert(to_xyz, &inverse);
}

struct chromaticities primaries_of_matrix(const struct matrix *to_xyz, const double white[2])
{
    struct chromaticities primaries = {{SRGB_XY}};
    struct matrix adapted = *to_xyz;
    if (!adapt(&adapted, d50, white))
        return primaries;
    primaries.xy[6] = white[0];
    primaries.xy[7] = white[1];
    for (size_t c = 0; c < 3; c++) {
        const double sum = adapted.m[c] + adapted.m[3 + c] + adapted.m[6 + c];
        if (fabs(sum) > 0) {
            primaries.xy[2 * c] = adapted.m[c] / sum;
            primaries.xy[2 * c + 1] = adapted.m[3 + c] / sum;
        }
    }
    return primaries;
}

bool relative_xyz_to_srgb(double white_x, double white_y, struct matrix *to_srgb)
{
    const double white[] = {white_x, white_y};
    const struct matrix identity = matrix_identity();
    struct matrix srgb, to_xyz;
    if (!(white_x > 0 && white_y > 0 && white_x + white_y < 1))
        return false;
    to_xyz = response_to(&identity, white);
    if (!adapt(&to_xyz, white, d50) ||
        !primaries_to_xyz(&(struct chromaticities){{SRGB_XY}}, &srgb) ||
        !matrix_invert(&srgb, &srgb))
        return false;
    *to_srgb = matrix_multiply(&srgb, &to_xyz);
    return true;
}
