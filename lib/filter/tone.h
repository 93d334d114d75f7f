/* The local Laplacian filter, and the toning of pictures with it. */
#ifndef FILTER_TONE_H
#define FILTER_TONE_H

#include "ops/quantiles.h"
#include "pyramid/image.h"

struct local_laplacian {
    double detail, contrast, sigma; /* D, B and S of the remapping */
    double least, greatest;         /* the range of the input */
    double noise; /* if above 0: changes to the finest bands that are smaller than this fade out */
    size_t levels;
    enum pyr_border border;
};

/* What the filter adds to rows of one channel. */
struct rows *local_laplacian_change(struct rows *in, const struct local_laplacian *filter);

/* ---- What the toning of photographs and of radiance maps share ---- */

struct toning {
    const pyr_image *picture;
    struct rows *colour;       /* finite, and at least 0 */
    struct rows *alpha, *mask; /* either may be NULL */
    struct pyr_tone options;   /* as they were given */
    float saturation;
    struct local_laplacian filter; /* with the sigma, levels and border filled in */
};

/* What the filter adds to a grey version of the picture, where the mask allows. */
struct rows *tone_change(const struct toning *toning, struct rows *grey,
                         const struct local_laplacian *filter);

/* A luminance times the alpha, if there is one: the light that is seen, and so measured. */
struct rows *tone_visible(const struct toning *toning, struct rows *luminance);

/* Adds `change` to the luma of grey or RGB rows, within 0..white. Hues stay as they are. */
struct rows *tone_relight(struct rows *colour, struct rows *change, float saturation, float white);

/* The colour of a picture of display light, in which no sample is above `white`. */
struct rows *tone_photograph(const struct toning *toning, float white);

/* The colour of a radiance map, fitted to a display and with its transfer curve. */
struct rows *tone_radiance(const struct toning *toning, struct rows *luminance,
                           const struct histogram *histogram);

#endif
