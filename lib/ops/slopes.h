/* The two components of the gradient, as rows. */
#ifndef OPS_SLOPES_H
#define OPS_SLOPES_H

#include "graph/rows.h"

struct slopes {
    struct rows *x, *y;
};

/*
 * Derivatives of Gaussian of a level's luma, or of each colour, as seen over black.
 * A sigma of 0 means 1.
 */
struct slopes slopes_of(struct rows *level, double sigma, bool per_channel);

#endif
