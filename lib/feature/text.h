/*
 * Keypoint files. All three have the descriptor in one order.
 *
 *   ours    # lines, then a line each: x y sigma degrees response descriptor
 *   Lowe    "count 128", then y x sigma radians, and the descriptor on lines of its own
 *   COLMAP  "count 128", then a line each: x y sigma radians descriptor
 *
 * Lowe's angles run from +x toward -y. COLMAP counts from the corner of the first pixel.
 */
#ifndef FEATURE_TEXT_H
#define FEATURE_TEXT_H

#include "feature/lists.h"
#include "file/input.h"

#define SIGNATURE "pyr-sift"
#define COLMAP_ORIGIN 0.5

enum { TEXT_VERSION = 1 };

/* Whether an input begins as such text may, and as no image does. */
bool looks_like_keypoints(struct input *in);

/* Reads a keypoint file to its end, and keeps the first `most` keypoints, or all if that is 0. */
const pyr_keypoints *parse_keypoints(struct input *in, size_t most);

/* Whether keypoints that were read as COLMAP's are really Lowe's, joined into one line each. */
bool keypoints_are_lowes(const pyr_keypoints *keypoints);

#endif
