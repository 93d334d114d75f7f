/* Robust fitting of a motion model to matches, many of which may be wrong. */
#ifndef GEOMETRY_RANSAC_H
#define GEOMETRY_RANSAC_H

#include "geometry/motion.h"

struct ransac_result {
    struct matrix motion;       /* from pixels of A to pixels of B; its last entry is 1 */
    const pyr_matches *inliers; /* in their given order; they belong to the current scope */
    /*
     * Each match adds from 0, if it fits exactly, to 1, if it is an outlier; those that share a
     * pixel count once. Costs compare between models, for the same matches and tolerance.
     */
    double cost;
};

/*
 * Finds the motion that most matches support, to within `tolerance` pixels of B (above 0).
 *
 * Returns false, and leaves the result alone, if there is none. That is an ordinary answer, and
 * the job stays sound; only job_ok tells it from a lack of memory or an earlier failure.
 * The answer depends on the arguments alone, and several threads may call this at once.
 */
bool ransac_fit(const pyr_matches *matches, enum motion motion, double tolerance,
                struct ransac_result *result);

/* ---- Matching with the help of a motion that is roughly known ---- */

/*
 * Guided matching: pairs each keypoint of A with its nearest descriptor among the keypoints of B
 * that lie near where `motion` puts it. A pair must pass the ratio test among those, and be no
 * further apart than `most_distance`. Time is linear in the number of keypoints.
 */
const pyr_matches *guided_matches(const pyr_keypoints *a, const pyr_keypoints *b,
                                  const struct matrix *motion, double ratio, double most_distance);

#endif
