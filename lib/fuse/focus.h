/* Stacking focus. */
#ifndef FUSE_FOCUS_H
#define FUSE_FOCUS_H

#include "align/align.h"
#include "fuse/fusion.h"

/* The frames that are to be warped in place of the selection's own. */
const pyr_frames *before_warping_stack(const struct selection *selection);

/* Does most of the work, and returns the finished picture. */
struct rows *stack_focus(struct fusion *fusion);

/* Computes the fused pyramid, and returns the rows that collapse it. */
struct rows *stack_by_band(const struct fusion *fusion);

/* The index of the sharpest frame at each place, at half size. It is computed and kept. */
struct rows *find_depth(const struct fusion *fusion);

/* The picture that takes each place from that frame; and the depth at full size, from 0 to 1. */
struct rows *stack_by_depth(const struct fusion *fusion, struct rows *depth);
struct rows *depth_as_picture(const struct fusion *fusion, struct rows *depth);

/* ---- How sharp a frame is at each place, for focus stacking ---- */

/* The square of each level of a frame's colour bands, times the `alpha` pyramid if not NULL. */
const pyr_image *band_power(const pyr_image *bands, const pyr_image *alpha);

/* A score from near surroundings follows fine shapes; one from wide ones is smooth. */
enum surroundings { NEAR_SURROUNDINGS, WIDE_SURROUNDINGS };

/* From that, a score for each band: the power of the finest few, summed over many scales. */
const pyr_image *sharpness_of(const pyr_image *power, enum surroundings surroundings);

/* (score + epsilon) alpha, so that a flat frame beats a transparent one. Alpha may be NULL. */
struct rows *score_where_present(struct rows *score, struct rows *alpha);

#endif
