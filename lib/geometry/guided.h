#ifndef GEOMETRY_GUIDED_H
#define GEOMETRY_GUIDED_H

#include "geometry/matrix.h"
#include "pyr.h"

/*
 * Guided matching: pairs each keypoint of A with its nearest descriptor among the keypoints of B
 * that lie near where `motion` puts it. A pair must pass the ratio test among those, and be no
 * further apart than `most_distance`. Time is in step with the number of keypoints.
 */
const pyr_matches *guided_matches(const pyr_keypoints *a, const pyr_keypoints *b,
                                  const struct matrix *motion, double ratio, double most_distance);

#endif
