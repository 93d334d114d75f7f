/* How sharp a frame is at each place, for focus stacking. */
#ifndef FUSE_SHARPNESS_H
#define FUSE_SHARPNESS_H

#include "pyramid/image.h"

/* The square of each level of a frame's colour bands, times the `alpha` pyramid if not NULL. */
const pyr_image *band_power(const pyr_image *bands, const pyr_image *alpha);

/* A score from near surroundings follows fine shapes; one from wide ones is smooth. */
enum surroundings { NEAR_SURROUNDINGS, WIDE_SURROUNDINGS };

/* From that, a score for each band: the power of the finest few, summed over many scales. */
const pyr_image *sharpness_of(const pyr_image *power, enum surroundings surroundings);

/* (score + epsilon) alpha, so that a flat frame beats a transparent one. Alpha may be NULL. */
struct rows *score_where_present(struct rows *score, struct rows *alpha);

#endif
