/* The one mechanism of blending and fusing: band l = the sum of W_i(l) x band_i(l). */
#ifndef BLEND_WEIGH_H
#define BLEND_WEIGH_H

#include "pyramid/build.h"

/* sum + weights x bands, level by level. A NULL sum is zero, unless the job has failed. */
const pyr_image *add_weighted(const pyr_image *sum, const pyr_image *weights,
                              const pyr_image *bands);

/* A pyramid without its alpha. */
const pyr_image *colour_levels(const pyr_image *pyramid);

/* The bands of some rows' colour. With alpha, they hold only what is visible. */
const pyr_image *colour_bands(const pyr_image *plan, struct rows *rows);

/* Weighted sums of colour. All but the first are optional. */
struct weighed {
    const pyr_image *bands;
    const pyr_image *total; /* of the weights, if that is not 1 */
    struct rows *alpha;     /* of the result */
    /* Where `inside` is 0, a level is the sum of Gaussian `levels`, without the coarser ones. */
    const pyr_image *inside, *levels;
};

/* The picture of the sums. */
struct rows *collapse_sum(const struct weighed *sums);

/* What a result takes from its inputs. Start from a zeroed one. */
struct mixture {
    pyr_image model; /* size, depth and metadata; no levels */
    size_t colours;
    bool alpha, warned;
};

/* Takes the deeper depth, the richer channels and the first profile. Fails if sizes differ. */
bool mixture_add(struct mixture *mixture, const pyr_image *image);

static inline size_t mixture_channels(const struct mixture *mixture)
{
    return mixture->colours + mixture->alpha;
}

#endif
