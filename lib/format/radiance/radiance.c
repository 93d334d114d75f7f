/*
 * Radiance pictures: lines of text, a blank line, the size with the order of the pixels, and then
 * scanlines. A pixel is three mantissas m and one exponent e, and means (m + 1/2) 2^(e - 136).
 * EXPOSURE records a gain that has already been applied, so the values are used as they are stored.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/locale.h"
#include "format/codec.h"
#include "meta/colour_tags.h"

enum { LINE_SIZE = 256, LONGEST_HEADER = 1 << 20, EXPONENT_BIAS = 136, LONGEST_CODED_ROW = 0x7fff };

struct radiance {
    struct decoder decoder;
    bool xyz;
    uint8_t *scanline;
    float scale[256]; /* for each exponent */
};

static bool damaged(struct input *in, const char *cause)
{
    return job_fail(in->job, in->name, "damaged Radiance picture: %s", cause);
}

/* Keeps the start of a line. `budget` counts down the bytes that the header may still take. */
static bool read_line(struct input *in, char line[LINE_SIZE], size_t *budget)
{
    size_t length = 0;
    for (int byte; (byte = input_byte(in)) != '\n';) {
        if (byte < 0)
            return input_truncated(in);
        if (!(*budget)--)
            return damaged(in, "its header does not end");
        if (length + 1 < LINE_SIZE && byte != '\r')
            line[length++] = (char)byte;
    }
    line[length] = '\0';
    return true;
}

/* Photoshop writes zeros for primaries that it does not know. */
static void parse_primaries(struct decoder *decoder, const char *text)
{
    double xy[8];
    bool valid = true;
    const locale_t before = enter_c_locale();
    for (size_t i = 0; i < COUNT(xy); i++) {
        char *end = NULL;
        xy[i] = strtod(text, &end);
        valid = valid && end != text && isfinite(xy[i]);
        text = end;
    }
    leave_c_locale(before);
    if (valid && xy[7] > 0)
        colour_space_from_chromaticities(decoder->in->job, decoder->in->name,
                                         &decoder->page.metadata.colour, xy);
}

static bool parse_variable(struct radiance *r, const char *line)
{
    const size_t length = strlen(line);
    if (HOLDS(line, length, 0, "PRIMARIES="))
        parse_primaries(&r->decoder, strchr(line, '=') + 1);
    if (!HOLDS(line, length, 0, "FORMAT="))
        return true;
    r->xyz = strstr(line, "32-bit_rle_xyze");
    return r->xyz || strstr(line, "32-bit_rle_rgbe") ||
           job_fail(r->decoder.in->job, r->decoder.in->name,
                    "is a Radiance file, but not an RGBE or XYZE picture");
}

/* Reads such as "-Y 512". Returns what follows, or NULL. */
static const char *parse_axis(const char *text, char *name, size_t *size)
{
    char *end = NULL;
    text += strspn(text, " \t");
    if (strlen(text) < 3)
        return NULL;
    memcpy(name, text, 2);
    *size = strtoul(text + 2, &end, 10);
    return end == text + 2 ? NULL : end;
}

/* The slower axis comes first, and Y points up. The eight orders are EXIF's orientations. */
static bool parse_size(struct decoder *decoder, const char *line)
{
    static const char orders[][5] = {"-Y+X", "-Y-X", "+Y-X", "+Y+X",
                                     "+X-Y", "-X-Y", "-X+Y", "+X+Y"};
    struct page *page = &decoder->page;
    char order[5] = "";
    const char *rest = parse_axis(line, order, &page->height);
    if (rest && parse_axis(rest, order + 2, &page->width))
        for (unsigned i = 0; i < COUNT(orders); i++)
            if (!strcmp(order, orders[i]))
                page->orientation = i + 1;
    if (!page->orientation)
        return damaged(decoder->in, "it states no size");
    return job_check_size(decoder->in->job, decoder->in->name, page->width, page->height);
}

/* One of a scanline's four components: a count over 128 starts a run, and any other a list. */
static bool read_component(struct input *in, uint8_t *out, size_t width)
{
    for (size_t x = 0; x < width;) {
        const int code = input_byte(in);
        if (code < 0)
            return input_truncated(in);
        const bool run = code > 128;
        const size_t count = (size_t)(run ? code - 128 : code);
        if (!count || count > width - x)
            return damaged(in, "a run does not fit its scanline");
        const size_t size = run ? 1 : count;
        if (input_peek(in, size) < size)
            return input_truncated(in);
        for (size_t i = 0; i < count; i++)
            out[4 * x++] = in->next[run ? 0 : i];
        in->next += size;
    }
    return true;
}

/* Whole pixels. Mantissas of 1, 1, 1 repeat the last pixel; each further such is a higher byte. */
static bool read_flat_scanline(struct input *in, uint8_t *out, size_t width)
{
    for (size_t x = 0, shift = 0; x < width;) {
        uint8_t pixel[4];
        if (input_read(in, pixel, sizeof pixel) < sizeof pixel)
            return input_truncated(in);
        if (!HOLDS(pixel, sizeof pixel, 0, "\1\1\1")) {
            memcpy(out + 4 * x++, pixel, sizeof pixel);
            shift = 0;
            continue;
        }
        size_t count = (size_t)pixel[3] << shift;
        if (!x || shift > 24 || count > width - x)
            return damaged(in, "a run does not fit its scanline");
        for (shift += 8; count--; x++)
            memcpy(out + 4 * x, out + 4 * (x - 1), sizeof pixel);
    }
    return true;
}

static bool read_scanline(struct input *in, uint8_t *out, size_t width)
{
    if (input_peek(in, 4) < 4)
        return input_truncated(in);
    const uint8_t *head = in->next;
    if (width < 8 || width > LONGEST_CODED_ROW || head[0] != 2 || head[1] != 2 || head[2] > 127)
        return read_flat_scanline(in, out, width);
    if (load_number(head + 2, 2, true) != width)
        return damaged(in, "a scanline has the wrong length");
    in->next += 4;
    for (size_t c = 0; c < 4; c++)
        if (!read_component(in, out + c, width))
            return false;
    return true;
}

/* To sRGB's primaries. Radiance's white has X = Y = Z, and the columns are scaled to keep it. */
static void xyz_to_rgb(float pixel[3])
{
    const float x = pixel[0] * 0.95047F, y = pixel[1], z = pixel[2] * 1.08883F;
    pixel[0] = 3.2404542F * x - 1.5371385F * y - 0.4985314F * z;
    pixel[1] = -0.9692660F * x + 1.8760108F * y + 0.0415560F * z;
    pixel[2] = 0.0556434F * x - 0.2040259F * y + 1.0572252F * z;
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    const struct radiance *r = (struct radiance *)decoder;
    const size_t width = decoder->page.width;
    for (size_t y = 0; y < count; y++) {
        if (!read_scanline(decoder->in, r->scanline, width))
            return y;
        for (const uint8_t *stored = r->scanline; stored < r->scanline + 4 * width; stored += 4) {
            float pixel[3];
            for (size_t c = 0; c < 3; c++)
                pixel[c] = ((float)stored[c] + 0.5F) * r->scale[stored[3]];
            if (r->xyz)
                xyz_to_rgb(pixel);
            rows = mempcpy(rows, pixel, sizeof pixel);
        }
    }
    return count;
}

static struct decoder *radiance_decoder(struct input *in)
{
    struct radiance r = {.decoder = {.in = in, .read = read_rows, .skip = skip_by_reading}};
    struct page *page = &r.decoder.page;
    char line[LINE_SIZE] = "";
    size_t budget = LONGEST_HEADER;
    do {
        if (!read_line(in, line, &budget) || !parse_variable(&r, line))
            return NULL;
    } while (*line);
    if (!read_line(in, line, &budget) || !parse_size(&r.decoder, line))
        return NULL;
    if (r.xyz)
        page->metadata.colour = (struct colour_space){0};
    page->metadata.colour.linear = true;
    page->layout =
        (struct layout){.channels = 3, .type = PYR_DEPTH_FLOAT, .big_endian = HOST_BIG_ENDIAN};
    for (int e = 1; e < (int)COUNT(r.scale); e++)
        r.scale[e] = ldexpf(1, e - EXPONENT_BIAS);
    r.scanline = job_alloc(in->job, page->width, 4);
    return job_copy(in->job, &r, sizeof r);
}

/* The name of any program may follow. */
static bool sniff_radiance(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, "#?");
}

const struct format radiance_format = {
    .id = PYR_RADIANCE,
    .name = "Radiance",
    .word = "radiance",
    .extensions = EXTENSIONS(".hdr"),
    .sniff = sniff_radiance,
    .decoder = radiance_decoder,
    .joins = true,
    .substitute = PYR_EXR,
    .linear_light = true,
};
