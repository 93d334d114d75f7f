#include "format/codec.h"

#ifdef HAVE_TIFF
#include "format/tiff/rows.h"

static bool has_tag(const struct tiff_file *directory, unsigned tag)
{
    struct ifd_entry entry;
    return ifd_find(directory->source, libtiff.CurrentDirOffset(directory->lib), tag, &entry);
}

/* Returns false for the colours that are left to libtiff, such as YCbCr. */
static bool find_colour(TIFF *lib, struct tiff_pixels *pixels)
{
    uint16_t photometric = pixels->samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
    libtiff.GetField(lib, TIFFTAG_PHOTOMETRIC, &photometric);
    switch (tiff_ask_for_rgb(lib) ? PHOTOMETRIC_RGB : photometric) {
    case PHOTOMETRIC_MINISWHITE:
        pixels->colour = WHITE_IS_ZERO;
        return true;
    case PHOTOMETRIC_MINISBLACK:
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
        relative_xyz_to_srgb(white[0], white[1], &pixels->lab_to_srgb))
        return;
    if (pixels->icc_lab || has_tag(directory, TAG_ICC) || has_tag(directory, TIFFTAG_PHOTOSHOP))
        relative_xyz_to_srgb(D50_XY, &pixels->lab_to_srgb);
    else
        relative_xyz_to_srgb(D65_XY, &pixels->lab_to_srgb);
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
    if (pixels->colour != BLACK_IS_ZERO && pixels->colour != RED_GREEN_BLUE)
        return NUMBER_USUAL;
    if (pixels->number == FLOATING)
        return bits == 64 ? NUMBER_DOUBLE : NUMBER_USUAL;
    if (pixels->number == UNSIGNED)
        return bits == 32 ? NUMBER_UINT32 : NUMBER_USUAL;
    if (bits == 32)
        return pixels->alpha == NO_ALPHA ? NUMBER_INT32 : NUMBER_USUAL;
    return bits == 16 ? NUMBER_INT16 : bits == 8 ? NUMBER_INT8 : NUMBER_USUAL;
}

bool tiff_describe_pixels(const struct tiff_file *directory, struct tiff_rows *rows,
                          struct page *page)
{
    struct input *in = directory->in;
    TIFF *lib = directory->lib;
    struct tiff_pixels *pixels = &rows->pixels;
    const unsigned format = tiff_short(lib, TIFFTAG_SAMPLEFORMAT);
    const unsigned compression = tiff_short(lib, TIFFTAG_COMPRESSION);
    if (!libtiff.IsCODECConfigured((uint16_t)compression))
        return job_fail(in->job, in->name, "this libtiff lacks TIFF compression %u", compression);
    *pixels = (struct tiff_pixels){
        .number = format == SAMPLEFORMAT_IEEEFP ? FLOATING
                  : format == SAMPLEFORMAT_INT  ? SIGNED
                                                : UNSIGNED,
        .bits = tiff_short(lib, TIFFTAG_BITSPERSAMPLE),
        .samples = tiff_short(lib, TIFFTAG_SAMPLESPERPIXEL),
        .planar = tiff_short(lib, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE,
    };
    rows->as_rgba = !find_colour(lib, pixels);
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        job_warn(in->job, in->name, "its LogLuv samples are clipped to 8 bits");
    if (rows->as_rgba)
        *pixels = (struct tiff_pixels){.colour = RED_GREEN_BLUE, .bits = 8, .samples = 4};
    else
        find_alpha(directory, pixels);
    if (format > SAMPLEFORMAT_VOID || !tiff_layout(pixels, &page->layout))
        return job_fail(in->job, in->name,
                        "TIFF with %zu samples of %zu bits in sample format %u is not supported",
                        pixels->samples, pixels->bits, format);
    read_colour_space(directory, pixels, &page->metadata.colour);
    pixels->named = name_numbers(pixels);
    number_format_set(&page->metadata.colour, pixels->named);
    return job_ok(in->job);
}
#endif
