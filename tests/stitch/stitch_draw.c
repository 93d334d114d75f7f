/* The canvas, its crop, and what is drawn on it. */
#include "shots.h"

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
        stitch((struct pyr_stitch){.projection = projection, .crop = true, .factor = factor});
    const struct rectangle part = panorama->canvas.part;
    const double scale = panorama->canvas.scale;
    struct pyr_shape shape;
    const float *samples = drawn(panorama, &shape);
    CHECK(shape.channels == 3 && fabs(scale / (260 * factor) - 1) < 0.02, "scale %g", scale);
    double sum = 0, worst = 0;
    for (size_t i = 0; i < part.width * part.height; i++) {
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

/* What lay 10 degrees to the right and 5 up comes to the centre, and the horizon tilts. */
static void test_view(void)
{
    aim(-12, 0);
    aim(12, 0);
    const struct scene *scene =
        &stitch((struct pyr_stitch){.yaw = 10, .pitch = 5, .roll = 20})->scene;
    struct shot turned = plain_shot();
    turned.yaw = 10, turned.pitch = 5, turned.roll = 20;
    for (size_t i = 0; i < 4; i++) {
        const struct point p = grid_centre(scene->cameras, i, 2),
                           q = true_transfer(shot_of(scene, 0), &turned, p);
        const struct vector ray = camera_ray(scene->cameras, p);
        CHECK(hypot(260 * ray.x / ray.z - (q.x - 119.5), 260 * ray.y / ray.z - (q.y - 89.5)) < 2,
              "point %zu", i);
    }
}

/* Eight views in a ring, round a hole of 120 x 80 pixels. */
static void test_holes(void)
{
    for (int i = 0; i < 9; i++) {
        const int row = i / 3;
        if (i != 4)
            aim_at_wall(180 * (i % 3), 130 * row);
    }
    struct pyr_shape shape;
    const pyr_panorama *panorama = stitch((struct pyr_stitch){.flat = true, .crop = true});
    const float *samples = drawn(panorama, &shape);
    CHECK(shape.width == 600 && shape.height == 440 && shape.channels == 3, "the crop is %zux%zu",
          shape.width, shape.height);
    CHECK(fabs(panorama->canvas.holes - 120.0 * 80 / (600 * 440)) < 0.002 &&
              strstr(warnings, "holes in 3."),
          "%s", warnings);
    for (size_t i = 0; i < 3 * shape.width * shape.height; i++)
        CHECK(samples[i] > 0.1F && samples[i] < 0.7F, "sample %zu is %g", i, samples[i]);
    shots[3].x = 57.0 / 260; /* the hole is now 2 pixels wide, between two nodes */
    shots[4].x = 299.0 / 260;
    for (size_t i = 0; i < shot_count; i++)
        shots[i].x += i == 2 || i == 7 ? 50.0 / 260 : 0;
    panorama = stitch((struct pyr_stitch){.flat = true, .crop = true});
    samples = drawn(panorama, &shape);
    size_t black = 0;
    for (size_t i = 0; i < 3 * shape.width * shape.height; i++)
        black += samples[i] < 0.1F;
    CHECK(panorama->canvas.holes > 0 && shape.height == 440 && !black, "%zu samples of a sliver",
          black);
    shots[3].x = 0;
    shots[2].x = shots[4].x = shots[7].x = 360.0 / 260;
    shot_count--; /* the hole now opens to a corner */
    shots[6] = shots[7];
    panorama = stitch((struct pyr_stitch){.flat = true, .crop = true});
    CHECK(panorama->canvas.holes == 0 && rectangle_area(panorama->canvas.part) == (size_t)600 * 180,
          "an open gap is kept");
}

/* The views lie near one pole and on one side, so a plain fill would differ round each pole. */
static void test_poles(void)
{
    for (int i = 0; i < 3; i++)
        aim(30 * i, 50)->sun = 0.5;
    struct pyr_shape shape;
    const float *samples =
        drawn(stitch((struct pyr_stitch){
                  .projection = PYR_EQUIRECTANGULAR, .factor = 0.4, .fill_gaps = true}),
              &shape);
    CHECK(shape.width == 2 * shape.height && shape.channels == 3, "the sphere is %zux%zu",
          shape.width, shape.height);
    const float *bottom = samples + 3 * (shape.height - 1) * shape.width;
    for (size_t i = 0; i < 3 * shape.width; i++)
        CHECK(fabsf(samples[i] - samples[i % 3]) < 0.005F &&
                  fabsf(bottom[i] - bottom[i % 3]) < 0.005F && bottom[i] > 0.2F,
              "column %zu has %g and %g", i / 3, samples[i], bottom[i]);
}

static void test_misuse(void)
{
    static const float samples[4];
    const struct pyr_stitch wrong[] = {{.factor = -1},
                                       {.factor = NAN},
                                       {.projection = (enum pyr_projection)9},
                                       {.flat = true, .projection = PYR_CYLINDRICAL},
                                       {.lens = (enum pyr_lens)9},
                                       {.columns = 2},
                                       {.yaw = NAN},
                                       {.flat = true, .pitch = 1},
                                       {.crop = true, .fill_gaps = true}};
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
    static const struct part parts[] = {{"projections", test_projections},
                                        {"view", test_view},
                                        {"holes", test_holes},
                                        {"poles", test_poles},
                                        {"misuse", test_misuse}};
    return run_part(parts, COUNT(parts), argc > 1 ? argv[1] : NULL);
}
