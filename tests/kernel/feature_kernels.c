/* Each variant of the feature kernels against the scalar one, and that one against the maths. */
#include <math.h>

#include "core/util.h"
#include "harness.h"
#include "kernel/correlation.h"
#include "kernel/match.h"

enum { WIDTH = 256, ROWS = 64, MARGIN = 1 };

static const size_t counts[] = {1, 2, 3, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 65, 127, 128};
static float noise[ROWS][WIDTH];

/* Angles and windows are approximated, to within a hundredth of a bin. */
static bool close_to(const float *histogram, const double *exact, size_t bins)
{
    double error = 0, total = 0;
    for (size_t k = 0; k < bins; k++) {
        error += fabs(histogram[k] - exact[k]);
        total += exact[k];
    }
    return error < 0.01 * total;
}

static void check_peaks(struct trial *t)
{
    const size_t count = t->size;
    const float *lower[3] = {noise[0] + MARGIN, noise[1] + MARGIN, noise[2] + MARGIN};
    const float *upper[3] = {noise[3] + MARGIN, noise[4] + MARGIN, noise[5] + MARGIN};
    const float threshold = 0.6F;
    uint8_t *flags = result(t, count, rounded_size(t) - count);
    sift_kernels_for(t->isa)->peaks(flags, lower, upper, threshold, count);
    for (ptrdiff_t x = 0; x < (ptrdiff_t)count; x++) {
        const float value = upper[1][x] - lower[1][x];
        bool peak = fabsf(value) >= threshold;
        for (ptrdiff_t k = 0; k < 9; k++) {
            const float other = upper[k / 3][x + k % 3 - 1] - lower[k / 3][x + k % 3 - 1];
            peak = peak && (value > 0 ? value >= other : value <= other);
        }
        EXPECT(t, flags[x] == peak, "differs from its definition");
    }
}

/* Chords of unequal lengths up to `count`. */
static struct samples *sampled(struct trial *t, size_t isa)
{
    const size_t count = t->size;
    struct samples *samples = memset(scratch(t, sizeof *samples), 0, sizeof *samples);
    struct chord chords[9];
    for (size_t y = 0; y < COUNT(chords); y++)
        chords[y] =
            (struct chord){noise[y] + MARGIN,    noise[y + 1] + MARGIN, noise[y + 2] + MARGIN,
                           -0.4F * (float)count, (float)y - 4.3F,       count - y % count};
    sift_kernels_for(isa)->gather(samples, chords, COUNT(chords));
    return samples;
}

static void check_directions(struct trial *t)
{
    const size_t count = t->size;
    const float sigma = 2 + (float)count / 5;
    double exact[DIRECTIONS] = {0};
    const struct samples *s = sampled(t, 0);
    for (size_t i = 0; i < s->count; i++) {
        const double weight = hypot(s->dx[i], s->dy[i]) *
                              exp(-(s->x[i] * s->x[i] + s->y[i] * s->y[i]) / (2 * sigma * sigma));
        const double turn = atan2(s->dy[i], s->dx[i]) / (2 * PI) * DIRECTIONS;
        for (int k = 0; k < DIRECTIONS; k++)
            exact[k] += weight * fmax(0, 1 - fabs(remainder(turn - k, DIRECTIONS)));
    }
    float *got = result(t, DIRECTIONS * sizeof *got, 0);
    sift_kernels_for(t->isa)->directions(got, sampled(t, t->isa), sigma);
    EXPECT(t, close_to(got, exact, DIRECTIONS), "differs from its definition");
}

static void check_cells(struct trial *t)
{
    const size_t count = t->size;
    enum { SIZE = CELLS * CELLS * BINS };
    const double angle = 0.7 * (double)count, cell = 3 + (double)count / 4;
    const float c = (float)(cos(angle) / cell), s = (float)(sin(angle) / cell);
    double exact[SIZE] = {0};
    const struct samples *g = sampled(t, 0);
    for (size_t i = 0; i < g->count; i++) {
        const double u = c * g->x[i] + s * g->y[i], v = c * g->y[i] - s * g->x[i];
        const double weight = hypot(g->dx[i], g->dy[i]) * exp(-(u * u + v * v) / 8);
        const double turn = (angle - atan2(g->dy[i], g->dx[i])) / (2 * PI) * BINS;
        for (int k = 0; k < SIZE; k++) {
            const int row = k / BINS / CELLS, column = k / BINS % CELLS;
            exact[k] += weight * fmax(0, 1 - fabs(u + 1.5 - column)) *
                        fmax(0, 1 - fabs(v + 1.5 - row)) *
                        fmax(0, 1 - fabs(remainder(turn - k, BINS)));
        }
    }
    float *got = result(t, SIZE * sizeof *got, 0);
    sift_kernels_for(t->isa)->cells(got, sampled(t, t->isa), c, s);
    EXPECT(t, close_to(got, exact, SIZE), "differs from its definition");
}

static int32_t product(int32_t a, int32_t b)
{
    return (a % 65536) * (b % 65536) + (a / 65536) * (b / 65536);
}

/* Entries are 255 as often as not, for the largest sums. */
static int32_t random_word(void)
{
    return (int32_t)(min_size(2 * random_below(256), 255) | min_size(2 * random_below(256), 255)
                                                                << 16);
}

static void check_nearest(struct trial *t)
{
    const size_t count = round_up(t->size, QUERY_GROUP);
    struct query *queries = scratch(t, count * sizeof *queries);
    struct panel panel = {0};
    for (size_t k = 0; k < WORDS; k++) {
        for (size_t i = 0; i < PANEL; i++) {
            panel.word[k][i] = random_word();
            panel.square[i] += product(panel.word[k][i], panel.word[k][i]);
        }
        for (size_t q = 0; q < count; q++) {
            queries[q].word[k] = random_word();
            queries[q].best = queries[q].second = INT32_MAX;
        }
    }
    match_kernels_for(t->isa)->nearest(queries, count, &panel, 100);
    for (const struct query *q = queries; q < queries + count; q++) {
        size_t up_to_best = 0, below_second = 0, up_to_second = 0;
        for (size_t i = 0; i < PANEL; i++) {
            int32_t distance = panel.square[i];
            for (size_t k = 0; k < WORDS; k++)
                distance -= 2 * product(q->word[k], panel.word[k][i]);
            up_to_best += distance == q->best && q->index == 100 + i;
            below_second += distance < q->second;
            up_to_second += distance <= q->second;
        }
        EXPECT(t, up_to_best == 1 && below_second <= 1 && up_to_second >= 2 && q->best <= q->second,
               "differs from its definition");
    }
}

static float tile_sample(size_t x, size_t y, size_t part)
{
    return noise[(y % TILE) / 2][x % TILE + y % 2 * 64 + part * 37];
}

/* Correlates noise with 1 at (0, 0) and 2 at (5, 3). */
static void correlate_noise(struct trial *t, struct tile *tile)
{
    struct tile *spectrum = scratch(t, sizeof *tile), *filter = scratch(t, sizeof *tile);
    struct twiddles twiddles;
    for (int k = 0; k < TILE / 2; k++) {
        twiddles.re[k] = (float)cos(2 * PI * k / TILE);
        twiddles.im[k] = (float)-sin(2 * PI * k / TILE);
    }
    memset(tile, 0, sizeof *tile);
    tile->re[0][0] = 1;
    tile->re[3][5] = 2;
    correlation_kernels_for(t->isa)->transform(filter, tile, &twiddles);
    for (size_t y = 0; y < TILE; y++) {
        for (size_t x = 0; x < TILE; x++) {
            tile->re[y][x] = tile_sample(x, y, 0);
            tile->im[y][x] = tile_sample(x, y, 1);
        }
    }
    correlation_kernels_for(t->isa)->transform(spectrum, tile, &twiddles);
    correlation_kernels_for(t->isa)->correlate(tile, spectrum, filter, &twiddles);
}

static void check_correlate(struct trial *t)
{
    struct tile *got = scratch(t, sizeof *got);
    correlate_noise(t, got);
    float(*unpadded)[TILE] = result(t, sizeof *unpadded * 2 * TILE, 0);
    for (size_t y = 0; y < TILE; y++) {
        memcpy(unpadded[y], got->re[y], sizeof *unpadded);
        memcpy(unpadded[TILE + y], got->im[y], sizeof *unpadded);
    }
    double worst = 0;
    for (size_t part = 0; part < 2; part++)
        for (size_t y = 0; y < TILE; y++)
            for (size_t x = 0; x < TILE; x++)
                worst = fmax(worst,
                             fabs((part ? got->im : got->re)[y][x] / (TILE * TILE) -
                                  tile_sample(x, y, part) - 2.0 * tile_sample(x + 5, y + 3, part)));
    EXPECT(t, worst < 1e-5, "differs from its definition");
}

/* The noise has 8 bits, so these sums are exact in any order. */
static void check_sums(struct trial *t)
{
    const size_t count = t->size;
    const float *a = noise[0] + 1, *b = noise[1] + 2;
    struct moments got = {1, 2, 3}, exact = got;
    double sum[WIDTH] = {0}, square[WIDTH] = {0};
    correlation_kernels_for(t->isa)->moments(&got, a, b, count);
    correlation_kernels_for(t->isa)->slide(sum, square, a, b, count);
    for (size_t x = 0; x < count; x++) {
        exact = (struct moments){exact.a + a[x], exact.aa + a[x] * a[x], exact.ab + a[x] * b[x]};
        EXPECT(t, sum[x] == a[x] - b[x] && square[x] == a[x] * a[x] - b[x] * b[x],
               "slide is wrong");
    }
    EXPECT(t, sum[count] == 0 && square[count] == 0, "slide passes its count");
    EXPECT(t, got.a == exact.a && got.aa == exact.aa && got.ab == exact.ab, "moments is wrong");

    float wide[WIDTH]; /* and these are not */
    for (size_t x = 0; x < count; x++)
        wide[x] = expf(20 * a[x]);
    struct moments *rounded = result(t, sizeof *rounded, 0);
    *rounded = got;
    correlation_kernels_for(t->isa)->moments(rounded, wide, b, count);
}

int main(void)
{
    for (size_t y = 0; y < ROWS; y++)
        for (size_t x = 0; x < WIDTH; x++)
            noise[y][x] = (float)random_below(256) / 256;
    for (size_t i = 0; i < COUNT(counts); i++) {
        compare_with_scalar("peaks", check_peaks, counts[i], NULL);
        compare_with_scalar("directions", check_directions, counts[i], NULL);
        compare_with_scalar("cells", check_cells, counts[i], NULL);
        compare_with_scalar("nearest", check_nearest, counts[i], NULL);
        compare_with_scalar("sums", check_sums, counts[i], NULL);
    }
    compare_with_scalar("correlate", check_correlate, TILE, NULL);
    return verdict();
}
