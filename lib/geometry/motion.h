/* Motions of the plane. */
#ifndef GEOMETRY_MOTION_H
#define GEOMETRY_MOTION_H

#include <stdbool.h>
#include <stddef.h>

#include "core/matrix.h"
#include "pyramid/reduced.h"

/*
 * Points of the plane, and their images. As a motion, a matrix takes the column (x, y, 1) to
 * (u w, v w, w), which stands for the point (u, v); so its multiples all mean the same.
 */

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

/* The derivatives of a point's image (u, v) by x and y. */
struct jacobian {
    double ux, uy, vx, vy;
};

static inline struct jacobian matrix_jacobian(const struct matrix *matrix, struct point p)
{
    const double *m = matrix->m, w = matrix_denominator(matrix, p);
    const struct point q = matrix_apply(matrix, p);
    return (struct jacobian){(m[0] - m[6] * q.x) / w, (m[1] - m[7] * q.x) / w,
                             (m[3] - m[6] * q.y) / w, (m[4] - m[7] * q.y) / w};
}

static inline double squared_distance(struct point p, struct point q)
{
    return (p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y);
}

static inline struct point centre_of(size_t width, size_t height)
{
    return (struct point){((double)width - 1) / 2, ((double)height - 1) / 2};
}

/* Symmetric positive definite linear systems, such as the normal equations of least squares. */

/*
 * Solves A x = b for n unknowns. `system` is the augmented matrix [A b], as n rows of n + 1
 * numbers, and is overwritten. Entries below the diagonal are never read.
 *
 * Returns false, and leaves x alone, unless every pivot exceeds `smallest_pivot`: the equations
 * then do not fix the unknowns. For unknowns of similar scale, 1e-13 of a diagonal entry suits.
 */
bool symmetric_solve(double *system, size_t n, double smallest_pivot, double *x);

/* The models by which points of picture A may map to picture B, and their least-squares fit. */

/* From the simplest to the most general; each includes those before it. */
enum motion { MOTION_SHIFT, MOTION_SIMILARITY, MOTION_HOMOGRAPHY, MOTION_COUNT };

enum { MOTION_LARGEST_SAMPLE = 4, MOTION_MOST_UNKNOWNS = 2 * MOTION_LARGEST_SAMPLE };

/* A point of A, and where it is seen in B. */
struct correspondence {
    struct point a, b;
    double weight; /* of its squared error; a minimal fit ignores it */
};

struct motion_model {
    const char *name;
    size_t sample_size; /* the fewest correspondences that fix a motion: half of its unknowns */
    size_t dimensions;  /* that they must span: 0 for a point, 1 for a line, 2 for the plane */
    bool scales;        /* if not, A and B must be measured in the same unit */
};

const struct motion_model *motion_model(enum motion motion);

/* A motion from samples of A to samples of B, as one between their full-size pixels. */
struct matrix motion_at_full_size(struct matrix motion, struct sampling a, struct sampling b);

/* The same motion, with a last entry of 1. */
struct matrix motion_normalised(struct matrix motion);

/*
 * The fits below give a normalised matrix. They return false, and leave it alone, if the points do
 * not fix it. They are well conditioned for coordinates of mean 0 and spread 1.
 */

/* The motion through exactly `sample_size` correspondences. */
bool motion_through(const struct motion_model *model, const struct correspondence *sample,
                    struct matrix *motion);

/*
 * Takes one Gauss-Newton step from a motion of the model, toward the least weighted sum of squared
 * distances in B. One step reaches it, unless the model is the homography.
 */
bool motion_refit(const struct motion_model *model, const struct correspondence *list, size_t count,
                  struct matrix *motion);

/* The normal equations of such a step. Set the model, and leave the rest zero. */
struct correction {
    const struct motion_model *model;
    double system[MOTION_MOST_UNKNOWNS * (MOTION_MOST_UNKNOWNS + 1)];
};

/* An error (x, y) costs xx x^2 + 2 xy x y + yy y^2. */
struct weight_matrix {
    double xx, xy, yy;
};

/* Adds a point that should move by `error`. */
void correction_add(struct correction *sums, struct point at, struct point error,
                    struct weight_matrix weight);

/* Uses up the sums. `damping` is the share of the mean diagonal entry that is added to each. */
bool correction_solve(struct correction *sums, double damping, struct matrix *change);

#endif
