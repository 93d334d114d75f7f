/*
 * Points of the plane, and their images. As a motion, a matrix takes the column (x, y, 1) to
 * (u w, v w, w), which stands for the point (u, v); so its multiples all mean the same.
 */
#ifndef GEOMETRY_POINT_H
#define GEOMETRY_POINT_H

#include "core/matrix.h"
#include "core/plane.h"

/* The homogeneous coordinate w of a point's image. It is 0 on the line that goes to infinity. */
static inline double matrix_denominator(const struct matrix *matrix, struct point p)
{
    return matrix->m[6] * p.x + matrix->m[7] * p.y + matrix->m[8];
}

/* The image of a point, which is not finite where w is 0. */
static inline struct point matrix_apply(const struct matrix *matrix, struct point p)
{
    const double *m = matrix->m, scale = 1 / matrix_denominator(matrix, p);
    return (struct point){(m[0] * p.x + m[1] * p.y + m[2]) * scale,
                          (m[3] * p.x + m[4] * p.y + m[5]) * scale};
}

#endif
