/* Reads TIFF through libtiff: finds the pages, and works out what their samples mean. */
#include "format/tiff/codec.h"

#ifdef HAVE_TIFF
#include <sys/stat.h>

#include "format/tiff/metadata.h"
#include "format/tiff/rows.h"

struct tiff {
    struct decoder decoder;
    struct ifd_source source;
    struct tiff_file directory; /* walks the pages */
    struct tiff_rows rows;
};

static bool has_tag(const struct tiff *tiff, unsigned tag)
{
    struct entry entry;
    return ifd_find(&tiff->source, libtiff.CurrentDirOffset(tiff->directory.lib), tag, &entry);
}

/* Returns false for the colours that are left to libtiff, such as YCbCr and L*a*b*. */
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
    default:
        return false;
    }
}

/* An extra sample of no stated meaning is not alpha; but OpenCV writes RGBA without the tag. */
static void find_alpha(const struct tiff *tiff, struct tiff_pixels *pixels)
{
    const size_t colours = colour_samples(pixels);
    uint16_t count = 0, *kinds = NULL;
    libtiff.GetField(tiff->directory.lib, TIFFTAG_EXTRASAMPLES, &count, &kinds);
    for (size_t i = 0; i < count && pixels->alpha == NO_ALPHA; i++) {
        pixels->alpha_at = pixels->samples - count + i;
        if (pixels->alpha_at >= colours && kinds[i] != EXTRASAMPLE_UNSPECIFIED)
            pixels->alpha = kinds[i] == EXTRASAMPLE_ASSOCALPHA ? ASSOCIATED : STRAIGHT;
    }
    if (pixels->samples == colours + 1 && !has_tag(tiff, TAG_EXTRA_SAMPLES)) {
        pixels->alpha = STRAIGHT;
        pixels->alpha_at = colours;
    }
}

static bool describe_pixels(struct tiff *tiff)
{
    struct input *in = tiff->decoder.in;
    TIFF *lib = tiff->directory.lib;
    struct tiff_pixels *pixels = &tiff->rows.pixels;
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
    tiff->rows.as_rgba = !find_colour(lib, pixels);
    if (tiff->rows.as_rgba)
        *pixels = (struct tiff_pixels){.colour = RED_GREEN_BLUE, .bits = 8, .samples = 4};
    else
        find_alpha(tiff, pixels);
    if (format > SAMPLEFORMAT_VOID || !tiff_layout(pixels, &tiff->decoder.page.layout))
        return job_fail(in->job, in->name,
                        "TIFF with %zu samples of %zu bits in sample format %u is not supported",
                        pixels->samples, pixels->bits, format);
    return true;
}

static void read_metadata(struct tiff *tiff)
{
    struct input *in = tiff->decoder.in;
    struct page *page = &tiff->decoder.page;
    TIFF *lib = tiff->directory.lib;
    tiff_read_metadata(in, &tiff->source, libtiff.CurrentDirOffset(lib), page);

    uint32_t size = 0;
    void *profile = NULL;
    if (libtiff.GetField(lib, TIFFTAG_ICCPROFILE, &size, &profile))
        page->metadata.colour.icc = blob_copy(in, "colour profile", profile, size);
    if (tiff->rows.pixels.colour == INKS)
        drop_cmyk_profile(&tiff->decoder);
}

static bool open_page(struct tiff *tiff)
{
    struct input *in = tiff->decoder.in;
    struct page *page = &tiff->decoder.page;
    *page = (struct page){.width = tiff_long(tiff->directory.lib, TIFFTAG_IMAGEWIDTH),
                          .height = tiff_long(tiff->directory.lib, TIFFTAG_IMAGELENGTH),
                          .bookmark = libtiff.CurrentDirOffset(tiff->directory.lib)};
    tiff->rows.page = page;
    if (!job_check_size(in->job, in->name, page->width, page->height) || !describe_pixels(tiff))
        return false;
    read_metadata(tiff);
    return tiff_rows_open(&tiff->rows, &tiff->directory);
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct tiff *tiff = (struct tiff *)decoder;
    size_t done = 0;
    while (done < count &&
           tiff_rows_read(&tiff->rows, rows + done * page_row_bytes(&decoder->page)))
        done++;
    return done;
}

/* Thumbnails, overviews and masks are not pages. */
static bool is_page(TIFF *lib)
{
    return !(tiff_long(lib, TIFFTAG_SUBFILETYPE) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK));
}

static bool next_page(struct decoder *decoder)
{
    struct tiff *tiff = (struct tiff *)decoder;
    TIFF *lib = tiff->directory.lib;
    tiff_rows_close(&tiff->rows);
    while (!libtiff.LastDirectory(lib) && tiff_check(&tiff->directory, libtiff.ReadDirectory(lib)))
        if (is_page(lib))
            return open_page(tiff);
    return false;
}

static bool seek_page(struct decoder *decoder, size_t bookmark)
{
    struct tiff *tiff = (struct tiff *)decoder;
    tiff_rows_close(&tiff->rows);
    return tiff_check(&tiff->directory, libtiff.SetSubDirectory(tiff->directory.lib, bookmark)) &&
           open_page(tiff);
}

static void close_tiff(struct decoder *decoder)
{
    struct tiff *tiff = (struct tiff *)decoder;
    tiff_rows_close(&tiff->rows);
    tiff_close(&tiff->directory);
}

static bool open_source(struct input *in, struct ifd_source *source)
{
    struct stat status;
    if ((source->fd = input_seekable(in, &source->start)) < 0)
        return false;
    if (fstat(source->fd, &status))
        return job_fail_errno(in->job, in->name);
    source->size = max_size((size_t)status.st_size, source->start) - source->start;
    return ifd_first(source) || input_truncated(in);
}

static bool open_first_page(struct tiff *tiff)
{
    struct input *in = tiff->decoder.in;
    tiff->directory = (struct tiff_file){.in = in, .source = &tiff->source};
    if (!open_source(in, &tiff->source) || !tiff_open(&tiff->directory, 0))
        return false;
    /* DNG, NEF and their like put a preview first, and the sensor's data beneath it. */
    if (has_tag(tiff, TIFFTAG_DNGVERSION) ||
        (!is_page(tiff->directory.lib) && has_tag(tiff, TAG_SUB_IFDS)))
        return job_fail(in->job, in->name, "camera raw is not supported; develop it first");
    return open_page(tiff);
}

struct decoder *tiff_decoder(struct input *in)
{
    struct tiff *tiff = job_alloc(in->job, 1, sizeof *tiff);
    if (!tiff)
        return NULL;
    tiff->decoder = (struct decoder){.in = in,
                                     .read = read_rows,
                                     .next_page = next_page,
                                     .seek_page = seek_page,
                                     .close = close_tiff};
    if (open_first_page(tiff))
        return &tiff->decoder;
    close_tiff(&tiff->decoder);
    return NULL;
}

#endif
