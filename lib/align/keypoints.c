/*
 * A guess from SIFT keypoints. The luma is first equalised, so that exposures have like contrast.
 * Keypoints last as long as their job, so each pair of pictures gets a job of its own.
 */
#include "align/align.h"
#include "align/survey.h"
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

/* The motion between two levels, in their samples. */
static bool match_levels(pyr_job *parent, const struct small_picture *a,
                         const struct small_picture *b, struct matrix *motion)
{
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = parent->settings.threads,
                                                    .memory = parent->settings.memory});
    if (!job)
        return job_out_of_memory(parent);
    const pyr_keypoints *first = keypoints_of(job, a);
    const pyr_matches *matches = pyr_match(first, keypoints_of(job, b), 0);
    struct ransac_result fit;
    const bool found = matches && (ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE, &fit) ||
                                   ransac_fit(matches, MOTION_SIMILARITY, TOLERANCE, &fit));
    if (found)
        *motion = fit.motion;
    if (!job_ok(job))
        job_fail(parent, NULL, "%s", pyr_message(job));
    pyr_end(job);
    return found;
}

bool match_motion(const struct luma *a, const struct luma *b, struct matrix *guess)
{
    const struct small_picture *from = luma_level_within(a, KEYPOINT_AREA);
    const struct small_picture *to = luma_level_within(b, KEYPOINT_AREA);
    struct matrix motion;
    if (!job_ok(a->job) || !match_levels(a->job, from, to, &motion))
        return false;
    const struct sampling p = from->sampling, q = to->sampling;
    const struct matrix to_level = {{1, 0, -p.origin.x, 0, 1, -p.origin.y, 0, 0, p.step}};
    const struct matrix to_picture = {{q.step, 0, q.origin.x, 0, q.step, q.origin.y, 0, 0, 1}};
    motion = matrix_multiply(&motion, &to_level);
    *guess = matrix_multiply(&to_picture, &motion);
    return true;
}
