/* The stages of stitching, on views of a made world whose cameras are known. */
#include <string.h>

#include "../scenes/world.h"
#include "../support/check.h"
#include "stitch/panorama.h"

enum { MOST_SHOTS = 16 };

static pyr_job *job;
static struct shot shots[MOST_SHOTS];
static size_t shot_count;
static char warnings[1000];

static void note_warning(void *user, const char *message)
{
    const size_t length = strlen(warnings);
    (void)user;
    (void)snprintf(warnings + length, sizeof warnings - length, "%s\n", message);
}

static struct shot *aim(double yaw, double pitch)
{
    struct shot *shot = &shots[shot_count++];
    *shot = plain_shot();
    shot->yaw = yaw;
    shot->pitch = pitch;
    return shot;
}

static const pyr_panorama *stitch(struct pyr_stitch options)
{
    const pyr_image *pictures[MOST_SHOTS];
    for (size_t i = 0; i < shot_count; i++) {
        const size_t width = (size_t)shots[i].width, height = (size_t)shots[i].height;
        float *samples = job_alloc(job, width * height, 3 * sizeof *samples);
        for (size_t y = 0; y < height; y++) {
            for (size_t x = 0; x < width; x++) {
                double colour[3];
                shot_colour(&shots[i], (double)x, (double)y, colour);
                for (size_t c = 0; c < 3; c++)
                    samples[3 * (y * width + x) + c] = (float)colour[c];
            }
        }
        pictures[i] = pyr_from_floats(job, samples, width, height, 3);
    }
    const pyr_panorama *panorama = pyr_stitch(pyr_frames_of(pictures, shot_count), &options);
    if (!panorama) {
        printf("%s\n", pyr_message(job));
        exit(1);
    }
    return panorama;
}

static const struct shot *shot_of(const struct scene *scene, size_t view)
{
    return &shots[scene->views[view].frame];
}

static struct vector true_ray(const struct shot *shot, struct point p)
{
    double ray[3];
    shot_ray(shot, p.x, p.y, ray);
    return (struct vector){ray[0], ray[1], ray[2]};
}

static double distance(struct vector a, struct vector b)
{
    const struct vector d = vector_add_scaled(a, -1, b);
    return sqrt(vector_dot(d, d));
}

/* A panorama's own yaw is arbitrary. This takes its axes to the made world's. */
static struct matrix to_made_world(const struct scene *scene)
{
    const struct vector ahead = camera_ray(&scene->cameras[0], camera_centre(&scene->cameras[0]));
    return rotation_from_angles(
        (struct euler_angles){shot_of(scene, 0)->yaw * RADIAN - atan2(ahead.x, ahead.z), 0, 0});
}

/* Every view's corners look where they should, to within some pixels; so the horizon is level. */
static void check_cameras(const struct scene *scene, double pixels)
{
    const struct matrix back = to_made_world(scene);
    CHECK(scene->count == shot_count, "%zu views are used", scene->count);
    for (size_t i = 0; i < scene->count; i++) {
        const struct shot *shot = shot_of(scene, i);
        for (int corner = 0; corner < 4; corner++) {
            const struct point p = {corner % 2 ? shot->width - 1 : 0,
                                    corner / 2 ? shot->height - 1 : 0};
            const double error =
                shot->focal *
                distance(rotate(&back, camera_ray(&scene->cameras[i], p)), true_ray(shot, p));
            CHECK(error < pixels, "view at %g, %g: %g pixels", shot->yaw, shot->pitch, error);
        }
    }
}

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

static void test_turn(void)
{
    for (int i = 0; i < 10; i++)
        aim(36 * (i * 3 % 10), 12 + i % 3)->barrel = 0.06;
    const pyr_panorama *panorama = stitch((struct pyr_stitch){.crop = true});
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

static void test_exposure(void)
{
    for (int i = 0; i < 4; i++) {
        struct shot *shot = aim(25 * i, 0);
        shot->gain = 0.7 + 0.15 * i;
        shot->red = i == 2 ? 1.1 : 1;
        shot->vignetting = 0.3;
    }
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    const double undone = scene_undo_vignetting(scene, 0, (struct point){-0.5, -0.5});
    CHECK(fabs(log(undone) - 0.3) < 0.02, "a corner is brightened by %g", undone);
    for (size_t i = 0; i < scene->count; i++) {
        const struct shot *shot = shot_of(scene, i);
        const double *gain = scene->views[i].gain, mean = pow(0.7 * 0.85 * 1.15, 0.25);
        CHECK(fabs(gain[1] * shot->gain / mean - 1) < 0.01, "%g undoes %g", gain[1], shot->gain);
        CHECK(fabs(gain[0] * shot->gain * shot->red / mean / pow(1.1, 0.25) - 1) < 0.01,
              "red gain %g", gain[0]);
    }
}

/* The picture shows the world as the projection's formula says, whatever each view's exposure. */
static void test_projection(enum pyr_projection projection, double factor)
{
    shot_count = 0;
    for (int i = -1; i <= 1; i++) {
        struct shot *shot = aim(22 * i, 8);
        shot->gain = pow(1.2, i);
        shot->vignetting = 0.2;
    }
    const pyr_panorama *panorama =
        stitch((struct pyr_stitch){projection, .crop = true, .factor = factor});
    const struct rectangle part = panorama->canvas.part;
    const double scale = panorama->canvas.scale;
    float *samples = job_alloc(job, part.width * part.height, 3 * sizeof *samples);
    struct pyr_shape shape;
    const pyr_image *picture = pyr_panorama_picture(panorama);
    const bool drawn =
        pyr_shape(picture, 0, &shape) && shape.channels == 3 && pyr_to_floats(picture, 0, samples);
    CHECK(drawn && fabs(scale / (260 * factor) - 1) < 0.02, "scale %g; %s", scale,
          pyr_message(job));
    double sum = 0, worst = 0;
    for (size_t i = 0; drawn && i < part.width * part.height; i++) {
        const size_t row = i / part.width;
        const double u = ((double)part.x + (double)(i % part.width) + 0.5) / scale;
        const double v = ((double)part.y + (double)row + 0.5) / scale;
        const struct vector ray = vector_unit(
            projection == PYR_RECTILINEAR
                ? (struct vector){u, v, 1}
                : (struct vector){sin(u), projection == PYR_CYLINDRICAL ? v : tan(v), cos(u)});
        double colour[3];
        world_colour(&shots[0], (double[]){ray.x, ray.y, ray.z}, colour);
        sum += fabs(samples[3 * i + 1] - colour[1]);
        worst = fmax(worst, fabs(samples[3 * i + 1] - colour[1]));
    }
    const double mean = sum / (double)(part.width * part.height);
    CHECK(mean < 0.02 && worst < 0.15, "projection %d: mean error %g, worst %g", projection, mean,
          worst);
}

static void test_projections(void)
{
    test_projection(PYR_RECTILINEAR, 1);
    test_projection(PYR_CYLINDRICAL, 0.6);
    test_projection(PYR_EQUIRECTANGULAR, 1.3);
}

static void test_misuse(void)
{
    static const float samples[4];
    const struct pyr_stitch wrong[] = {{.factor = -1},
                                       {.factor = NAN},
                                       {.projection = (enum pyr_projection)9},
                                       {.flat = true, .projection = PYR_CYLINDRICAL}};
    for (size_t i = 0; i < COUNT(wrong); i++) {
        pyr_job *own = pyr_begin(NULL);
        const pyr_image *picture = pyr_from_floats(own, samples, 2, 2, 1);
        CHECK(!pyr_stitch(pyr_frames_of(&picture, 1), &wrong[i]) && pyr_status(own) == PYR_MISUSE,
              "options %zu", i);
        pyr_end(own);
    }
    CHECK(!pyr_stitch(NULL, NULL) && !pyr_panorama_picture(NULL) && !pyr_panorama_layers(NULL) &&
              !pyr_write_pto(NULL, NULL),
          "NULL gave a result");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"pairs", test_pairs},       {"prediction", test_prediction},
                 {"turn", test_turn},         {"mixed", test_mixed},
                 {"exposure", test_exposure}, {"projections", test_projections},
                 {"misuse", test_misuse}};
    job = pyr_begin(&(struct pyr_settings){.warn = note_warning});
    for (size_t i = 0; argc > 1 && i < COUNT(parts); i++)
        if (!strcmp(argv[1], parts[i].name))
            parts[i].run();
    pyr_end(job);
    return verdict();
}
