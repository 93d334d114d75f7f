/* The warp in the row engine. Its filter is exact on ramps, so a ramp shows each pixel's place. */
#include <math.h>
#include <string.h>

#include "../support/check.h"
#include "graph/scheduler.h"
#include "ops/ops.h"
#include "ops/warp.h"
#include "pyramid/image.h"

enum { WIDTH = 250, HEIGHT = 200, OUT_WIDTH = 301, OUT_HEIGHT = 333, HOLE = 100 };

/* Turned by `angle`, slightly bent, and undefined in the last rows. */
static bool bent(const void *angle, struct point p, struct point *place)
{
    const double c = cos(*(const double *)angle), s = sin(*(const double *)angle);
    const double u = p.x - OUT_WIDTH / 2., v = p.y - OUT_HEIGHT / 2.;
    place->x = WIDTH / 2. + c * u - s * v + 2e-4 * v * v;
    place->y = HEIGHT / 2. + s * u + c * v;
    return p.y <= 280;
}

/* Red is x and green is y. With alpha, the columns from HOLE on are transparent, and hide blue. */
static struct rows *ramps(pyr_job *job, size_t channels)
{
    float *samples = job_alloc(job, (size_t)WIDTH * HEIGHT * channels, sizeof *samples);
    for (size_t y = 0; y < HEIGHT; y++) {
        for (size_t x = 0; x < WIDTH; x++) {
            const float pixel[4] = {(float)x / 255, (float)y / 255, (float)(x >= HOLE),
                                    (float)(x < HOLE)};
            memcpy(samples + (y * WIDTH + x) * channels, pixel, channels * sizeof *samples);
        }
    }
    return pyr_from_floats(job, samples, WIDTH, HEIGHT, channels)->level[0];
}

static void check_pixel(const struct rows *out, size_t x, size_t y, double angle, bool hole)
{
    const float *pixel = (const float *)rows_kept_row(out, y) + x;
    const double alpha = out->channels == 4 ? pixel[3 * out->stride] : 1;
    struct point place;
    const bool defined = bent(&angle, (struct point){(double)x, (double)y}, &place);
    const double right = hole ? HOLE - 2 : WIDTH - 1;
    const double depth = fmin(fmin(place.x, right - place.x), fmin(place.y, HEIGHT - 1 - place.y));
    CHECK(alpha >= 0 && alpha <= 1, "alpha %g", alpha);
    if (!defined || (out->channels == 4 && depth < (hole ? -3.1 : -0.51))) {
        CHECK(pixel[0] == 0 && (out->channels == 3 || alpha == 0), "%zu,%zu is not empty", x, y);
    } else if (y < 280 && (depth > (hole ? 0 : -0.49) || out->channels == 3)) {
        const double error = hypot(pixel[0] * 255 - fmin(fmax(place.x, 0), WIDTH - 1),
                                   pixel[out->stride] * 255 - fmin(fmax(place.y, 0), HEIGHT - 1));
        CHECK(error < (depth > 1 ? 0.01 : 0.2) && alpha > 0.9999, "%zu,%zu is %g off", x, y, error);
    }
    if (hole)
        CHECK(pixel[2 * out->stride] == 0, "hidden colour shows at %zu,%zu", x, y);
}

static void check_warp(double angle, size_t channels, bool as_bytes, bool coverage)
{
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 3});
    const struct layout layout = {.type = PYR_DEPTH_8, .channels = channels};
    struct rows *in = ramps(job, channels);
    if (as_bytes) {
        struct rows *bytes = rows_pack(in, &layout, false);
        in = rows_prefer_bytes(rows_unpack(bytes, &layout, false, NULL));
        CHECK((in == bytes) == (channels == 3), "only opaque pictures stay bytes");
    }
    struct rows *out =
        rows_warp(in, &(struct warp){OUT_WIDTH, OUT_HEIGHT, bent, &angle, .coverage = coverage});
    out->strip_rows = 7;
    CHECK(out->channels == (coverage ? 4 : channels), "%zu channels", out->channels);
    CHECK(graph_run_and_keep(job, &out, 1), "%s", pyr_message(job));
    for (size_t y = 0; job_ok(job) && y < OUT_HEIGHT; y++)
        for (size_t x = 0; x < OUT_WIDTH; x++)
            check_pixel(out, x, y, angle, channels == 4);
    pyr_end(job);
}

int main(void)
{
    static const double angles[] = {0, 0.1, 1.5, 3};
    for (size_t i = 0; i < 2 * COUNT(angles); i++) {
        check_warp(angles[i / 2], 3, i % 2, false);
        check_warp(angles[i / 2], 3, i % 2, true);
        check_warp(angles[i / 2], 4, i % 2, true);
    }
    return verdict();
}
