/* A guess from SIFT keypoints. The luma is first equalised, so that exposures have like contrast.
 */
#include "align/search.h"
#include "align/survey.h"
#include "geometry/ransac.h"

enum { KEYPOINT_AREA = 300000, MOST_KEYPOINTS = 2000 };

#define TOLERANCE 3.0 /* samples */

static void equalised_row(struct cursor *cursor, size_t y, void *row)
{
    const struct tones *tones = cursor->rows->state;
    const float *in = cursor_row(cursor->input[0], y);
    float *out = row;
    for (size_t x = 0; x < cursor->rows->width; x++)
        out[x] = tones_rank(tones, in[x]);
}

static const struct luma_level *keypoint_level(const struct luma *luma)
{
    size_t l = 0;
    while (l + 1 < luma->levels && level_area(&luma->level[l]) > KEYPOINT_AREA)
        l++;
    return &luma->level[l];
}

static const pyr_keypoints *keypoints_of(const struct luma_level *level)
{
    static const struct rows_ops ops = {.row = equalised_row};
    const struct tones tones = tones_of_level(level);
    struct rows *rows =
        rows_like(level->rows, &ops, 1, &(struct link){level->rows, 0}, 1, &tones, sizeof tones);
    const pyr_image model = {.job = level->rows->job, .depth = PYR_DEPTH_FLOAT};
    return pyr_sift(picture_like(&model, rows),
                    &(struct pyr_sift){.contrast = 0.005, .max_features = MOST_KEYPOINTS});
}

bool match_motion(const struct luma *a, const struct luma *b, struct matrix *guess)
{
    const struct luma_level *from = keypoint_level(a), *to = keypoint_level(b);
    const pyr_keypoints *first = keypoints_of(from);
    const pyr_matches *matches = pyr_match(first, keypoints_of(to), 0);
    struct ransac_result fit;
    if (!matches || !(ransac_fit(matches, MOTION_HOMOGRAPHY, TOLERANCE, &fit) ||
                      ransac_fit(matches, MOTION_SIMILARITY, TOLERANCE, &fit)))
        return false;
    const struct matrix to_level = {
        {1, 0, -from->origin.x, 0, 1, -from->origin.y, 0, 0, from->step}};
    const struct matrix to_picture = {
        {to->step, 0, to->origin.x, 0, to->step, to->origin.y, 0, 0, 1}};
    const struct matrix partial = matrix_multiply(&fit.motion, &to_level);
    *guess = matrix_multiply(&to_picture, &partial);
    return true;
}
