/*
 * The white balance raises red and blue, and all channels are then clipped where the least raised
 * one saturates. So what is clipped is white. But a sensor may saturate below the level that is
 * stated for it, as many do at some speeds, and its green would then stop short: pink.
 *
 * Saturation shows as a pile of pixels at the greatest green, in which red and blue are saturated
 * too. The clip then moves down to that level. The gain stays, so that frames still compare.
 *
 * Demosaicing takes the difference of two colours to be smooth. At an edge in strongly coloured
 * light only their ratio is, and the weak colour would ring below zero. So it works on the fourth
 * root of the light, where differences are nearly ratios.
 */
#include <pthread.h>

#include "format/raw/codec.h"
#include "kernel/maths.h"

#define LOWEST_SATURATION 0.5F
#define PILE_WIDTH 0.02F /* as a share of the level; it differs a little from column to column */

enum { FEWEST_SATURATED = 8, PILE_RATIO = 3 }; /* to the pixels that lie as far again below */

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

static void look_up(const uint16_t *table, uint16_t *pixels, size_t count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_tables);
    for (uint16_t *p = pixels; p < pixels + count * CAMERA_CHANNELS; p += CAMERA_CHANNELS)
        p[0] = table[p[0]], p[1] = table[p[1]], p[2] = table[p[2]], p[3] = table[p[3]];
}

void compand_pixels(uint16_t *pixels, size_t count)
{
    look_up(companded, pixels, count);
}

void expand_pixels(uint16_t *pixels, size_t count)
{
    look_up(expanded, pixels, count);
}

static bool is_saturated(const struct camera_colours *colours, const uint16_t *pixel, float level)
{
    for (size_t c = 0; c < colours->count; c++)
        if (pixel[c] < smaller(level * colours->balance[c], CAMERA_WHITE))
            return false;
    return true;
}

float saturation_level(const struct camera_colours *colours, const uint16_t *pixels, size_t count)
{
    const uint16_t *const end = pixels + count * CAMERA_CHANNELS;
    size_t green = 0;
    for (size_t c = 1; c < colours->count; c++)
        green = colours->balance[c] < colours->balance[green] ? c : green;
    uint16_t greatest = 0;
    for (const uint16_t *p = pixels; p < end; p += CAMERA_CHANNELS)
        greatest = p[green] > greatest ? p[green] : greatest;
    if (greatest == CAMERA_WHITE || greatest < LOWEST_SATURATION * CAMERA_WHITE)
        return CAMERA_WHITE;
    const float pile = (1 - PILE_WIDTH) * greatest, below = (1 - 2 * PILE_WIDTH) * greatest;
    size_t saturated = 0, nearly = 0;
    for (const uint16_t *p = pixels; p < end; p += CAMERA_CHANNELS) {
        if (p[green] < below || !is_saturated(colours, p, below))
            continue;
        saturated += p[green] >= pile;
        nearly += p[green] < pile;
    }
    return saturated >= FEWEST_SATURATED + PILE_RATIO * nearly ? pile : CAMERA_WHITE;
}

void add_scene_light(const struct camera_colours *colours, const uint16_t *pixels, size_t count,
                     unsigned shift, float gain, float *out)
{
    const struct camera_colours own = *colours; /* which `out` cannot alias */
    gain /= CAMERA_WHITE;
    for (size_t x = 0; own.count == 1 && x < count; x++)
        out[x >> shift] += gain * pixels[x * CAMERA_CHANNELS];
    for (size_t x = 0; own.count > 1 && x < count; x++, pixels += CAMERA_CHANNELS) {
        /* As the rows sum to 1, differences from one channel give the rest, and greys are exact. */
        const float base = smaller(pixels[0], own.clip), a = smaller(pixels[1], own.clip) - base,
                    b = smaller(pixels[2], own.clip) - base,
                    d = own.count > 3 ? smaller(pixels[3], own.clip) - base : 0;
        for (size_t c = 0; c < 3; c++)
            out[3 * (x >> shift) + c] += gain * (base + own.to_srgb[c][1] * a +
                                                 own.to_srgb[c][2] * b + own.to_srgb[c][3] * d);
    }
}
