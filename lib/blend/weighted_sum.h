/* The one mechanism of blending and fusing: band l = the sum of W_i(l) x band_i(l). */
#ifndef BLEND_WEIGHTED_SUM_H
#define BLEND_WEIGHTED_SUM_H

#include "kernel/point.h"
#include "pyramid/build.h"

/* sum + weights x bands, level by level. A NULL sum is zero, unless the job has failed. */
const pyr_image *add_weighted(const pyr_image *sum, const pyr_image *weights,
                              const pyr_image *bands);

/* A kernel on each level of two pyramids. */
const pyr_image *zip_levels(binary_kernel *kernel, const pyr_image *a, const pyr_image *b);

/* A pyramid without its alpha. */
const pyr_image *colour_levels(const pyr_image *pyramid);

/* The bands of some rows' colour. With alpha, they hold only what is visible. */
const pyr_image *colour_bands(const pyr_image *plan, struct rows *rows);

/* Weighted sums of colour. All but the first are optional. */
struct weighted_sums {
    const pyr_image *bands;
    const pyr_image *total; /* of the weights, if that is not 1 */
    struct rows *alpha;     /* of the result */
    /* Where `inside` is 0, a level is the sum of Gaussian `levels`, without the coarser ones. */
    const pyr_image *inside, *levels;
};

/* The picture of the sums. */
struct rows *collapse_sum(const struct weighted_sums *sums);

#endif
