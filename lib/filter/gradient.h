#ifndef FILTER_GRADIENT_H
#define FILTER_GRADIENT_H

#include "graph/rows.h"

struct slopes {
    struct rows *x, *y;
};

/* Derivatives of Gaussian of a level's luma, or of each colour, as seen over black. */
struct slopes slopes_of(struct rows *level, double sigma, bool per_channel);

#endif
