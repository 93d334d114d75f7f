/* Matching with the help of a motion that is roughly known. */
#ifndef GEOMETRY_GUIDED_H
#define GEOMETRY_GUIDED_H

#include "geometry/point.h"
#include "pyr.h"

/*
 * Guided matching: pairs each keypoint of A with its nearest descriptor among the keypoints of B
 * that lie near where `motion` puts it. A pair must pass the ratio test among those, and be no
 * further apart than `most_distance`. Time is linear in the number of keypoints.
 */
const pyr_matches *guided_matches(const pyr_keypoints *a, const pyr_keypoints *b,
                                  const struct matrix *motion, double ratio, double most_distance);

#endif
