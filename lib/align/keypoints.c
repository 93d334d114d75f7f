/*
 * A guess from SIFT keypoints. The luma is first equalised, so that exposures have like contrast.
 */
#include "align/align.h"
#include "align/survey.h"
#include "feature/lists.h"
#include "geometry/ransac.h"

enum { KEYPOINT_AREA = 200000, MOST_KEYPOINTS = 2000 };

#define CONTRAST 0.005
#define TOLERANCE 3.0 /* samples */

static const pyr_keypoints *keypoints_of(pyr_job *job, const struct small_picture *level)
{
    const size_t width = level->width, height = level->height;
    const struct tones tones = tones_of_level(level);
    float *samples = job_alloc(job, width * height, sizeof *samples);
    for (size_t y = 0; samples && y < height; y++)
        for (size_t x = 0; x < width; x++)
            samples[y * width + x] = tones_rank(&tones, small_row(level, y, 0)[x]);
    return pyr_sift(pyr_from_floats(job, samples, width, height, 1),
                    &(struct pyr_sift){.contrast = CONTRAST, .max_features = MOST_KEYPOINTS});
}

bool match_motion(const struct luma *a, const struct luma *b, struct matrix *guess)
{
    const struct small_picture *from = luma_level_within(a, KEYPOINT_AREA);
    const struct small_picture *to = luma_level_within(b, KEYPOINT_AREA);
    pyr_job *job = job_ok(a->job) ? begin_scratch(a->job, a->job->settings.threads) : NULL;
    const pyr_keypoints *first = job ? keypoints_of(job, from) : NULL;
    const pyr_matches *matches = first ? pyr_match(first, keypoints_of(job, to), 0) : NULL;
    struct ransac_result fit;
    const bool found = ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE, &fit) ||
                       ransac_fit(matches, MOTION_SIMILARITY, TOLERANCE, &fit);
    if (found)
        *guess = motion_at_full_size(fit.motion, from->sampling, to->sampling);
    end_scratch(a->job, job);
    return found;
}
