/* The models by which points of picture A may map to picture B, and their least-squares fit. */
#ifndef GEOMETRY_MOTION_H
#define GEOMETRY_MOTION_H

#include <stddef.h>

#include "geometry/point.h"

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
