#include "format/format.h"

#ifdef HAVE_TIFF
#include <endian.h>
#include <stdlib.h>

#include "core/buffer.h"
#include "format/codec.h"
#include "format/tiff/rows.h"

#define LARGE_STRIP (8 * MIB)
#define SMALL_STRIP MIB
#define MAX_BLOCK_SIZE (1024 * MIB)

unsigned tiff_choose_decoding(TIFF *lib)
{
    uint16_t photometric =
        tiff_short(lib, TIFFTAG_SAMPLESPERPIXEL) < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
    libtiff.GetField(lib, TIFFTAG_PHOTOMETRIC, &photometric);
    const unsigned compression = tiff_short(lib, TIFFTAG_COMPRESSION);
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        libtiff.SetField(lib, TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    const bool to_rgb = photometric == PHOTOMETRIC_YCBCR && compression == COMPRESSION_JPEG &&
                        tiff_short(lib, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG &&
                        libtiff.SetField(lib, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    return to_rgb ? PHOTOMETRIC_RGB : photometric;
}

static bool is_deflate(unsigned compression)
{
    return compression == COMPRESSION_ADOBE_DEFLATE || compression == COMPRESSION_DEFLATE;
}

/* JBIG can only be decoded a strip at a time, and libtiff inflates whole strips much faster. */
static size_t rows_at_once(TIFF *lib, const struct page *page)
{
    const unsigned compression = tiff_short(lib, TIFFTAG_COMPRESSION);
    const size_t strip = min_size(tiff_long(lib, TIFFTAG_ROWSPERSTRIP), page->height);
    return compression == COMPRESSION_JBIG ||
                   (is_deflate(compression) && libtiff.ScanlineSize64(lib) * strip <= SMALL_STRIP)
               ? strip
               : 1;
}

struct size tiff_strile_size(const struct tiff_rows *rows)
{
    TIFF *lib = rows->files->lib;
    if (rows->tiled)
        return (struct size){tiff_long(lib, TIFFTAG_TILEWIDTH), tiff_long(lib, TIFFTAG_TILELENGTH)};
    return (struct size){rows->page->width,
                         min_size(tiff_long(lib, TIFFTAG_ROWSPERSTRIP), rows->page->height)};
}

static void measure_blocks(struct tiff_rows *rows, TIFF *lib)
{
    rows->tiled = libtiff.IsTiled(lib);
    if (rows->as_rgba) {
        const struct size strile = tiff_strile_size(rows);
        rows->block_width = strile.width;
        rows->block_height = min_size(strile.height, rows->page->height);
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

/* libtiff pads a list that is too short with zeros, which must not pass for sparse striles. */
static size_t listed_striles(const struct tiff_file *file)
{
    const size_t ifd = libtiff.CurrentDirOffset(file->lib);
    struct ifd_entry entry;
    return ifd_find(file->source, ifd, TIFFTAG_TILEOFFSETS, &entry) ||
                   ifd_find(file->source, ifd, TIFFTAG_STRIPOFFSETS, &entry)
               ? entry.count
               : 0;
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
        tiff_choose_decoding(file->lib);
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
    rows->striles = listed_striles(directory);
    rows->deflated = is_deflate(tiff_short(directory->lib, TIFFTAG_COMPRESSION));
    rows->columns = (struct span){0, rows->page->width};
    rows->across = ceil_div(rows->page->width, rows->block_width);
    /* The rows of a part are opened during a run, and may be closed after its scope has ended. */
    rows->blocks = calloc(rows->across * rows->planes, sizeof *rows->blocks);
    return rows->blocks || job_out_of_memory(in->job);
}

void tiff_rows_aim(struct tiff_rows *rows, struct rectangle part)
{
    rows->y = (size_t)part.y;
    rows->columns = (struct span){(size_t)part.x, (size_t)rectangle_right(part)};
}

/* libtiff prefers libdeflate, which may leave rows unwritten if a strile holds more than them. */
static void allow_padding(TIFF *lib)
{
    libtiff.SetField(lib, TIFFTAG_DEFLATE_SUBCODEC, DEFLATE_SUBCODEC_ZLIB);
}

static uint32_t strile_at(const struct tiff_rows *rows, TIFF *lib, size_t x, size_t sample)
{
    return rows->tiled
               ? libtiff.ComputeTile(lib, (uint32_t)x, (uint32_t)rows->y, 0, (uint16_t)sample)
               : libtiff.ComputeStrip(lib, (uint32_t)rows->y, (uint16_t)sample);
}

static bool read_rgba(struct tiff_rows *rows, size_t x, uint8_t *block)
{
    struct tiff_file *file = rows->files;
    const size_t height = min_size(rows->block_height, rows->page->height - rows->y);
    const size_t width = min_size(rows->block_width, rows->page->width - x);
    TIFFRGBAImage image;
    char cause[1024];
    const bool planar = tiff_short(file->lib, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    const size_t planes = planar ? tiff_short(file->lib, TIFFTAG_SAMPLESPERPIXEL) : 1;
    for (size_t plane = 0; rows->deflated && plane < planes; plane++)
        if (!tiff_inflated_size(file, strile_at(rows, file->lib, x, plane)))
            return false;
    if (rows->deflated)
        allow_padding(file->lib);
    if (!libtiff.RGBAImageBegin(&image, file->lib, true, cause))
        return job_fail(file->in->job, file->in->name, "this TIFF is not supported: %s", cause);
    image.req_orientation = image.orientation; /* as stored */
    image.row_offset = (int)rows->y;
    image.col_offset = (int)x;
    uint32_t *pixels = (void *)block;
    const bool ok = libtiff.RGBAImageGet(&image, pixels, (uint32_t)width, (uint32_t)height);
    libtiff.RGBAImageEnd(&image);
    /* Red is the low byte. The rows of a tile that sticks out move apart, to the block's width. */
    for (size_t y = height; ok && y--;)
        for (size_t i = width; i--;)
            pixels[y * rows->block_width + i] = htole32(pixels[y * width + i]);
    return tiff_check(file, ok);
}

/* GDAL leaves out the striles that hold no data, and lists them at offset 0 with size 0. */
static bool is_sparse(const struct tiff_rows *rows, TIFF *lib, uint32_t strile)
{
    return strile < rows->striles && !libtiff.GetStrileByteCount(lib, strile) &&
           !libtiff.GetStrileOffset(lib, strile);
}

/* Those of a sample; or 0 if samples share bytes. */
static size_t whole_bytes(const struct tiff_pixels *pixels)
{
    return pixels->bits % 8 ? 0 : pixels->bits / 8;
}

static void fill_blank(const struct tiff_rows *rows, uint8_t *block)
{
    const size_t size = whole_bytes(&rows->pixels);
    memset(block, 0, rows->block_size);
    for (size_t at = 0; size && rows->pixels.blank && at + size <= rows->block_size; at += size)
        store_number(block + at, size, HOST_BIG_ENDIAN, rows->pixels.blank);
}

static bool start_sum(const struct tiff_rows *rows, struct tiff_checksum *sum)
{
    const struct tiff_file *file = rows->files;
    const struct tiff_pixels *pixels = &rows->pixels;
    const size_t row_bytes = rows->block_size / rows->block_height;
    *sum = (struct tiff_checksum){
        .prediction = {tiff_short(file->lib, TIFFTAG_PREDICTOR),
                       pixels->planar ? 1 : pixels->samples, whole_bytes(pixels)},
        .row_bytes = row_bytes,
        .spare = buffer_get(file->in->job, 2 * row_bytes + SUMMED_TOGETHER),
        .big_endian = file->source->big_endian,
        .adler = EMPTY_ADLER};
    return sum->spare;
}

static bool starts_strile(const struct tiff_rows *rows, size_t y)
{
    return rows->tiled || y % max_size(tiff_long(rows->files->lib, TIFFTAG_ROWSPERSTRIP), 1) == 0;
}

static enum strile_state check_deflate(struct tiff_rows *rows, size_t plane, uint32_t strile,
                                       const uint8_t *block)
{
    struct tiff_file *file = &rows->files[plane];
    struct tiff_checksum *sum = &rows->sums[plane];
    const size_t left = rows->page->height - rows->y;
    if (!sum->spare && !start_sum(rows, sum))
        return STRILE_DAMAGED;
    tiff_sum_rows(sum, block,
                  rows->tiled ? rows->block_height : min_size(rows->block_height, left));
    const bool ends = rows->by_strips || left == 1 || starts_strile(rows, rows->y + 1);
    return ends ? tiff_check_sum(sum, file, strile) : STRILE_SOUND;
}

static bool decode_block(struct tiff_rows *rows, size_t plane, uint32_t strile, uint8_t *block)
{
    struct tiff_file *file = &rows->files[plane];
    const tmsize_t size = (tmsize_t)rows->block_size;
    const uint16_t sample = (uint16_t)sample_at(&rows->pixels, plane);
    return tiff_check(
        file, (rows->tiled ? libtiff.ReadEncodedTile(file->lib, strile, block, size)
               : rows->by_strips
                   ? libtiff.ReadEncodedStrip(file->lib, strile, block, size)
                   : libtiff.ReadScanline(file->lib, block, (uint32_t)rows->y, sample)) >= 0);
}

static bool read_block(struct tiff_rows *rows, size_t x, size_t plane, uint8_t *block)
{
    TIFF *lib = rows->files[plane].lib;
    if (rows->as_rgba)
        return read_rgba(rows, x, block);
    const uint32_t strile = strile_at(rows, lib, x, sample_at(&rows->pixels, plane));
    if (is_sparse(rows, lib, strile)) {
        fill_blank(rows, block);
        return true;
    }
    if (!decode_block(rows, plane, strile, block))
        return false;
    const enum strile_state state =
        rows->deflated ? check_deflate(rows, plane, strile, block) : STRILE_SOUND;
    /* libtiff uses zlib already for a strip that is read in pieces. */
    if (state != STRILE_PADDED || !starts_strile(rows, rows->y))
        return state != STRILE_DAMAGED;
    allow_padding(lib);
    return decode_block(rows, plane, strile, block);
}

/* Each block is claimed once the one before it has been read, so a lying header costs little. */
static bool read_blocks(struct tiff_rows *rows)
{
    uint8_t **block = rows->blocks;
    for (size_t x = rows->columns.first; x < rows->columns.end; x += rows->block_width)
        for (size_t plane = 0; plane < rows->planes; plane++, block++)
            if ((!*block && !(*block = buffer_get(rows->files->in->job, rows->block_size))) ||
                !read_block(rows, x, plane, *block))
                return false;
    return true;
}

bool tiff_rows_read(struct tiff_rows *rows, uint8_t *out)
{
    const struct page *page = rows->page;
    const size_t line = rows->y % rows->block_height;
    const size_t pixel_bytes = page_row_bytes(page) / page->width;
    if (!*rows->blocks && rows->pixels.colour == INKS)
        rows->pixels.ink_transform =
            ink_transform(rows->files->in, rows->pixels.ink_profile, INKS_16_TO_SRGB);
    if (line == 0 && !read_blocks(rows))
        return false;
    uint8_t *const *block = rows->blocks;
    for (size_t x = rows->columns.first; x < rows->columns.end; x += rows->block_width) {
        uint8_t *planes[MAX_PLANES] = {0};
        for (size_t p = 0; p < rows->planes; p++)
            planes[p] = *block++ + line * (rows->block_size / rows->block_height);
        tiff_convert(&rows->pixels, &page->layout, planes,
                     min_size(rows->block_width, rows->columns.end - x),
                     out + (x - rows->columns.first) * pixel_bytes);
    }
    rows->y++;
    return true;
}

void tiff_rows_close(struct tiff_rows *rows)
{
    for (size_t i = 0; rows->blocks && i < rows->across * rows->planes; i++)
        buffer_put(rows->files->in->job, rows->blocks[i], rows->block_size);
    free(rows->blocks);
    for (size_t p = 0; p < rows->planes; p++) {
        if (rows->sums[p].spare)
            buffer_put(rows->files->in->job, rows->sums[p].spare,
                       2 * rows->sums[p].row_bytes + SUMMED_TOGETHER);
        tiff_close(&rows->files[p]);
    }
    *rows = (struct tiff_rows){0};
}
#endif
