#include "format/tiff/codec.h"

#ifdef HAVE_TIFF
#include <math.h>

#include "format/half.h"
#include "format/tiff/rows.h"
#include "kernel/maths.h"

enum { LONGEST_NO_DATA = 64 };

static bool has_tag(const struct tiff_file *directory, unsigned tag)
{
    struct ifd_entry entry;
    return ifd_find(directory->source, libtiff.CurrentDirOffset(directory->lib), tag, &entry);
}

/* Such numbers have no white to be turned round by. For them, ImageJ means a way to show them. */
static bool are_measurements(const struct tiff_pixels *pixels)
{
    return pixels->number != UNSIGNED || pixels->bits > 16;
}

/* Returns false for the colours that are left to libtiff, such as YCbCr. */
static bool find_colour(TIFF *lib, unsigned photometric, struct tiff_pixels *pixels)
{
    switch (photometric) {
    case PHOTOMETRIC_MINISWHITE:
        pixels->colour = are_measurements(pixels) ? BLACK_IS_ZERO : WHITE_IS_ZERO;
        return true;
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_MASK:
    case PHOTOMETRIC_LOGL:
        pixels->colour = BLACK_IS_ZERO;
        return true;
    case PHOTOMETRIC_RGB:
        pixels->colour = RED_GREEN_BLUE;
        return true;
    case PHOTOMETRIC_PALETTE:
        pixels->colour = PALETTE;
        libtiff.GetField(lib, TIFFTAG_COLORMAP, &pixels->palette[0], &pixels->palette[1],
                         &pixels->palette[2]);
        return true;
    case PHOTOMETRIC_SEPARATED:
        pixels->colour = INKS;
        return tiff_short(lib, TIFFTAG_INKSET) == INKSET_CMYK;
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
        pixels->colour = pixels->samples < 3 ? LIGHTNESS : LAB;
        pixels->icc_lab = photometric == PHOTOMETRIC_ICCLAB;
        return true;
    case PHOTOMETRIC_LOGLUV:
        pixels->colour = XYZ;
        return relative_xyz_to_srgb(D65_XY, &pixels->xyz_to_srgb);
    default:
        return false;
    }
}

/* An extra sample of no stated meaning is not alpha; but OpenCV writes RGBA without the tag. */
static void find_alpha(const struct tiff_file *directory, struct tiff_pixels *pixels)
{
    const size_t colours = colour_samples(pixels);
    uint16_t count = 0, *kinds = NULL;
    libtiff.GetField(directory->lib, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    for (size_t i = 0; i < count && pixels->alpha == NO_ALPHA; i++) {
        pixels->alpha_at = pixels->samples - count + i;
        if (pixels->alpha_at >= colours && kinds[i] != EXTRASAMPLE_UNSPECIFIED)
            pixels->alpha = kinds[i] == EXTRASAMPLE_ASSOCALPHA ? ASSOCIATED : STRAIGHT;
    }
    if (pixels->samples == colours + 1 && !has_tag(directory, TAG_EXTRA_SAMPLES)) {
        pixels->alpha = STRAIGHT;
        pixels->alpha_at = colours;
    }
    if (pixels->samples > used_samples(pixels))
        job_warn(directory->in->job, directory->in->name,
                 "dropping %zu of its %zu bands: they are marked as neither colour nor alpha",
                 pixels->samples - used_samples(pixels), pixels->samples);
}

/*
 * L*a*b* is relative to a white. Without a tag, that is D50 for the programs that follow ICC and
 * Adobe, and D65 for libvips and ImageMagick, whose files have none of the marks of the former.
 */
static void find_lab_white(const struct tiff_file *directory, struct tiff_pixels *pixels)
{
    float *white = NULL;
    if (libtiff.GetField(directory->lib, TIFFTAG_WHITEPOINT, &white) &&
        relative_xyz_to_srgb(white[0], white[1], &pixels->xyz_to_srgb))
        return;
    if (pixels->icc_lab || has_tag(directory, TAG_ICC) || has_tag(directory, TIFFTAG_PHOTOSHOP))
        relative_xyz_to_srgb(D50_XY, &pixels->xyz_to_srgb);
    else
        relative_xyz_to_srgb(D65_XY, &pixels->xyz_to_srgb);
}

static void read_colour_space(const struct tiff_file *directory, struct tiff_pixels *pixels,
                              struct colour_space *space)
{
    struct input *in = directory->in;
    uint32_t size = 0;
    void *profile = NULL;
    float *white = NULL, *rgb = NULL;
    if (pixels->colour == LAB || pixels->colour == LIGHTNESS) {
        find_lab_white(directory, pixels); /* any profile only restates the formulas */
    } else if (libtiff.GetField(directory->lib, TIFFTAG_ICCPROFILE, &size, &profile)) {
        const struct blob icc = blob_copy(in, "colour profile", profile, size);
        *(pixels->colour == INKS ? &pixels->ink_profile : &space->icc) = icc;
    } else if (pixels->colour == RED_GREEN_BLUE) {
        colour_space_from_directory(space, directory->source,
                                    libtiff.CurrentDirOffset(directory->lib));
        if (!space->adobe_rgb && libtiff.GetField(directory->lib, TIFFTAG_WHITEPOINT, &white) &&
            libtiff.GetField(directory->lib, TIFFTAG_PRIMARYCHROMATICITIES, &rgb) && white[1] > 0)
            colour_space_from_chromaticities(
                in->job, in->name, space,
                (double[]){rgb[0], rgb[1], rgb[2], rgb[3], rgb[4], rgb[5], white[0], white[1]});
    }
}

static enum number_format name_numbers(const struct tiff_pixels *pixels)
{
    const size_t bits = pixels->bits;
    if (!is_grey_or_rgb(pixels))
        return NUMBER_USUAL;
    if (pixels->number == FLOATING)
        return bits == 64 ? NUMBER_DOUBLE : NUMBER_USUAL;
    if (pixels->number == UNSIGNED)
        return bits == 32 ? NUMBER_UINT32 : NUMBER_USUAL;
    if (bits == 32)
        return pixels->alpha == NO_ALPHA && !pixels->masked ? NUMBER_INT32 : NUMBER_USUAL;
    return bits == 16 ? NUMBER_INT16 : bits == 8 ? NUMBER_INT8 : NUMBER_USUAL;
}

/* Wide numbers are passed on whole, so that a copy can keep them; unless they must be changed. */
static void describe_numbers(const struct tiff_pixels *pixels, struct page *page)
{
    const enum number_format named = name_numbers(pixels);
    number_format_set(&page->metadata.colour, named);
    if (page->layout.type == PYR_DEPTH_FLOAT && pixels->alpha != ASSOCIATED && !pixels->masked)
        page->layout.number = named;
}

/* Whether each number in the file stays what it is, apart from being widened. */
static bool keeps_numbers(const struct tiff_pixels *pixels, const struct layout *layout)
{
    const size_t bits = pixels->bits;
    return is_grey_or_rgb(pixels) && (layout->number != NUMBER_USUAL || bits == 8 || bits == 16 ||
                                      (bits == 32 && pixels->number == FLOATING));
}

static uint64_t sample_of(const struct tiff_pixels *pixels, double value)
{
    uint64_t sample = 0;
    if (pixels->number != FLOATING)
        return fabs(value) <= UINT32_MAX ? (uint64_t)llrint(value) : 0;
    if (pixels->bits == 64)
        memcpy(&sample, &value, sizeof sample);
    else
        sample = pixels->bits == 32 ? bits_of((float)value) : half_of_float((float)value);
    return sample;
}

static void read_no_data(const struct tiff_file *directory, struct tiff_pixels *pixels,
                         struct page *page)
{
    struct input *in = directory->in;
    struct ifd_entry entry;
    char text[LONGEST_NO_DATA] = {0};
    if (!ifd_find(directory->source, libtiff.CurrentDirOffset(directory->lib), TAG_NO_DATA, &entry))
        return;
    double value = 0;
    if (entry.count < sizeof text && ifd_fetch(directory->source, entry.at, text, entry.count))
        page->metadata.colour.no_data = blob_copy(in, "no-data value", text, strlen(text));
    if (no_data_of(&page->metadata.colour, &value))
        pixels->blank = sample_of(pixels, value);
    if (keeps_numbers(pixels, &page->layout))
        return;
    page->metadata.colour.no_data = (struct blob){0};
    job_note_loss(in->job, in->name, "its no-data value does not apply to the converted pixels");
}

/* A scan's greys of under 8 bits, and a photograph's YCbCr, are only ways to store a picture. */
static void note_conversions(const struct input *in, unsigned photometric,
                             const struct tiff_pixels *pixels, const struct layout *layout)
{
    if (pixels->colour == PALETTE)
        job_note_loss(in->job, in->name, "its palette's indices become RGB");
    else if (pixels->colour == INKS || pixels->colour == LAB || pixels->colour == LIGHTNESS)
        job_note_loss(in->job, in->name, "its CMYK or L*a*b* becomes sRGB");
    else if (photometric == PHOTOMETRIC_MINISWHITE && pixels->bits >= 8)
        job_note_loss(in->job, in->name, "its scale from white to black is not kept");
    else if (pixels->bits > 8 && pixels->colour != XYZ && !keeps_numbers(pixels, layout))
        job_note_loss(in->job, in->name, "its %zu-bit samples are scaled or rounded", pixels->bits);
    else if (pixels->alpha == ASSOCIATED && layout->type == PYR_DEPTH_FLOAT)
        job_note_loss(in->job, in->name, "any light under an alpha of 0 is lost");
}

static bool refuse_compression(const struct input *in, unsigned code)
{
    static const struct {
        unsigned code;
        const char *name;
    } names[] = {{22610, "JPEG XR"},   {33003, "JPEG 2000"}, {33004, "JPEG 2000"},
                 {33005, "JPEG 2000"}, {34661, "JBIG"},      {34712, "JPEG 2000"},
                 {34887, "LERC"},      {34925, "LZMA"},      {34933, "PNG"},
                 {34934, "JPEG XR"},   {50000, "Zstandard"}, {50001, "WebP"},
                 {50002, "JPEG XL"},   {52546, "JPEG XL"}};
    for (size_t i = 0; i < COUNT(names); i++)
        if (names[i].code == code)
            return job_fail(in->job, in->name,
                            "this libtiff lacks TIFF compression %u (%s); libvips may convert it: "
                            "vips copy FILE new.tif",
                            code, names[i].name);
    return job_fail(in->job, in->name, "this libtiff lacks TIFF compression %u", code);
}

bool tiff_describe_pixels(const struct tiff_file *directory, struct tiff_rows *rows,
                          struct page *page)
{
    struct input *in = directory->in;
    TIFF *lib = directory->lib;
    struct tiff_pixels *pixels = &rows->pixels;
    const unsigned photometric = tiff_choose_decoding(lib);
    const unsigned format = tiff_short(lib, TIFFTAG_SAMPLEFORMAT);
    const unsigned compression = tiff_short(lib, TIFFTAG_COMPRESSION);
    if (!libtiff.IsCODECConfigured((uint16_t)compression))
        return refuse_compression(in, compression);
    *pixels = (struct tiff_pixels){
        .number = format == SAMPLEFORMAT_IEEEFP ? FLOATING
                  : format == SAMPLEFORMAT_INT  ? SIGNED
                                                : UNSIGNED,
        .bits = tiff_short(lib, TIFFTAG_BITSPERSAMPLE),
        .samples = tiff_short(lib, TIFFTAG_SAMPLESPERPIXEL),
        .planar = tiff_short(lib, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE,
        .masked = pixels->masked,
    };
    rows->as_rgba = !find_colour(lib, photometric, pixels);
    if (rows->as_rgba)
        *pixels = (struct tiff_pixels){.colour = RED_GREEN_BLUE, .bits = 8, .samples = 4};
    else
        find_alpha(directory, pixels);
    if (format > SAMPLEFORMAT_VOID || !tiff_layout(pixels, &page->layout))
        return job_fail(in->job, in->name,
                        "TIFF with %zu samples of %zu bits in sample format %u is not supported",
                        pixels->samples, pixels->bits, format);
    read_colour_space(directory, pixels, &page->metadata.colour);
    describe_numbers(pixels, page);
    read_no_data(directory, pixels, page);
    note_conversions(in, photometric, pixels, &page->layout);
    page->metadata.storage = pixels->colour == INKS || pixels->colour == LAB ? STORED_AS_INKS
                             : libtiff.IsTiled(lib)                          ? STORED_IN_TILES
                                                                             : STORED_PLAINLY;
    if (photometric == PHOTOMETRIC_LOGL || photometric == PHOTOMETRIC_LOGLUV)
        page->metadata.colour = (struct colour_space){.linear = true, .light = LIGHT_SCENE};
    return job_ok(in->job);
}
#endif
