/* Making bands and gradients into pictures to look at. */
#ifndef DRAW_VISIBLE_H
#define DRAW_VISIBLE_H

#include "pyramid/image.h"

/*
 * Pictures of an image's levels: zero is mid-grey if they are signed, and an angle is a hue.
 * Bands and gradients are multiplied by `scale`. If that is 0 they are computed now, and each
 * gets the scale that fills the range.
 */
const pyr_image *visible_image(const pyr_image *image, double scale);

#endif
