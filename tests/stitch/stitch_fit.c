/* Fitting cameras and bends, and checking them. */
#include "shots.h"

static void test_turn(void)
{
    for (int i = 0; i < 10; i++)
        aim(36 * (i * 3 % 10), 12 + i % 3)->barrel = 0.06;
    shots[4].contrast = 0.6;
    struct pyr_outcome outcomes[10];
    const pyr_panorama *panorama = stitch((struct pyr_stitch){.crop = true, .outcomes = outcomes});
    CHECK(fmin(outcomes[4].x, (double)panorama->canvas.part.width - outcomes[4].x) < 2,
          "the plainest view lies at %g", outcomes[4].x);
    const struct canvas *canvas = &panorama->canvas;
    check_cameras(&panorama->scene, 1.5);
    CHECK(panorama->scene.pair_count == 10, "%zu pairs", panorama->scene.pair_count);
    CHECK(canvas->wraps && canvas->projection == PYR_CYLINDRICAL &&
              canvas->part.width == canvas_circumference(canvas),
          "the turn is %zu wide", canvas->part.width);
}

/* Two rows, with a view that is zoomed, one in portrait, one on its side, and a faint one. */
static void test_mixed(void)
{
    for (int i = 0; i < 8; i++)
        aim(28 * (i % 4), i < 4 ? -10 : 14);
    shots[1].focal = 330;
    shots[2].width = 180;
    shots[2].height = 240;
    shots[5].roll = 90;
    shots[7].contrast = 0.15;
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    check_cameras(scene, 2.5);
    for (size_t i = 0; i < scene->count; i++)
        for (size_t k = 0; k < i; k++)
            CHECK((scene->cameras[i].focal == scene->cameras[k].focal) ==
                      (shot_of(scene, i)->focal == shot_of(scene, k)->focal),
                  "focal lengths %g and %g", scene->cameras[i].focal, scene->cameras[k].focal);
}

/* An action camera 115 degrees wide, and a circular fisheye of 180. */
static void test_lenses(void)
{
    for (int circular = 0; circular < 2; circular++) {
        const int count = circular ? 4 : 6;
        shot_count = 0;
        for (int i = 0; i < count; i++) {
            struct shot *shot = aim(360.0 * i / count, 0);
            shot->fisheye = 1;
            shot->focal = circular ? 100 : 120;
            shot->grain = 28;
            if (circular)
                shot->width = shot->height = 330, shot->circle = 50 * PI;
        }
        const pyr_panorama *panorama = stitch((struct pyr_stitch){0});
        const struct camera *camera = panorama->scene.cameras;
        CHECK(camera->lens == LENS_FISHEYE && panorama->canvas.wraps &&
                  panorama->scene.count == shot_count &&
                  fabs(camera->image_circle - shots->circle) < 10,
              "lens %d, with a circle of %g", camera->lens, camera->image_circle);
        for (size_t p = 0; p < panorama->scene.pair_count; p++) {
            const double error =
                misalignment(&panorama->scene, &panorama->scene.pairs[p], (struct span){3, 7});
            CHECK(error < 0.4, "pair %zu is %g pixels out", p, error);
        }
    }
    shot_count = 0;
    aim(0, 0)->focal = 100;
    aim(40, 0)->focal = 100;
    shots[0].grain = shots[1].grain = 22;
    CHECK(stitch((struct pyr_stitch){0})->scene.cameras->lens == LENS_RECTILINEAR,
          "a wide lens is a fisheye");
    CHECK(stitch((struct pyr_stitch){.lens = PYR_LENS_RECTILINEAR})->scene.cameras->lens ==
              LENS_RECTILINEAR,
          "--lens is ignored");
}

/* The greatest distance in pixels of the views' corners from their true places on the original. */
static double worst_corner(const struct scene *scene)
{
    struct correspondence corners[4 * MOST_SHOTS];
    for (size_t i = 0; i < 4 * scene->count; i++) {
        const struct shot *shot = shot_of(scene, i / 4);
        const struct point p = {i % 2 ? shot->width - 1 : 0, i % 4 > 1 ? shot->height - 1 : 0};
        const struct vector own = scene_point(scene, view_ray(scene, i / 4, p)),
                            d = true_ray(shot, p);
        const double t = (1 - shot->z) / d.z;
        corners[i] =
            (struct correspondence){{own.x, own.y}, {shot->x + t * d.x, shot->y + t * d.y}, 1};
    }
    struct matrix similarity = matrix_identity();
    motion_refit(motion_model(MOTION_SIMILARITY), corners, 4 * scene->count, &similarity);
    double worst = 0;
    for (size_t i = 0; i < 4 * scene->count; i++)
        worst = fmax(worst, 260 * sqrt(squared_distance(matrix_apply(&similarity, corners[i].a),
                                                        corners[i].b)));
    return worst;
}

/* Each kind of original gets the freedom that it needs, and no more. */
static void test_flat(void)
{
    enum { WHOLE_PIXELS, SHIFTED, TURNED, SCALED, DISTORTED, TILTED, KINDS };
    for (int kind = 0; kind < KINDS; kind++) {
        shot_count = 0;
        for (int i = 0; i < 4; i++) {
            const int sign = i % 3 ? 1 : -1;
            struct shot *shot = aim_at_wall(i % 2 * (kind ? 150.5 : 150), i < 2 ? 0 : 110);
            shot->roll = kind == TURNED || kind == TILTED ? 2 * sign : 0;
            shot->z = kind == SCALED ? 0.03 * sign : 0;
            shot->barrel = kind == DISTORTED ? 0.03 : 0;
            shot->yaw = kind == TILTED ? 4 * sign : 0;
            shot->pitch = kind == TILTED ? 2 * i - 3 : 0;
        }
        const struct scene *scene = &stitch((struct pyr_stitch){.flat = true})->scene;
        bool turns = false, scales = false, tilts = false;
        for (const struct camera *c = scene->cameras; c < scene->cameras + scene->count; c++) {
            turns = turns || c->rotation.m[1] != 0;
            scales = scales || c->position.z != 0;
            tilts = tilts || c->rotation.m[2] != 0;
        }
        CHECK(scene->count == 4 && worst_corner(scene) < 1, "kind %d is %g pixels out", kind,
              worst_corner(scene));
        CHECK(scene->whole_pixels == !kind && scene->agrees && tilts == (kind == TILTED) &&
                  scales == (kind == SCALED || tilts) && turns == (kind == TURNED || scales) &&
                  (scene->cameras->distortion[1] != 0) == (kind == DISTORTED),
              "kind %d has the wrong model", kind);
    }
}

static void test_strip(void)
{
    for (int i = 0; i < 16; i++) {
        struct shot *shot = aim_at_wall(120 * i, 20 * random_unit());
        shot->yaw = 6 * random_unit() - 3;
        shot->pitch = 6 * random_unit() - 1;
        shot->roll = 4 * random_unit() - 2;
        shot->z = 0.1 * random_unit();
        shot->barrel = 0.01;
    }
    const struct scene *scene = &stitch((struct pyr_stitch){.flat = true})->scene;
    CHECK(scene->count == 16 && worst_corner(scene) < 3, "a strip of 2000 pixels is %g out",
          worst_corner(scene));
}

/* How far the bend takes a row of a view from a straight line. */
static double crookedness(const struct scene *scene, size_t view, double y)
{
    struct point line[9];
    double worst = 0;
    for (size_t i = 0; i < COUNT(line); i++)
        camera_project(&scene->cameras[view],
                       view_ray(scene, view, (struct point){59.9 * (double)i, y}), &line[i]);
    const double slope = (line[8].y - line[0].y) / (line[8].x - line[0].x);
    for (size_t i = 0; i < COUNT(line); i++)
        worst = fmax(worst, fabs(line[i].y - line[0].y - slope * (line[i].x - line[0].x)));
    return worst;
}

/* A step to the side moves the floor by up to 20 pixels against all that lies above the horizon. */
static void test_bend(void)
{
    for (int i = 0; i < 2; i++) {
        struct shot *shot = aim(22 * i, 0);
        shot->width = 480;
        shot->height = 360;
        shot->focal = 520;
        shot->grain = 90;
        shot->floor = 1;
        shot->x = 0.11 * i;
    }
    const struct scene *rigid = &stitch((struct pyr_stitch){.rigid = true})->scene;
    const struct scene *bent = &stitch((struct pyr_stitch){0})->scene;
    const double before = misalignment(rigid, rigid->pairs, (struct span){0, 10});
    const double after = misalignment(bent, bent->pairs, (struct span){0, 10});
    CHECK(before > 2 && after < 0.4, "%g pixels become %g", before, after);
    for (size_t i = 0; i < 12; i++) {
        const size_t row = i / 2;
        CHECK(crookedness(bent, i % 2, 20 + 64 * (double)row) < 1.5, "line %zu is %g crooked", i,
              crookedness(bent, i % 2, 20 + 64 * (double)row));
    }
    shots[1].x = 0;
    const struct scene *still = &stitch((struct pyr_stitch){0})->scene;
    CHECK(!still->views[0].bend.row && !still->views[1].bend.row, "views from one spot are bent");
}

/* A view of another world gets the points of a true pair. */
static void test_check(void)
{
    for (int i = 0; i < 4; i++)
        aim(28 * i, 0);
    struct scene scene = stitch((struct pyr_stitch){0})->scene;
    shots[0].seed = shots[1].seed = shots[2].seed = shots[3].seed = 1;
    const struct scene *other = &stitch((struct pyr_stitch){0})->scene;
    const size_t frame = scene.views[3].frame;
    scene.views[3].detail = other->views[0].detail;
    scene.cameras = NULL;
    CHECK(scene_fit_and_check(&scene) && scene.count == 3 && scene.options.outcomes[frame].reason &&
              strstr(warnings, "left out: it does not line up"),
          "%zu views stay; %s", scene.count, warnings);
    scene.views[1].detail = other->views[1].detail;
    scene.cameras = NULL;
    CHECK(!scene_fit_and_check(&scene) && strstr(pyr_message(job), "does not line up with"), "%s",
          pyr_message(job));
}

int main(int argc, char **argv)
{
    static const struct part parts[] = {
        {"turn", test_turn},   {"mixed", test_mixed}, {"lenses", test_lenses}, {"flat", test_flat},
        {"strip", test_strip}, {"bend", test_bend},   {"check", test_check}};
    return run_part(parts, COUNT(parts), argc > 1 ? argv[1] : NULL);
}
