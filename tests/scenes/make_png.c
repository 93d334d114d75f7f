/*
 * make_png TYPE DEPTH WIDTH HEIGHT [OPTION]... > FILE.png
 *
 * Has libpng write noise of a PNG colour type and depth. Options: interlaced, trns, colour (gAMA,
 * cHRM and sRGB), icc=FILE, exif=FILE, late-exif=FILE; lie, which ends the file properly after a
 * few rows; and expected=FILE, which gets the picture that the PNG stands for, as Netpbm.
 */
#include <png.h>

#include "make_common.h"

struct picture {
    size_t width, height, samples;
    int type, depth;
    bool trns;
    png_color palette[256];
    png_byte alphas[256];
};

static unsigned noise(size_t index, int bits)
{
    const uint32_t mixed = (uint32_t)index * 2654435761u;
    return (mixed ^ mixed >> 15) * 2246822519u >> (32 - bits);
}

static unsigned sample(const struct picture *p, size_t pixel, size_t channel)
{
    return noise(pixel * p->samples + channel + 1, p->depth);
}

static void write_pixel(const struct picture *p, size_t pixel, FILE *out)
{
    if (p->type == PNG_COLOR_TYPE_PALETTE) {
        const unsigned index = sample(p, pixel, 0);
        fprintf(out, "%c%c%c", p->palette[index].red, p->palette[index].green,
                p->palette[index].blue);
        if (p->trns)
            putc(p->alphas[index], out);
        return;
    }
    const unsigned white = p->depth == 16 ? 65535 : 255;
    bool hidden = true; /* tRNS names the first pixel's colour */
    for (size_t c = 0; c < p->samples + p->trns; c++) {
        unsigned value = hidden ? 0 : white;
        if (c < p->samples) {
            value = sample(p, pixel, c) * (white / ((1u << p->depth) - 1));
            hidden &= sample(p, pixel, c) == sample(p, 0, c);
        }
        if (p->depth == 16)
            putc((int)(value >> 8), out);
        putc((int)(value & 255), out);
    }
}

static void write_expected(const struct picture *p, FILE *out)
{
    const size_t channels = (p->type == PNG_COLOR_TYPE_PALETTE ? 3 : p->samples) + p->trns;
    write_netpbm_header(out, p->width, p->height, channels, p->depth == 16 ? 65535 : 255);
    for (size_t pixel = 0; pixel < p->width * p->height; pixel++)
        write_pixel(p, pixel, out);
}

static void set_colours(png_structp png, png_infop info, struct picture *p)
{
    if (p->type == PNG_COLOR_TYPE_PALETTE) {
        for (size_t i = 0; i < 256; i++) {
            p->palette[i] =
                (png_color){(png_byte)noise(i + 300, 8), (png_byte)noise(i + 600, 8), (png_byte)i};
            p->alphas[i] = (png_byte)noise(i + 900, 8);
        }
        png_set_PLTE(png, info, p->palette, 1 << p->depth);
        if (p->trns)
            png_set_tRNS(png, info, p->alphas, 1 << p->depth, NULL);
    } else if (p->trns) {
        const png_uint_16 first = (png_uint_16)sample(p, 0, 0);
        png_color_16 key = {0, first, (png_uint_16)sample(p, 0, 1), (png_uint_16)sample(p, 0, 2),
                            first};
        png_set_tRNS(png, info, NULL, 0, &key);
    }
}

static void write_rows(png_structp png, const struct picture *p, size_t most)
{
    const size_t passes = (size_t)png_set_interlace_handling(png), length = p->width * p->samples;
    png_bytep row = need(malloc(2 * length));
    png_set_packing(png);
    for (size_t n = 0; n < passes * p->height && n < most; n++) {
        for (size_t i = 0; i < length; i++) {
            const unsigned value = sample(p, n % p->height * p->width, i);
            if (p->depth == 16)
                png_save_uint_16(row + 2 * i, value);
            else
                row[i] = (png_byte)value;
        }
        png_write_row(png, row);
    }
    free(row);
}

static void write_file_chunk(png_structp png, const char *type, const char *path)
{
    size_t size = 0;
    const uint8_t *data = read_file(path, &size);
    if (data)
        png_write_chunk(png, (png_const_bytep)type, data, size);
}

int main(int argc, char **argv)
{
    if (argc < 5)
        return 2;
    static struct picture p;
    p.type = atoi(argv[1]);
    p.depth = atoi(argv[2]);
    p.width = strtoul(argv[3], NULL, 10);
    p.height = strtoul(argv[4], NULL, 10);
    p.trns = option(argv, "trns");

    png_structp png = need(png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL));
    png_infop info = need(png_create_info_struct(png));
    png_init_io(png, stdout);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_IHDR(png, info, (png_uint_32)p.width, (png_uint_32)p.height, p.depth, p.type,
                 option(argv, "interlaced") ? PNG_INTERLACE_ADAM7 : PNG_INTERLACE_NONE, 0, 0);
    p.samples = png_get_channels(png, info);
    set_colours(png, info, &p);
    if (option(argv, "colour"))
        png_set_sRGB_gAMA_and_cHRM(png, info, PNG_sRGB_INTENT_SATURATION);
    size_t size = 0;
    const uint8_t *profile = read_file(option(argv, "icc="), &size);
    if (profile)
        png_set_iCCP(png, info, "test", 0, profile, (png_uint_32)size);
    png_write_info(png, info);
    write_file_chunk(png, "eXIf", option(argv, "exif="));
    write_rows(png, &p, option(argv, "lie") ? 16 : SIZE_MAX);
    write_file_chunk(png, "eXIf", option(argv, "late-exif="));
    png_write_chunk(png, (png_const_bytep) "IEND", NULL, 0);
    png_destroy_write_struct(&png, &info);

    const char *expected = option(argv, "expected=");
    if (expected)
        write_expected(&p, need(fopen(expected, "wb")));
    return fflush(NULL) != 0;
}
