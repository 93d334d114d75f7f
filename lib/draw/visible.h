/* Making bands and gradients into pictures to look at. */
#ifndef DRAW_VISIBLE_H
#define DRAW_VISIBLE_H

#include "pyramid/image.h"

/* About the 99.5th percentile of the absolute samples of kept rows: a peak without outliers. */
float typical_peak(const struct rows *kept);

/*
 * Pictures of an image's levels: zero is mid-grey if they are signed, and an angle is a hue.
 * Bands and gradients are multiplied by `scale`. If that is 0 they are computed now, and each
 * gets the scale that fills the range.
 */
const pyr_image *visible_image(const pyr_image *image, double scale);

/* Forgets the colour profile, for samples that no longer are the source's colours. */
static inline void forget_colour_space(pyr_image *image)
{
    colour_space_untag(&image->metadata.colour);
}

#endif
