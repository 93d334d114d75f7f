/*
 * The white balance raises red and blue, and all channels are then clipped where the least raised
 * one saturates. So what is clipped is white. But a sensor may saturate below the level that is
 * stated for it, as many do at some speeds, and its green would then stop short: pink.
 *
 * Saturation shows as a pile of pixels at the greatest green. Unlike in a plain bright surface,
 * their red and blue vary, or are saturated too. The clip then moves down to that level. The gain
 * stays, so that frames still compare.
 *
 * Demosaicing takes the difference of two colours to be smooth. At an edge in strongly coloured
 * light only their ratio is, and the weak colour would ring below zero. So it works on the fourth
 * root of the light, where differences are nearly ratios.
 */
#include <pthread.h>

#include "format/raw/codec.h"
#include "kernel/maths.h"

/* A pile is 2% of white wide, as the level differs a little from column to column. */
enum { BIN_WIDTH = 128, BINS = (CAMERA_WHITE + 1) / BIN_WIDTH, PILE_BINS = 10 };

/* The pixels that it needs: at least; for each just below it; and for each stuck one above. */
enum { FEWEST_IN_PILE = 24, FOR_EACH_BELOW = 3, FOR_EACH_ABOVE = 20 };

#define LEAST_SPREAD                                                            \
    0.01 /* of red or blue in a pile, as a share of white, beyond twice green's \
          */

#define ROOT_OF_OFFSET 0.21 /* the curve is straight below 0.002, where noise must average out */

static uint16_t companded[CAMERA_WHITE + 1], expanded[CAMERA_WHITE + 1];

static void make_tables(void)
{
    const double low = ROOT_OF_OFFSET, offset = low * low * low * low;
    const double span = sqrt(sqrt(1 + offset)) - low;
    for (size_t i = 0; i <= CAMERA_WHITE; i++) {
        const double v = (double)i / CAMERA_WHITE, root = low + span * v;
        companded[i] = (uint16_t)(CAMERA_WHITE * (sqrt(sqrt(v + offset)) - low) / span + 0.5);
        expanded[i] = (uint16_t)(CAMERA_WHITE * (root * root * root * root - offset) + 0.5);
    }
}

void compand_pixels(uint16_t *pixels, size_t count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_tables);
    for (uint16_t *p = pixels; p < pixels + count * CAMERA_CHANNELS; p += CAMERA_CHANNELS)
        for (size_t c = 0; c < CAMERA_CHANNELS; c++)
            p[c] = companded[p[c]];
}

static inline uint16_t linear(const struct camera_colours *colours, uint16_t sample)
{
    return colours->is_companded ? expanded[sample] : sample;
}

static size_t pixels_in_bins(const size_t *count, size_t first)
{
    size_t sum = 0;
    for (size_t bin = first; bin < first + PILE_BINS; bin++)
        sum += count[bin];
    return sum;
}

/* The level above which a pile lies, in the upper half of the range and short of white; or 0. */
static size_t find_pile(const struct camera_colours *colours, const uint16_t *samples,
                        size_t pixels)
{
    size_t count[BINS] = {0}, above = 0;
    for (size_t i = 0; i < pixels; i++) {
        const uint16_t sample = linear(colours, samples[i * CAMERA_CHANNELS]);
        if (sample > CAMERA_WHITE / 3)
            count[sample / BIN_WIDTH]++;
    }
    for (size_t top = BINS - 1; top > BINS / 2; above += count[top--]) {
        const size_t first = top + 1 - PILE_BINS, inside = pixels_in_bins(count, first);
        if (count[top] > above &&
            inside >= FEWEST_IN_PILE + FOR_EACH_ABOVE * above +
                          FOR_EACH_BELOW * pixels_in_bins(count, first - PILE_BINS))
            return top == BINS - 1 ? 0 : first * BIN_WIDTH;
    }
    return 0;
}

float saturation_level(const struct camera_colours *colours, const uint16_t *pixels, size_t count)
{
    size_t green = 0, members = 0;
    for (size_t c = 1; c < colours->count; c++)
        green = colours->balance[c] < colours->balance[green] ? c : green;
    const size_t level = find_pile(colours, pixels + green, count);
    if (!level)
        return CAMERA_WHITE;
    double sum[CAMERA_CHANNELS] = {0}, squares[CAMERA_CHANNELS] = {0}, spread[CAMERA_CHANNELS];
    for (const uint16_t *p = pixels; p < pixels + count * CAMERA_CHANNELS; p += CAMERA_CHANNELS) {
        if (linear(colours, p[green]) < level)
            continue;
        for (size_t c = 0; c < colours->count; c++) {
            const double sample = linear(colours, p[c]);
            sum[c] += sample, squares[c] += sample * sample;
        }
        members++;
    }
    bool all_saturated = true, one_varies = false;
    for (size_t c = 0; c < colours->count; c++) {
        const double mean = sum[c] / (double)members;
        spread[c] = sqrt(fmax(squares[c] / (double)members - mean * mean, 0));
        all_saturated &= mean >= 0.95 * fmin((double)level * colours->balance[c], CAMERA_WHITE);
    }
    for (size_t c = 0; c < colours->count; c++)
        one_varies |= spread[c] > 2 * spread[green] + LEAST_SPREAD * CAMERA_WHITE;
    return all_saturated || one_varies ? (float)level : CAMERA_WHITE;
}

/* The matrix's rows sum to 1, so it acts on differences from red, and greys are exact. */
void add_scene_light(const struct camera_colours *colours, const uint16_t *pixels, size_t count,
                     unsigned shift, float gain, float *out)
{
    const struct camera_colours own = *colours; /* which `out` cannot alias */
    quad column[CAMERA_CHANNELS];
    for (size_t c = 0; c < CAMERA_CHANNELS; c++)
        column[c] = (quad){own.to_srgb[0][c], own.to_srgb[1][c], own.to_srgb[2][c]};
    gain /= CAMERA_WHITE;
    for (size_t x = 0; own.count == 1 && x < count; x++)
        out[x >> shift] += gain * (float)linear(&own, pixels[x * CAMERA_CHANNELS]);
    for (size_t x = 0; own.count > 1 && x < count; x++, pixels += CAMERA_CHANNELS) {
        const float base = smaller(linear(&own, pixels[0]), own.clip);
        quad light = base + column[1] * (smaller(linear(&own, pixels[1]), own.clip) - base) +
                     column[2] * (smaller(linear(&own, pixels[2]), own.clip) - base);
        if (own.count > 3)
            light += column[3] * (smaller(linear(&own, pixels[3]), own.clip) - base);
        light *= gain;
        float *sum = out + 3 * (x >> shift);
        sum[0] += light[0], sum[1] += light[1], sum[2] += light[2];
    }
}
