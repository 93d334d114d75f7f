/* What only a program can ask of the feature calls: lists, samples that are not numbers, misuse. */
#include <math.h>

#include "../support/check.h"
#include "pyr.h"

#define EXPECT(condition) CHECK(condition, "false")

enum { WIDTH = 200, HEIGHT = 64 };

static float samples[HEIGHT][WIDTH];

static double blob(int x, int y)
{
    return exp(-(x * x + y * y) / 18.0);
}

static const pyr_image *picture(pyr_job *job)
{
    return pyr_from_floats(job, &samples[0][0], WIDTH, HEIGHT, 1);
}

static void check_lists(void)
{
    pyr_job *job = pyr_begin(NULL);
    const pyr_keypoints *keypoints = pyr_sift(picture(job), NULL);
    const pyr_matches *matches = pyr_match(keypoints, keypoints, 0);
    size_t count, pairs;
    const struct pyr_keypoint *k = pyr_keypoint_list(keypoints, &count);
    const struct pyr_match *m = pyr_match_list(matches, &pairs);
    EXPECT(count > 0 && hypot(k->x - 40, k->y - 30) < 0.1);
    EXPECT(pairs > 0 && m->a == k && m->b == k && m->distance == 0);

    double matrix[9];
    EXPECT(!pyr_homography(matches, matrix) && pyr_status(job) == PYR_FAILED);
    EXPECT(!pyr_keypoint_list(keypoints, &count) && !count);
    EXPECT(!pyr_match_list(matches, &pairs) && !pairs);
    pyr_end(job);
}

static void check_wild_samples(void)
{
    samples[20][150] = NAN;
    samples[40][160] = INFINITY;
    samples[30][170] = -3e38F;
    pyr_job *job = pyr_begin(NULL);
    size_t count;
    const struct pyr_keypoint *k = pyr_keypoint_list(pyr_sift(picture(job), NULL), &count);
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        EXPECT(isfinite(k[i].x + k[i].y + k[i].sigma + k[i].angle + k[i].response));
        found = found || hypot(k[i].x - 40, k[i].y - 30) < 0.1;
    }
    EXPECT(found);
    pyr_end(job);
}

/* The lists add up to twice the budget, and there is no disk to spill to. */
static void check_scopes(void)
{
    setenv("TMPDIR", "/dev/null", 1);
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 16 << 20});
    for (int i = 0; i < 200 && pyr_begin_scope(job); i++) {
        pyr_sift(picture(job), NULL);
        pyr_end_scope(job);
    }
    EXPECT(pyr_status(job) == PYR_OK);
    pyr_end(job);
}

static bool is_misuse(struct pyr_sift options, double ratio)
{
    pyr_job *job = pyr_begin(NULL);
    const pyr_keypoints *keypoints = pyr_sift(picture(job), &options);
    const bool refused = !pyr_match(keypoints, keypoints, ratio) && pyr_status(job) == PYR_MISUSE;
    pyr_end(job);
    return refused;
}

int main(void)
{
    for (int y = 0; y < HEIGHT; y++) /* the slope gives each blob a direction */
        for (int x = 0; x < WIDTH; x++)
            samples[y][x] =
                (float)(blob(x - 40, y - 30) - blob(x - 100, y - 30) / 2 + 0.02 * (x + y));
    check_lists();
    check_scopes();
    check_wild_samples();
    EXPECT(is_misuse((struct pyr_sift){.contrast = -1}, 0));
    EXPECT(is_misuse((struct pyr_sift){.edge = NAN}, 0));
    EXPECT(is_misuse((struct pyr_sift){0}, 1.5));
    EXPECT(!is_misuse((struct pyr_sift){.skip_octaves = (size_t)-1}, 1));
    return verdict();
}
