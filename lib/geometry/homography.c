/* The public calls for a homography, which alone treat "no fit" as an error. */
#include <math.h>
#include <string.h>

#include "feature/lists.h"
#include "geometry/ransac.h"

#define TOLERANCE 3.0 /* pixels of B */

enum { STRONGEST = 16384 }; /* this many keypoints match as many in a fraction of a second */

static const pyr_matches *report_no_fit(const pyr_matches *matches)
{
    if (matches)
        job_fail(matches->job, matches->a->name,
                 "no homography to %s: too few of %zu matches agree on a plane",
                 matches->b->name ? matches->b->name : "the other picture", matches->count);
    return NULL;
}

const pyr_matches *pyr_homography(const pyr_matches *matches, double matrix[9])
{
    if (!matches || !owner_check_pointer(matches->job, matrix, "the matrix"))
        return NULL;
    struct ransac_result fit;
    if (!ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE, &fit))
        return report_no_fit(matches);
    memcpy(matrix, fit.motion.m, sizeof fit.motion.m);
    return fit.inliers;
}

/* Refits a motion to the matches of all keypoints, found near where the first fit expects them. */
static const pyr_matches *refit_to_all(const pyr_keypoints *a, const pyr_keypoints *b, double ratio,
                                       struct ransac_result fit, double matrix[9])
{
    double most_distance = 0;
    for (size_t i = 0; i < fit.inliers->count; i++)
        most_distance = fmax(most_distance, fit.inliers->list[i].distance);
    const pyr_matches *all =
        guided_matches(a, b, &fit.motion, ratio > 0 ? ratio : DEFAULT_MATCH_RATIO, most_distance);
    struct ransac_result refit;
    if (all && ransac_fit(all, MOTION_HOMOGRAPHY, TOLERANCE, &refit) &&
        refit.inliers->count >= fit.inliers->count)
        fit = refit;
    memcpy(matrix, fit.motion.m, sizeof fit.motion.m);
    return matches_ok(fit.inliers) ? fit.inliers : NULL;
}

const pyr_matches *pyr_match_homography(const pyr_keypoints *a, const pyr_keypoints *b,
                                        double ratio, double matrix[9])
{
    const size_t affordable = (size_t)STRONGEST * STRONGEST;
    if (!keypoints_ok(a) || !keypoints_ok(b) || a->job != b->job || !matrix ||
        a->count * b->count <= affordable)
        return pyr_homography(pyr_match(a, b, ratio), matrix);

    /* The strongest of both suffice, unless the pictures differ much in scale or barely overlap. */
    const pyr_keypoints *some_a = keypoints_first(a, STRONGEST),
                        *some_b = keypoints_first(b, STRONGEST);
    const pyr_keypoints *const tries[][2] = {{some_a, some_b}, {some_a, b}, {a, some_b}};
    const pyr_matches *matches = NULL;
    struct ransac_result fit;
    for (size_t i = 0; i < COUNT(tries); i++)
        if ((matches = pyr_match(tries[i][0], tries[i][1], ratio)) &&
            ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE, &fit))
            return refit_to_all(a, b, ratio, fit, matrix);
    return report_no_fit(matches);
}
