/* Matching exposures, and fitting them to the display. */
#include "shots.h"

static void test_exposure(void)
{
    for (int i = 0; i < 4; i++) {
        struct shot *shot = aim(25 * i, 0);
        shot->gain = 0.7 + 0.15 * i;
        shot->red = i == 2 ? 1.1 : 1;
        shot->vignetting = 0.3;
    }
    const struct scene *scene = &stitch((struct pyr_stitch){0})->scene;
    const double undone = view_correction(scene, 0, (struct point){-0.5, -0.5});
    CHECK(fabs(log(undone) - 0.3) < 0.02, "a corner is brightened by %g", undone);
    for (size_t i = 0; i < scene->count; i++) {
        const struct shot *shot = shot_of(scene, i);
        const double *gain = scene->views[i].gain, mean = pow(0.7 * 0.85 * 1.15, 0.25);
        CHECK(fabs(gain[1] * shot->gain / mean - 1) < 0.01, "%g undoes %g", gain[1], shot->gain);
        CHECK(fabs(gain[0] * shot->gain * shot->red / mean / pow(1.1, 0.25) - 1) < 0.01,
              "red gain %g", gain[0]);
    }
}

/* A row of tiles under a lamp that is off centre; and under an even one, with one tile brighter. */
static void test_lamp(void)
{
    for (int i = 0; i < 7; i++)
        aim_at_wall(190.5 * i, 0)->lamp = 0.08;
    const struct scene *scene = &stitch((struct pyr_stitch){.flat = true})->scene;
    const double across = view_correction(scene, 0, (struct point){-0.5, 89.5}) /
                          view_correction(scene, 0, (struct point){239.5, 89.5});
    CHECK(fabs(log(across) - 0.08 * 1.6) < 0.005, "the light is corrected by %g", across);
    for (size_t i = 0; i < scene->count; i++)
        CHECK(scene->views[i].gain[1] == 1, "tile %zu has the gain %g", i, scene->views[i].gain[1]);
    for (int i = 0; i < 7; i++)
        shots[i].lamp = 0;
    CHECK(stitch((struct pyr_stitch){.flat = true})->scene.agrees, "even tiles are corrected");
    shots[2].gain = 1.1;
    scene = &stitch((struct pyr_stitch){.flat = true})->scene;
    for (size_t i = 0; i < scene->count; i++)
        CHECK(fabs(scene->views[i].gain[1] * shot_of(scene, i)->gain / pow(1.1, 1 / 7.0) - 1) <
                  0.005,
              "tile %zu has the gain %g", i, scene->views[i].gain[1]);
}

/* One side of the world has 7 times the samples of the other, and each view is exposed for its own.
 */
static void test_display(void)
{
    shot_depth = PYR_DEPTH_16;
    for (int i = 0; i < 10; i++) {
        struct shot *shot = aim(36 * i, 0);
        shot->sun = 1;
        shot->gain = exp(-cos(36 * i * RADIAN));
    }
    struct pyr_shape shape;
    const float *samples = drawn(stitch((struct pyr_stitch){.crop = true}), &shape);
    double least = 1, greatest = 0, burnt = 0, before = 0;
    for (size_t band = 0; band < 40; band++) {
        const size_t width = shape.width / 40;
        double mean = 0;
        for (size_t i = 0; i < width * shape.height; i++) {
            const float v = samples[3 * (i / width * shape.width + band * width + i % width)];
            mean += v / (double)(width * shape.height);
            burnt += v > 0.985F;
        }
        CHECK(!band || fabs(log(mean / before)) < 0.25, "a step from %g to %g", before, mean);
        least = fmin(least, before = mean);
        greatest = fmax(greatest, mean);
    }
    CHECK(burnt < 0.002 * (double)(shape.width * shape.height), "%g pixels are burnt out", burnt);
    CHECK(least > 0.2 && greatest > 1.5 * least, "the means run from %g to %g", least, greatest);
}

/* The brightest frames are half clipped, and the darkest hold it all. One has drifted far. */
static void test_brackets(void)
{
    shot_depth = PYR_DEPTH_16;
    static const double gains[] = {0.6, 1.2, 2.4};
    for (int i = 0; i < 6; i++)
        aim((i < 3 ? 0 : 24) + (i == 5 ? 6 : 0.4 * i), 0.3 * (i % 3))->gain = gains[i % 3];
    const pyr_panorama *panorama = stitch((struct pyr_stitch){.crop = true});
    const struct scene *scene = &panorama->scene;
    CHECK(panorama->photographs.count == 6 && scene->count == 2 && scene->views[0].fused &&
              scene->views[1].fused,
          "%zu positions", scene->count);
    struct pyr_shape shape;
    const float *samples = drawn(panorama, &shape);
    const struct matrix back = to_made_world(scene);
    double p = 0, q = 0, pp = 0, qq = 0, pq = 0;
    const double n = (double)(shape.width * shape.height);
    for (size_t i = 0; i < shape.width * shape.height; i++) {
        const size_t row = i / shape.width;
        const struct rectangle part = panorama->canvas.part;
        const struct vector ray =
            rotate(&back, vector_unit(canvas_ray(&panorama->canvas,
                                                 (double)part.x + (double)(i % shape.width),
                                                 (double)part.y + (double)row)));
        double colour[3];
        world_colour(&shots[0], (double[]){ray.x, ray.y, ray.z}, colour);
        const double u = samples[3 * i + 1], v = colour[1];
        p += u, q += v, pp += u * u, qq += v * v, pq += u * v;
    }
    const double correlation = (n * pq - p * q) / sqrt((n * pp - p * p) * (n * qq - q * q));
    CHECK(correlation > 0.85, "the correlation with the world is %g", correlation);
}

int main(int argc, char **argv)
{
    static const struct part parts[] = {{"exposure", test_exposure},
                                        {"lamp", test_lamp},
                                        {"display", test_display},
                                        {"brackets", test_brackets}};
    return run_part(parts, COUNT(parts), argc > 1 ? argv[1] : NULL);
}
