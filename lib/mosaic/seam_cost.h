/* How much two layers disagree in a cell, and how visible a seam between them would be. */
#ifndef MOSAIC_SEAM_COST_H
#define MOSAIC_SEAM_COST_H

#include "mosaic/mosaic.h"

/* Squared differences at matched gains, in grey levels of a well exposed 8-bit picture. */
struct mismatch {
    float colour, slope;
};

static inline struct mismatch mismatch_of(const struct mosaic *m, const struct mosaic_layer *a,
                                          const struct cell *p, const struct mosaic_layer *b,
                                          const struct cell *q)
{
    const quad first = a->gain * cell_colour(p), second = b->gain * cell_colour(q);
    const quad squares = (first - second) * (first - second), sum = first + second;
    const float across = a->gain[1] * p->slope[0] - b->gain[1] * q->slope[0];
    const float down = a->gain[1] * p->slope[1] - b->gain[1] * q->slope[1];
    /* Above white, as in a radiance map, it is the ratio that shows. */
    const float level = m->exposure * (sum[0] + sum[1] + sum[2]) * (1 / 6.F);
    const float scale = UINT8_MAX * (level > 1 ? m->exposure / level : m->exposure);
    return (struct mismatch){scale * scale * (squares[0] + squares[1] + squares[2]) * (1 / 3.F),
                             scale * scale * (across * across + down * down)};
}

/* The side that a cell of the grid shares with the next one to the right, or below. */
struct cell_border {
    size_t x, y;
    bool below;
};

/*
 * The cost of a seam there between two owners, in either order: 0 if they are the same layer,
 * or if either is NO_LAYER.
 */
int64_t seam_cost(const struct mosaic *m, struct cell_border border, size_t a, size_t b);

#endif
