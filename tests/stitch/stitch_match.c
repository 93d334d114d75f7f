/* Finding the views that overlap. */
#include "shots.h"

static void test_pairs(void)
{
    for (int i = 0; i < 5; i++)
        aim(30 * i, 0);
    aim(0, 0)->seed = 1;
    aim(0, 0)->seed = 2;
    aim(25, 0)->seed = 2;
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    CHECK(scene->count == 5 && scene->pair_count == 4, "%zu views, %zu pairs", scene->count,
          scene->pair_count);
    CHECK(strstr(warnings, "picture 5: left out") &&
              strstr(warnings, "of 2 pictures: picture 6, picture 7"),
          "%s", warnings);
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
        CHECK(p->inliers >= 20 && (p->a + 1 == p->b || p->b + 1 == p->a),
              "%zu and %zu share %zu points", p->a, p->b, p->inliers);
        for (const struct correspondence *c = p->points; c < p->points + p->inliers; c++)
            CHECK(260 * distance(true_ray(shot_of(scene, p->a), c->a),
                                 true_ray(shot_of(scene, p->b), c->b)) <
                      5, /* RANSAC's tolerance, and as much for its homography */
                  "a wrong point at %g, %g", c->a.x, c->a.y);
    }
}

static void test_prediction(void)
{
    aim(0, 0);
    aim(25, 0);
    aim(12, 20);
    struct scene scene = stitch((struct pyr_stitch){0})->scene;
    const struct view_pair lost = scene.pairs[--scene.pair_count];
    CHECK(scene_add_predicted_pairs(&scene) && scene.pair_count == 3, "%zu pairs",
          scene.pair_count);
    CHECK(scene.pairs[2].a + scene.pairs[2].b == lost.a + lost.b, "another pair was found");
}

static bool any_other(const void *context, size_t a, size_t b)
{
    (void)context;
    return a != b;
}

/* Sixteen worlds, each seen twice. */
static void test_index(void)
{
    for (int i = 0; i < 32; i++) {
        const int world = i / 2;
        aim(i % 2 * 33, 0)->seed = world;
    }
    struct pyr_outcome outcomes[32];
    struct scene scene = {job,
                          frames_of_shots(),
                          {.outcomes = outcomes},
                          job_alloc(job, 32, sizeof *scene.views),
                          .count = 32};
    for (size_t i = 0; i < scene.count; i++)
        scene.views[i].frame = i;
    struct keypoint_index index = {0};
    CHECK(scene_read_views(&scene) && index_build(&index, &scene) &&
              index_search(&index, any_other, NULL),
          "%s", pyr_message(job));
    for (size_t a = 0; job_ok(job) && a < scene.count; a++) {
        double votes[32] = {0};
        size_t best = 0;
        index_add_votes(&index, a, votes);
        for (size_t b = 0; b < scene.count; b++)
            best = votes[b] > votes[best] ? b : best;
        CHECK(scene.views[best].frame == (scene.views[a].frame ^ 1), "%zu votes for %zu",
              scene.views[a].frame, scene.views[best].frame);
    }
}

static void test_windows(void)
{
    aim(0, 0);
    aim(20, 3)->gain = 0.7;
    struct scene scene = stitch((struct pyr_stitch){0})->scene;
    const struct view_mapping mapping = mapping_of_fit(&scene, 0, 1);
    const struct testimony right = testimony_of(&mapping);
    CHECK(right.agree > 80 && right.agree == testimony_count(right) && right.equal == 0,
          "%g of %g agree", right.agree, testimony_count(right));
    /* With cameras that are 2 pixels out, a window finds the true place. */
    scene.cameras[1].shift.y += 2;
    size_t found = 0;
    for (size_t i = 0; i < 100; i++) {
        struct window_match w;
        if (!compare_window(&mapping, grid_centre(&scene.cameras[0], i, 10), 3, &w) || !w.is_peak)
            continue;
        const double error =
            260 * distance(true_ray(shot_of(&scene, 0), w.a), true_ray(shot_of(&scene, 1), w.b));
        CHECK(error < 0.5, "the window at %g, %g is %g out", w.a.x, w.a.y, error);
        found++;
    }
    CHECK(found > 30, "%zu windows", found);
    scene.cameras[1].shift.y += 25;
    const struct testimony wrong = testimony_of(&mapping);
    CHECK(testimony_weight(wrong, false) < 0, "%g of %g agree", wrong.agree,
          testimony_count(wrong));
}

/* What spoils the windows does not make a true pair false. */
static void test_spoilt(void)
{
    aim(0, 0);
    aim(22, 0);
    shots[0].noise = shots[1].noise = 0.06;
    shots[0].contrast = shots[1].contrast = 0.5;
    CHECK(stitch((struct pyr_stitch){0})->scene.count == 2, "noise parts them");
    shot_count = 0;
    for (int i = 0; i < 2; i++)
        aim(22 * i, 0)->sea = i + 1;
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    CHECK(misalignment(scene, scene->pairs, (struct span){0, 4}) < 0.5, "waves part them");
}

/* The clouds fill two thirds of each view, and move 7 pixels between them. */
static void test_clouds(void)
{
    for (int i = 0; i < 3; i++) {
        struct shot *shot = aim(20 * i, 0);
        shot->sky = 0.1;
        shot->drift = 1.5 * i;
    }
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    CHECK(scene->count == 3, "%zu views", scene->count);
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
        const double error = misalignment(scene, p, (struct span){7, 10});
        CHECK(error < 0.5 && !scene->views[p->a].bend.row, "the land is %g pixels out", error);
    }
}

static void test_stars(void)
{
    for (int i = 0; i < 4; i++) {
        struct shot *shot = aim(24 * (i % 2), i < 2 ? -8 : 8);
        shot->width = 480;
        shot->height = 360;
        shot->focal = 600;
        shot->stars = 26;
    }
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    check_cameras(scene, 2);
    /* A star's keypoint lies on it; SIFT's would also lie between stars. */
    for (size_t i = 0; i < 100; i++) {
        const struct vector ray =
            true_ray(shot_of(scene, 0), place_of(&scene->views[0].keypoints.list[i]));
        CHECK(star_light(shot_of(scene, 0), (double[]){ray.x, ray.y, ray.z}) > 0.09,
              "keypoint %zu is no star", i);
    }
}

int main(int argc, char **argv)
{
    static const struct part parts[] = {{"pairs", test_pairs},   {"prediction", test_prediction},
                                        {"index", test_index},   {"windows", test_windows},
                                        {"spoilt", test_spoilt}, {"clouds", test_clouds},
                                        {"stars", test_stars}};
    return run_part(parts, COUNT(parts), argc > 1 ? argv[1] : NULL);
}
