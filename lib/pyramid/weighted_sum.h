/* The weighted sum of pyramids, for blending and fusing: band l is the sum of W_i(l) band_i(l). */
#ifndef PYRAMID_WEIGHTED_SUM_H
#define PYRAMID_WEIGHTED_SUM_H

#include "kernel/point.h"
#include "pyramid/pyramid.h"

/*
 * A layer's pyramid and that of its weights. Level l lies at (x, y) / 2^l on the canvas, so a
 * position other than 0 needs the burt scheme, and must be a multiple of 2^(levels - 1).
 */
struct pyramid_layer {
    const pyr_image *levels;
    const pyr_image *weights; /* or NULL, for 1 */
    ptrdiff_t x, y;
};

/*
 * The sum of weights x levels over the layers, level by level. `canvas` gives the size, scheme and
 * count of levels. Layers wrap from side to side if its border is PYR_WRAP_X.
 */
const pyr_image *sum_pyramid_layers(const pyr_image *canvas, const struct pyramid_layer *layers,
                                    size_t count);

/* A kernel on each level of two pyramids. */
const pyr_image *combine_levels(binary_kernel *kernel, const pyr_image *a, const pyr_image *b);

/* An operation on each level of one. */
pyr_image *map_levels(struct rows *(*operation)(struct rows *), const pyr_image *pyramid);

/* What blurred weights of 1 come to, since a border of zeros takes from them. Else NULL. */
const pyr_image *weight_within_border(const pyr_image *plan);

/* Weighted sums of colour. All but the first are optional. */
struct weighted_sums {
    const pyr_image *bands;
    const pyr_image *total; /* of the weights, if that is not 1 */
    struct rows *alpha;     /* of the result */
    /* Where `inside` is 0, a level is the sum of Gaussian `levels`, without the coarser ones. */
    const pyr_image *inside, *levels;

    /* Given the sums of Gaussian levels in linear light, bands are added through the curve. */
    const pyr_image *light;

    /* Replaces the colour of each level from `first_adjusted` on, given the mean of its `levels`.
     */
    struct rows *(*adjust)(const pyr_image *plan, struct rows *collapsed, struct rows *mean);
    size_t first_adjusted;
};

/* Collapses the sums into a picture, or as far as one of its Gaussian levels. */
struct rows *collapse_sum(const struct weighted_sums *sums);
struct rows *collapse_sum_to(const struct weighted_sums *sums, size_t level);

/* The first level whose short side is at most `side`; or the count of levels, if there is none. */
size_t level_within(const pyr_image *plan, size_t side);

#endif
