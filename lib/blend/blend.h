/* The steps of a blend. */
#ifndef BLEND_BLEND_H
#define BLEND_BLEND_H

#include "pyramid/weighted_sum.h"

/* The inputs of a blend, once they have been checked and brought to one size, light and scheme. */

/* Added to every weight, so that where all are 0 they count as equal. */
#define LEAST_WEIGHT 1e-30F

struct blend_input {
    const pyr_image *image;
    struct rows *weight;      /* at least 0 */
    const pyr_image *weights; /* optional: the Gaussian pyramid of the weight, as it was given */
};

struct blend_inputs {
    const pyr_image *plan; /* the scheme and levels */
    struct blend_input *input;
    size_t count, channels;
    bool normalised; /* the weights sum to 1 already */
};

/* Input i as a picture, with the blend's channels. */
struct rows *blend_input_rows(const struct blend_inputs *inputs, size_t i);

/* Each input's weight, divided by the sum of all weights. */
struct rows **normalised_weights(const struct blend_inputs *inputs);

/* sum_pyramid_layers, within the memory budget however many the layers are. It uses them up. */
const pyr_image *sum_in_groups(const pyr_image *plan, struct pyramid_layer *layers, size_t count);

/* Blends opaque inputs. Returns a Laplacian pyramid if any input is one, else a picture. */
const pyr_image *blend_opaque(const struct blend_inputs *inputs);

/* Blends inputs of which some have alpha. Returns a picture. */
const pyr_image *blend_transparent(const struct blend_inputs *inputs);

/* For such inputs: the part of each pixel that each would get with no pyramid; and the alpha. */
struct rows **transparent_shares(const struct blend_inputs *inputs, struct rows **alpha);

/* Blends inputs of scene light, with alpha or without. Returns a picture. */
const pyr_image *blend_scene(const struct blend_inputs *inputs);

/*
 * The scheme that a blend works in: that of the inputs and masks that are pyramids, which must
 * agree with each other and with the request; else the request, with `usual_levels` by default.
 */
bool common_scheme(const pyr_image *const *images, size_t count, const pyr_image *const *masks,
                   size_t mask_count, const struct pyr_scheme *request, size_t usual_levels,
                   struct pyr_scheme *scheme);

#endif
