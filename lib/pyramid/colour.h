/* Taking a whole image to another colour space. */
#ifndef PYRAMID_COLOUR_H
#define PYRAMID_COLOUR_H

#include "pyramid/image.h"

/*
 * The image with the colours, the light and the numbers that `space` describes; or the image
 * itself, if its samples are right as they are. A pyramid is collapsed, converted and built again.
 */
const pyr_image *image_in_space(const pyr_image *image, const struct colour_space *space);

/* The image in sRGB, untagged. It stays in linear light, if it is. */
const pyr_image *image_in_srgb(const pyr_image *image);

/* The image with its samples in 0..1, and without the name of its source's numbers. */
const pyr_image *image_with_usual_numbers(const pyr_image *image);

#endif
