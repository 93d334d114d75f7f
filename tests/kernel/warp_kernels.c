/* Each variant of the warp's kernels against the scalar one, and all against the maths. */
#include <math.h>

#include "harness.h"
#include "kernel/warp.h"

enum { WIDTH = 40, HEIGHT = 12, OVERREAD = 16 };

static struct warp_filter filter;

/* The filter as a function of the distance from a tap. */
static double cubic(double distance)
{
    const double d = fabs(distance);
    return d < 1 ? 1 - d + 0.75 * d * (1 - d) * (2 - 3 * d) : -0.75 * (d - 1) * (2 - d) * (2 - d);
}

static void check_spread(struct trial *t)
{
    const size_t side = *(const size_t *)t->detail, count = t->size * side;
    const float *upper = input_row(t, -100, 100), *lower = input_row(t, -100, 100);
    float *out = result(t, count * sizeof *out, WARP_SPREAD * sizeof *out);
    warp_kernels_for(t->isa)->spread(out, upper, lower, 0.25F, side, t->size);
    for (size_t x = 0; x < count; x++) {
        const size_t i = x / side;
        const double f = (double)(x % side) / (double)side;
        const double exact = 0.75 * (upper[i] * (1 - f) + upper[i + 1] * f) +
                             0.25 * (lower[i] * (1 - f) + lower[i + 1] * f);
        EXPECT(t, fabs(out[x] - exact) < 1e-4, "is not bilinear");
    }
}

static void check_place(struct trial *t)
{
    const bool clip = *(const bool *)t->detail;
    const size_t count = rounded_size(t);
    float *x = input_row(t, -3, WIDTH + 3), *y = input_row(t, -3, HEIGHT + 3);
    x[t->size / 2] = NAN;
    const struct warp_places places = {result(t, 4 * count, 0), result(t, 4 * count, 0),
                                       result(t, 4 * count, 0), result(t, count, 0)};
    int32_t *range = result(t, 2 * sizeof *range, 0), least = INT32_MAX, greatest = 0;
    warp_kernels_for(t->isa)->place(&places, range, x, y, (size_t[]){WIDTH, HEIGHT}, clip, t->size);
    for (size_t i = 0; i < count; i++) {
        const bool inside = fabs(x[i] - (WIDTH - 1) / 2.) <= WIDTH / 2. &&
                            fabs(y[i] - (HEIGHT - 1) / 2.) <= HEIGHT / 2.;
        const bool covered = clip ? inside : !isnan(x[i]);
        const int first_tap = places.x[i] / WARP_PHASES - WARP_MARGIN;
        EXPECT(t, places.covered[i] == (float)covered, "has the wrong coverage");
        EXPECT(t, places.special[i] == (!covered || first_tap < 0 || first_tap + WARP_TAPS > WIDTH),
               "misjudges an edge");
        if (!covered)
            continue;
        EXPECT(t, fabs(places.x[i] - fmin(fmax(x[i], 0), WIDTH - 1) * WARP_PHASES) < 0.51, "x");
        EXPECT(t, fabs(places.y[i] - fmin(fmax(y[i], 0), HEIGHT - 1) * WARP_PHASES) < 0.51, "y");
        least = places.y[i] < least ? places.y[i] : least;
        greatest = places.y[i] > greatest ? places.y[i] : greatest;
    }
    EXPECT(t, range[0] == least && range[1] == greatest, "gives the wrong range");
}

/* All samplers, on the same picture. */
static void check_samplers(struct trial *t)
{
    const size_t channels = *(const size_t *)t->detail, count = t->size, pitch = WIDTH * channels;
    uint8_t *bytes = scratch(t, HEIGHT * pitch + OVERREAD);
    float *floats = scratch(t, HEIGHT * pitch * sizeof *floats);
    const void *byte_rows[HEIGHT], *float_rows[HEIGHT];
    for (size_t row = 0; row < HEIGHT; row++) {
        byte_rows[row] = bytes + row * pitch;
        float_rows[row] = floats + row * pitch;
        for (size_t i = 0; i < pitch; i++) {
            bytes[row * pitch + i] = (uint8_t)random_below(256);
            floats[row * pitch + i % channels * WIDTH + i / channels] =
                (float)bytes[row * pitch + i] / 255;
        }
    }
    int32_t *x = scratch(t, count * sizeof *x), *y = scratch(t, count * sizeof *y);
    for (size_t i = 0; i < count; i++) {
        x[i] = (int32_t)(WARP_PHASES + random_below((size_t)(WIDTH - 3) * WARP_PHASES));
        y[i] = (int32_t)random_below((size_t)(HEIGHT - 3) * WARP_PHASES);
    }
    float *a = result(t, channels * count * sizeof *a, 0);
    float *b = result(t, channels * count * sizeof *b, 0);
    float *bounded = result(t, channels * count * sizeof *bounded, 0);
    const struct warp_kernels *kernels = warp_kernels_for(t->isa);
    kernels->bytes(a, count, &(struct warp_source){&filter, byte_rows, channels, 0}, x, y, count);
    const struct warp_source source = {&filter, float_rows, channels, WIDTH};
    kernels->floats(b, count, &source, x, y, count);
    kernels->radiances(bounded, count, &source, x, y, count);
    for (size_t i = 0; i < channels * count; i++) {
        const double u = (double)x[i % count] / WARP_PHASES;
        const double v = (double)y[i % count] / WARP_PHASES + WARP_MARGIN;
        double exact = 0, least = 1;
        for (size_t row = (size_t)v - 1; row <= (size_t)v + 2; row++) {
            for (size_t column = (size_t)u - 1; column <= (size_t)u + 2; column++) {
                const size_t at = row * pitch + column * channels + i / count;
                exact += cubic((double)row - v) * cubic((double)column - u) * bytes[at] / 255;
                least = fmin(least, bytes[at] / 255.);
            }
        }
        EXPECT(t, fabs(a[i] - exact) < 3e-4 && fabs(b[i] - exact) < 3e-4, "is not the cubic");
        EXPECT(t, fabs(bounded[i] - fmax(exact, least)) < 3e-4, "is not bounded by its taps");
    }
}

int main(void)
{
    warp_filter_init(&filter);
    for (size_t side = 4; side <= WARP_SPREAD; side *= 2)
        compare_at_all_sizes("spread", check_spread, &side);
    compare_at_all_sizes("place", check_place, &(bool){false});
    compare_at_all_sizes("place, clipped", check_place, &(bool){true});
    compare_at_all_sizes("sample grey", check_samplers, &(size_t){1});
    compare_at_all_sizes("sample colour", check_samplers, &(size_t){3});
    return verdict();
}
