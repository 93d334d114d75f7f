/* For the tests of the stages of stitching: views of a made world, whose cameras are known. */
#ifndef TESTS_SHOTS_H
#define TESTS_SHOTS_H

#include <string.h>

#include "../scenes/world.h"
#include "../support/check.h"
#include "stitch/fit/fit.h"
#include "stitch/panorama.h"

enum { MOST_SHOTS = 48 };

static pyr_job *job;
static struct shot shots[MOST_SHOTS];
static size_t shot_count;
static char warnings[1000];
static enum pyr_depth shot_depth = PYR_DEPTH_FLOAT;

static inline void note_warning(void *user, const char *message)
{
    const size_t length = strlen(warnings);
    (void)user;
    (void)snprintf(warnings + length, sizeof warnings - length, "%s\n", message);
}

static inline struct shot *aim(double yaw, double pitch)
{
    struct shot *shot = &shots[shot_count++];
    *shot = plain_shot();
    shot->yaw = yaw;
    shot->pitch = pitch;
    return shot;
}

/* A view of a flat original, from above the pixel (x, y) of that. */
static inline struct shot *aim_at_wall(double x, double y)
{
    struct shot *shot = aim(0, 0);
    shot->wall = 1;
    shot->x = x / shot->focal;
    shot->y = y / shot->focal;
    return shot;
}

static inline const pyr_frames *frames_of_shots(void)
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
        pyr_image *picture =
            image_copy(pyr_from_floats(job, samples, width, height, 3), PYR_PICTURE);
        picture->depth = shot_depth;
        pictures[i] = picture;
    }
    return pyr_frames_of(pictures, shot_count);
}

static inline const pyr_panorama *stitch(struct pyr_stitch options)
{
    const pyr_panorama *panorama = pyr_stitch(frames_of_shots(), &options);
    if (!panorama) {
        printf("%s\n", pyr_message(job));
        exit(1);
    }
    return panorama;
}

static inline const struct shot *shot_of(const struct scene *scene, size_t view)
{
    return &shots[scene->views[view].frame];
}

static inline struct vector true_ray(const struct shot *shot, struct point p)
{
    double ray[3];
    shot_ray(shot, p.x, p.y, ray);
    return (struct vector){ray[0], ray[1], ray[2]};
}

static inline double distance(struct vector a, struct vector b)
{
    const struct vector d = vector_add_scaled(a, -1, b);
    return sqrt(vector_dot(d, d));
}

/* A panorama's own yaw is arbitrary. This takes its axes to the made world's. */
static inline struct matrix to_made_world(const struct scene *scene)
{
    const struct vector ahead = camera_ray(&scene->cameras[0], camera_centre(&scene->cameras[0]));
    return rotation_from_angles(
        (struct euler_angles){shot_of(scene, 0)->yaw * RADIAN - atan2(ahead.x, ahead.z), 0, 0});
}

/* Every view's corners look where they should, to within some pixels; so the horizon is level. */
static inline void check_cameras(const struct scene *scene, double pixels)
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

/* Where a point of the made world that one view shows lies in another. */
static inline struct point true_transfer(const struct shot *a, const struct shot *b, struct point p)
{
    struct vector d = true_ray(a, p);
    const double t = a->wall != 0               ? (1 - a->z) / d.z
                     : a->floor != 0 && d.y > 0 ? (a->floor - a->y) / d.y
                                                : 1e9;
    d = vector_unit(
        vector_add_scaled((struct vector){a->x - b->x, a->y - b->y, a->z - b->z}, t, d));
    struct point q = {b->width / 2, b->height / 2};
    for (int step = 0; step < 60;
         step++) { /* along the ray's derivatives, which are nearly orthogonal */
        const struct vector here = true_ray(b, q), miss = vector_add_scaled(d, -1, here);
        const struct vector x =
            vector_add_scaled(true_ray(b, (struct point){q.x + 1, q.y}), -1, here);
        const struct vector y =
            vector_add_scaled(true_ray(b, (struct point){q.x, q.y + 1}), -1, here);
        q = (struct point){q.x + vector_dot(miss, x) / vector_dot(x, x) / 2,
                           q.y + vector_dot(miss, y) / vector_dot(y, y) / 2};
    }
    return q;
}

/* The mean error in pixels of a pair's overlap, in some tenths of the height. */
static inline double misalignment(const struct scene *scene, const struct view_pair *pair,
                                  struct span tenths)
{
    double sum = 0, count = 0;
    for (size_t i = 10 * tenths.first; i < 10 * tenths.end; i++) {
        const struct point p = grid_centre(&scene->cameras[pair->a], i, 10);
        struct point q;
        if (view_transfer(scene, pair->a, pair->b, p, &q) &&
            camera_contains(&scene->cameras[pair->b], q, 5)) {
            sum += sqrt(squared_distance(
                q, true_transfer(shot_of(scene, pair->a), shot_of(scene, pair->b), p)));
            count++;
        }
    }
    return sum / count;
}

/* The picture's samples, pixel by pixel. */
static inline const float *drawn(const pyr_panorama *panorama, struct pyr_shape *shape)
{
    const pyr_image *picture = pyr_panorama_picture(panorama);
    float *samples = pyr_shape(picture, 0, shape) ? job_alloc(job, shape->width * shape->height,
                                                              shape->channels * sizeof *samples)
                                                  : NULL;
    if (!samples || !pyr_to_floats(picture, 0, samples)) {
        printf("%s\n", pyr_message(job));
        exit(1);
    }
    return samples;
}

struct part {
    const char *name;
    void (*run)(void);
};

static inline int run_part(const struct part *parts, size_t count, const char *name)
{
    size_t i = 0;
    while (i < count && !(name && !strcmp(name, parts[i].name)))
        i++;
    CHECK(i < count, "there is no such part");
    job = pyr_begin(&(struct pyr_settings){.warn = note_warning});
    if (i < count)
        parts[i].run();
    pyr_end(job);
    return verdict();
}

#endif
