/* Blending inputs that have been checked and brought to one size, light and scheme. */
#ifndef BLEND_LAYERS_H
#define BLEND_LAYERS_H

#include "blend/weighted_sum.h"

struct layer {
    const pyr_image *image;
    struct rows *weight;      /* at least 0 */
    const pyr_image *weights; /* optional: its Gaussian pyramid, as it was given */
};

struct layers {
    const pyr_image *plan; /* the scheme and levels */
    struct layer *layer;
    size_t count, channels;
    bool normalised; /* the weights sum to 1 already */
};

/* Opaque layers. The result is bands if any layer is, else a picture. */
const pyr_image *blend_opaque(const struct layers *layers);

/* Layers of which some have alpha. The result is a picture. */
const pyr_image *blend_transparent(const struct layers *layers);

/* A layer's picture, with the blend's channels. */
struct rows *layer_rows(const struct layers *layers, size_t i);

/* Added to every weight, so that where all are 0 they count as equal. */
#define LEAST_WEIGHT 1e-30F

/* Each weight over their sum. */
struct rows **shares_of(const struct layers *layers);

#endif
