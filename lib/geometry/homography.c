/* The public call for a homography, which alone treats "no fit" as an error. */
#include <string.h>

#include "feature/lists.h"
#include "geometry/ransac.h"

#define TOLERANCE 3.0 /* pixels of B */

const pyr_matches *pyr_homography(const pyr_matches *matches, double matrix[9])
{
    if (!matches || !owner_check_pointer(matches->job, matrix, "the matrix"))
        return NULL;
    struct ransac_result fit;
    if (!ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE, &fit)) {
        job_fail(matches->job, matches->a->name,
                 "no homography to %s: too few of %zu matches agree on a plane",
                 matches->b->name ? matches->b->name : "the other picture", matches->count);
        return NULL;
    }
    memcpy(matrix, fit.motion.m, sizeof fit.motion.m);
    return fit.inliers;
}
