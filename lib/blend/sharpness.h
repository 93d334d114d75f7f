/* How sharp a frame is at each place, for focus stacking. */
#ifndef BLEND_SHARPNESS_H
#define BLEND_SHARPNESS_H

#include "pyramid/image.h"

/* The square of each level of a frame's colour bands, times the `alpha` pyramid if not NULL. */
const pyr_image *band_power(const pyr_image *bands, const pyr_image *alpha);

/* What surroundings count for, against those half as wide, in a score that follows fine shapes. */
#define NEAR_FALLOFF 0.3F

/* From that, a score for each band: the power of the finest two, gathered from near and far. */
const pyr_image *sharpness_of(const pyr_image *power, float falloff);

/*
 * A score that a flat frame still wins over an absent one. Takes a NULL alpha, for opaque frames.
 */
struct rows *score_where_present(struct rows *score, struct rows *alpha);

#endif
