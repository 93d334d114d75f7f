/* The one mechanism of blending and fusing: band l = the sum of W_i(l) x band_i(l). */
#ifndef BLEND_WEIGH_H
#define BLEND_WEIGH_H

#include "pyramid/build.h"

/* sum + weights x bands, level by level. A NULL sum is zero, unless the job has failed. */
const pyr_image *add_weighted(const pyr_image *sum, const pyr_image *weights,
                              const pyr_image *bands);

/* The bands of some rows' colour. With alpha, they hold only what is visible. */
const pyr_image *colour_bands(const pyr_image *plan, struct rows *rows);

/*
 * The picture of a sum of colour bands. Each level is first divided by that of `total`, and the
 * picture gets `alpha`; either may be NULL.
 */
struct rows *collapse_sum(const pyr_image *sum, const pyr_image *total, struct rows *alpha);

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
