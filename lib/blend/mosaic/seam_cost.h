/* How visible a seam would be between two adjacent cells. */
#ifndef BLEND_MOSAIC_SEAM_COST_H
#define BLEND_MOSAIC_SEAM_COST_H

#include "blend/mosaic/mosaic.h"

struct seam_costs {
    const struct mosaic *mosaic;
    float exposure; /* brings the mosaic's typical brightness to mid-grey */
};

/* The side that two cells share. The second lies to the right of the first, or below it. */
struct cell_border {
    size_t x[2], y[2];
};

struct seam_costs seam_costs_of(const struct mosaic *m);

/* The cost of a seam there between two owners, in either order: 0 if they are one, or one is none.
 */
int64_t seam_cost(const struct seam_costs *costs, const struct cell_border *border, size_t a,
                  size_t b);

#endif
