#include "format/format.h"

#ifdef HAVE_TIFF
#include <endian.h>

#include "core/buffer.h"
#include "format/codec.h"
#include "format/tiff/rows.h"

#define LARGE_STRIP (8 * MIB)
#define SMALL_STRIP MIB
#define MAX_BLOCK_SIZE (1024 * MIB)

bool tiff_ask_for_rgb(TIFF *lib)
{
    return tiff_short(lib, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_YCBCR &&
           tiff_short(lib, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
           tiff_short(lib, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG &&
           libtiff.SetField(lib, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
}

/* JBIG can only be decoded a strip at a time, and libtiff inflates whole strips much faster. */
static size_t rows_at_once(TIFF *lib, const struct page *page)
{
    const unsigned compression = tiff_short(lib, TIFFTAG_COMPRESSION);
    const size_t strip = min_size(tiff_long(lib, TIFFTAG_ROWSPERSTRIP), page->height);
    const bool deflated =
        compression == COMPRESSION_ADOBE_DEFLATE || compression == COMPRESSION_DEFLATE;
    return compression == COMPRESSION_JBIG ||
                   (deflated && libtiff.ScanlineSize64(lib) * strip <= SMALL_STRIP)
               ? strip
               : 1;
}

static void measure_blocks(struct tiff_rows *rows, TIFF *lib)
{
    rows->tiled = libtiff.IsTiled(lib);
    if (rows->as_rgba) {
        const size_t height =
            tiff_long(lib, rows->tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
        rows->block_width = rows->page->width;
        rows->block_height = min_size(height, rows->page->height);
        rows->block_size = rows->block_width * rows->block_height * sizeof(uint32_t);
    } else if (rows->tiled) {
        rows->block_width = tiff_long(lib, TIFFTAG_TILEWIDTH);
        rows->block_height = tiff_long(lib, TIFFTAG_TILELENGTH);
        rows->block_size = libtiff.TileSize64(lib);
    } else {
        rows->block_width = rows->page->width;
        rows->block_height = rows_at_once(lib, rows->page);
        rows->by_strips =
            rows->block_height > 1 || tiff_short(lib, TIFFTAG_COMPRESSION) == COMPRESSION_JBIG;
        rows->block_size = libtiff.ScanlineSize64(lib) * rows->block_height;
    }
}

/* Whether a block is as large as its pixels need. It is not if they are subsampled. */
static bool holds_pixels(const struct tiff_rows *rows)
{
    const size_t samples = rows->block_width * (rows->pixels.planar ? 1 : rows->pixels.samples);
    return rows->block_width && rows->block_height &&
           rows->block_size / rows->block_height >= ceil_div(samples * rows->pixels.bits, 8);
}

bool tiff_rows_open(struct tiff_rows *rows, const struct tiff_file *directory)
{
    struct input *in = directory->in;
    const bool large = libtiff.GetStrileByteCount(directory->lib, 0) > LARGE_STRIP &&
                       !libtiff.IsTiled(directory->lib);
    rows->planes = rows->pixels.planar ? used_samples(&rows->pixels) : 1;
    for (struct tiff_file *file = rows->files; file < rows->files + rows->planes; file++) {
        *file = (struct tiff_file){.in = in, .source = directory->source, .shift = rows->shift};
        if (!tiff_open(file, libtiff.CurrentDirOffset(directory->lib)))
            return false;
        tiff_ask_for_rgb(file->lib);
        file->decoding = true;
        file->cut = false;
        if (large && !tiff_buffer_strips(file))
            return false;
    }
    measure_blocks(rows, rows->files->lib);
    if (!tiff_check(rows->files, holds_pixels(rows)))
        return false;
    if (rows->block_size > MAX_BLOCK_SIZE)
        return job_fail(in->job, in->name, "its tiles or strips are past the limit of 1 GiB");
    rows->across = ceil_div(rows->page->width, rows->block_width);
    rows->blocks = job_alloc(in->job, rows->across * rows->planes, sizeof *rows->blocks);
    return rows->blocks;
}

static bool read_rgba(struct tiff_rows *rows, uint8_t *block)
{
    struct tiff_file *file = rows->files;
    const size_t height = min_size(rows->block_height, rows->page->height - rows->y);
    TIFFRGBAImage image;
    char cause[1024];
    if (!libtiff.RGBAImageBegin(&image, file->lib, true, cause))
        return job_fail(file->in->job, file->in->name, "this TIFF is not supported: %s", cause);
    image.req_orientation = image.orientation; /* as stored */
    image.row_offset = (int)rows->y;
    uint32_t *pixels = (void *)block;
    const bool ok = libtiff.RGBAImageGet(&image, pixels, image.width, (uint32_t)height);
    libtiff.RGBAImageEnd(&image);
    for (size_t i = 0; ok && i < rows->block_width * height; i++)
        pixels[i] = htole32(pixels[i]); /* red is the low byte */
    return tiff_check(file, ok);
}

static bool read_block(struct tiff_rows *rows, size_t column, size_t plane, uint8_t *block)
{
    struct tiff_file *file = &rows->files[plane];
    const uint32_t x = (uint32_t)(column * rows->block_width), y = (uint32_t)rows->y;
    const uint16_t sample = (uint16_t)sample_at(&rows->pixels, plane);
    if (rows->as_rgba)
        return read_rgba(rows, block);
    if (rows->by_strips)
        return tiff_check(file, libtiff.ReadEncodedStrip(file->lib,
                                                         libtiff.ComputeStrip(file->lib, y, sample),
                                                         block, (tmsize_t)rows->block_size) >= 0);
    return tiff_check(file, rows->tiled ? libtiff.ReadTile(file->lib, block, x, y, 0, sample) >= 0
                                        : libtiff.ReadScanline(file->lib, block, y, sample) >= 0);
}

/* Each block is claimed once the one before it has been read, so a lying header costs little. */
static bool read_blocks(struct tiff_rows *rows)
{
    for (size_t i = 0; i < rows->across * rows->planes; i++) {
        uint8_t **block = &rows->blocks[i];
        if (!*block && !(*block = buffer_get(rows->files->in->job, rows->block_size)))
            return false;
        if (!read_block(rows, i / rows->planes, i % rows->planes, *block))
            return false;
    }
    return true;
}

bool tiff_rows_read(struct tiff_rows *rows, uint8_t *out)
{
    const struct page *page = rows->page;
    const size_t line = rows->y % rows->block_height;
    const size_t pixel_bytes = page_row_bytes(page) / page->width;
    if (!rows->y && rows->pixels.colour == INKS)
        rows->pixels.ink_transform =
            ink_transform(rows->files->in, rows->pixels.ink_profile, INKS_16_TO_SRGB);
    if (line == 0 && !read_blocks(rows))
        return false;
    for (size_t column = 0; column < rows->across; column++) {
        uint8_t *planes[MAX_PLANES] = {0};
        for (size_t p = 0; p < rows->planes; p++)
            planes[p] = rows->blocks[column * rows->planes + p] +
                        line * (rows->block_size / rows->block_height);
        const size_t x = column * rows->block_width;
        tiff_convert(&rows->pixels, &page->layout, planes,
                     min_size(rows->block_width, page->width - x), out + x * pixel_bytes);
    }
    rows->y++;
    return true;
}

void tiff_rows_close(struct tiff_rows *rows)
{
    for (size_t i = 0; rows->blocks && i < rows->across * rows->planes; i++)
        buffer_put(rows->files->in->job, rows->blocks[i], rows->block_size);
    for (size_t p = 0; p < rows->planes; p++)
        tiff_close(&rows->files[p]);
    *rows = (struct tiff_rows){0};
}
#endif
