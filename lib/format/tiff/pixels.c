#include "format/tiff/pixels.h"

#include <math.h>
#include <string.h>

#include "format/codec.h"
#include "format/half.h"
#include "kernel/point.h"

enum { RUN = 2 * PLANE_BLOCK };  /* pixels that are converted together */
enum { ALPHA = MAX_PLANES - 1 }; /* where it waits while the colours change */

/* Programs widen 8-bit colours by 257, by 256 or not at all. Returns 0 for true 16-bit ones. */
static unsigned palette_white(const struct tiff_pixels *pixels)
{
    bool small = true, by_257 = true, by_256 = true;
    for (size_t c = 0; c < 3; c++)
        for (size_t i = 0; i < (size_t)1 << pixels->bits; i++) {
            small &= pixels->palette[c][i] < 256;
            by_257 &= pixels->palette[c][i] % 257 == 0;
            by_256 &= pixels->palette[c][i] % 256 == 0;
        }
    return small ? 255 : by_257 ? 255 * 257 : by_256 ? 255 * 256 : 0;
}

bool tiff_layout(struct tiff_pixels *pixels, struct layout *layout)
{
    const size_t bits = pixels->bits;
    const bool grey = pixels->colour == WHITE_IS_ZERO || pixels->colour == BLACK_IS_ZERO ||
                      pixels->colour == LIGHTNESS;
    *layout = (struct layout){.channels = (grey ? 1u : 3u) + (pixels->alpha != NO_ALPHA),
                              .type = PYR_DEPTH_FLOAT,
                              .big_endian = HOST_BIG_ENDIAN};
    if (!bits || pixels->samples < colour_samples(pixels))
        return false;
    if (pixels->colour == PALETTE) {
        if (pixels->number != UNSIGNED || bits > 16 || !pixels->palette[0])
            return false;
        const unsigned white = palette_white(pixels);
        pixels->palette_white = white ? white : UINT16_MAX;
        layout->type = white ? PYR_DEPTH_8 : PYR_DEPTH_16;
        layout->maxval = white ? UINT8_MAX : UINT16_MAX;
    } else if (pixels->number == FLOATING) {
        return bits == 16 || bits == 32 || bits == 64;
    } else if (bits <= 16) {
        layout->type = bits <= 8 ? PYR_DEPTH_8 : PYR_DEPTH_16;
        layout->maxval = (1u << bits) - 1;
    }
    return bits <= 32;
}

/* Whether the samples are right as they are, and at most in the wrong places. */
static bool is_plain(const struct tiff_pixels *pixels, const struct layout *layout)
{
    if (layout->number != NUMBER_USUAL)
        return true;
    return is_grey_or_rgb(pixels) &&
           pixels->number == (layout->type == PYR_DEPTH_FLOAT ? FLOATING : UNSIGNED) &&
           pixels->alpha != ASSOCIATED && pixels->bits == 8 * sample_bytes(layout->type);
}

static void copy_plain(const struct tiff_pixels *pixels, uint8_t *const *planes, size_t count,
                       uint8_t *out)
{
    const size_t size = pixels->bits / 8, channels = used_samples(pixels);
    if (!pixels->planar && pixels->samples == channels) {
        memcpy(out, planes[0], count * channels * size);
        return;
    }
    const size_t step = pixels->planar ? size : pixels->samples * size;
    for (size_t c = 0; c < channels; c++) {
        const uint8_t *from = pixels->planar ? planes[c] : planes[0] + sample_at(pixels, c) * size;
        for (size_t byte = 0; byte < size; byte++)
            for (size_t x = 0; x < count; x++)
                out[(x * channels + c) * size + byte] = from[x * step + byte];
    }
}

static uint64_t load_sample(const uint8_t *row, size_t index, size_t bits)
{
    const size_t first = index * bits, end = first + bits;
    if (bits % 8 == 0)
        return load_number(row + first / 8, bits / 8, HOST_BIG_ENDIAN);
    const uint64_t window = load_number(row + first / 8, ceil_div(end, 8) - first / 8, true);
    return window >> (round_up(end, 8) - end) & ((UINT64_C(1) << bits) - 1);
}

/* Integers span 0..1, be they signed or not. */
static double sample_value(const struct tiff_pixels *pixels, uint64_t sample)
{
    if (pixels->number != FLOATING) {
        const uint64_t middle = UINT64_C(1) << (pixels->bits - 1);
        return (double)(pixels->number == SIGNED ? sample ^ middle : sample) /
               (double)(2 * middle - 1);
    }
    if (pixels->bits == 16)
        return float_of_half((uint32_t)sample, INFINITY);
    const union {
        uint64_t bits;
        double value;
    } wide = {sample};
    return pixels->bits == 32 ? float_of((uint32_t)sample) : wide.value;
}

/*
 * L* as a share of 100; or a* or b* in their own units. Their tag of sample format means nothing.
 */
static double lab_value(const struct tiff_pixels *pixels, size_t channel, uint64_t sample)
{
    if (pixels->number == FLOATING)
        return sample_value(pixels, sample) / (channel ? 1 : 100);
    const uint64_t middle = UINT64_C(1) << (pixels->bits - 1);
    if (!channel)
        return (double)sample /
               (pixels->icc_lab && pixels->bits == 16 ? 0xff00 : (double)(2 * middle - 1));
    return 128 * ((double)(pixels->icc_lab ? sample : sample ^ middle) / (double)middle - 1);
}

/* Reads a pixel's colours and then its alpha. Returns its first sample, for a palette. */
static size_t load_pixel(const struct tiff_pixels *pixels, uint8_t *const *planes, size_t x,
                         double *values)
{
    uint64_t sample = 0;
    for (size_t c = used_samples(pixels); c--;) {
        sample = pixels->planar ? load_sample(planes[c], x, pixels->bits)
                                : load_sample(planes[0], x * pixels->samples + sample_at(pixels, c),
                                              pixels->bits);
        const bool is_lab =
            (pixels->colour == LAB || pixels->colour == LIGHTNESS) && c < colour_samples(pixels);
        values[c] = is_lab ? lab_value(pixels, c, sample) : sample_value(pixels, sample);
    }
    return sample;
}

static void make_straight(const struct tiff_pixels *pixels, double *values)
{
    const double alpha = values[colour_samples(pixels)];
    for (size_t c = 0; c < colour_samples(pixels); c++) {
        values[c] = alpha > 0 ? values[c] / alpha : 0;
        if (pixels->number != FLOATING && pixels->colour != LAB && values[c] > 1)
            values[c] = 1;
    }
}

static void make_grey_or_rgb(const struct tiff_pixels *pixels, size_t index, double *values)
{
    if (pixels->colour == WHITE_IS_ZERO)
        values[0] = 1 - values[0];
    for (size_t c = 0; c < 3; c++)
        if (pixels->colour == PALETTE)
            values[c] = pixels->palette[c][index] / (double)pixels->palette_white;
        else if (pixels->colour == INKS && !pixels->ink_transform)
            values[c] = (1 - values[c]) * (1 - values[3]);
}

static double unit_range(double value)
{
    return value > 0 ? fmin(value, 1) : 0;
}

static void convert_inks(const struct tiff_pixels *pixels, double (*values)[MAX_PLANES],
                         size_t count)
{
    uint16_t inks[RUN][4] = {{0}}, rgb[RUN][3];
    for (size_t x = 0; x < count; x++)
        for (size_t c = 0; c < 4; c++)
            inks[x][c] = (uint16_t)lround(unit_range(values[x][c]) * UINT16_MAX);
    profile_apply(pixels->ink_transform, inks, rgb, count);
    for (size_t x = 0; x < count; x++)
        for (size_t c = 0; c < 3; c++)
            values[x][c] = rgb[x][c] / (double)UINT16_MAX;
}

/* The inverse of CIE 1976's cube root with a straight foot. */
static double lab_cube(double t)
{
    return t > 6 / 29.0 ? t * t * t : 108 / 841.0 * (t - 4 / 29.0);
}

static void convert_lab(const struct tiff_pixels *pixels, double (*values)[MAX_PLANES],
                        size_t count)
{
    const size_t colours = colour_samples(pixels);
    _Alignas(64) float rgb[3 * RUN] = {0};
    for (size_t x = 0; x < count; x++) {
        const double *lab = values[x], y = (100 * lab[0] + 16) / 116, *m = pixels->xyz_to_srgb.m;
        const double xyz[] = {lab_cube(y + lab[1] / 500), lab_cube(y), lab_cube(y - lab[2] / 200)};
        for (size_t c = 0; c < colours; c++, m += 3)
            rgb[c * RUN + x] =
                (float)(colours == 1 ? xyz[1] : m[0] * xyz[0] + m[1] * xyz[1] + m[2] * xyz[2]);
    }
    point_kernels()->to_srgb(rgb, rgb, 0, colours * RUN);
    for (size_t x = 0; x < count; x++)
        for (size_t c = 0; c < colours; c++)
            values[x][c] =
                pixels->number == FLOATING ? rgb[c * RUN + x] : unit_range(rgb[c * RUN + x]);
}

/* LogLuv decodes to XYZ, whose white is D65 in the files of OpenCV and pfstools. */
static void convert_xyz(const struct tiff_pixels *pixels, double *values)
{
    static const double white[] = {D65_XY};
    const double xyz[] = {values[0] * white[1] / white[0], values[1],
                          values[2] * white[1] / (1 - white[0] - white[1])};
    const double *m = pixels->xyz_to_srgb.m;
    for (size_t c = 0; c < 3; c++, m += 3)
        values[c] = m[0] * xyz[0] + m[1] * xyz[1] + m[2] * xyz[2];
}

static uint8_t *store_sample(const struct layout *layout, double value, uint8_t *out)
{
    const size_t size = sample_bytes(layout->type);
    if (layout->type == PYR_DEPTH_FLOAT)
        memcpy(out, &(float){(float)value}, size);
    else
        store_number(out, size, HOST_BIG_ENDIAN, (unsigned)lround(value * layout->maxval));
    return out + size;
}

static uint8_t *convert_run(const struct tiff_pixels *pixels, const struct layout *layout,
                            uint8_t *const *planes, struct span run, uint8_t *out)
{
    const size_t count = run.end - run.first;
    double values[RUN][MAX_PLANES] = {{0}};
    for (size_t x = 0; x < count; x++) {
        const size_t index = load_pixel(pixels, planes, run.first + x, values[x]);
        if (pixels->alpha == ASSOCIATED)
            make_straight(pixels, values[x]);
        values[x][ALPHA] = values[x][colour_samples(pixels)];
        make_grey_or_rgb(pixels, index, values[x]);
        if (pixels->colour == XYZ)
            convert_xyz(pixels, values[x]);
    }
    if (pixels->ink_transform)
        convert_inks(pixels, values, count);
    else if (pixels->colour == LAB || pixels->colour == LIGHTNESS)
        convert_lab(pixels, values, count);
    for (size_t x = 0; x < count; x++) {
        for (size_t c = 0; c < colour_channels(layout->channels); c++)
            out = store_sample(layout, values[x][c], out);
        if (pixels->alpha != NO_ALPHA)
            out = store_sample(layout, values[x][ALPHA], out);
    }
    return out;
}

void tiff_convert(const struct tiff_pixels *pixels, const struct layout *layout,
                  uint8_t *const *planes, size_t count, uint8_t *out)
{
    if (is_plain(pixels, layout)) {
        copy_plain(pixels, planes, count, out);
        return;
    }
    for (size_t x = 0; x < count; x += RUN)
        out = convert_run(pixels, layout, planes, (struct span){x, min_size(x + RUN, count)}, out);
}
