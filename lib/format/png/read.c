/*
 * Reads PNG through libpng, as 8 or 16 bits with palettes and tRNS expanded. libpng is told to
 * treat the other ancillary chunks as unknown, so it neither acts on them nor judges them.
 */
#include <png.h>
#include <string.h>
#include <zlib.h>

#include "core/buffer.h"
#include "format/png/chunks.h"
#include "format/png/codec.h"
#include "meta/exif.h"

/* Adam7's last pass is the odd rows, whole. Only the passes before it have to be held. */
enum { HELD_PASSES = PNG_INTERLACE_ADAM7_PASSES - 1 };

struct png {
    struct decoder decoder;
    png_structp lib;
    png_infop info;
    size_t y;
    bool interlaced, profiled, past_header;
    bool bad_crc; /* of the ancillary chunk just read */
    unsigned colour_bits;
    uint8_t colour_chunks[COLOUR_CHUNKS_SIZE];
    struct pass {
        uint8_t *pixels;
        size_t width, size;
    } passes[HELD_PASSES];
};

static void on_error(png_structp lib, const char *message)
{
    const struct png *png = png_get_error_ptr(lib);
    struct input *in = png->decoder.in;
    if (strstr(message, "memory"))
        job_out_of_memory(in->job);
    job_fail(in->job, in->name, "damaged PNG: %s", message);
    png_longjmp(lib, 1);
}

static void on_warning(png_structp lib, const char *message)
{
    struct png *png = png_get_error_ptr(lib);
    struct input *in = png->decoder.in;
    /* Mere warnings tell of a bad header, bad pixels or transparency, and a chunk that is lost. */
    if (strstr(message, "in IHDR") || strstr(message, "incorrect data check") ||
        strstr(message, "tRNS: CRC error") || strstr(message, "memory"))
        on_error(lib, message);
    if (strstr(message, "CRC error")) {
        job_warn(in->job, in->name, "ignoring a damaged chunk (%s)", message);
        png->bad_crc = true;
    }
}

static void on_read(png_structp lib, png_bytep data, size_t size)
{
    struct input *in = png_get_io_ptr(lib);
    if (input_read(in, data, size) < size) {
        input_truncated(in);
        png_longjmp(lib, 1);
    }
}

/* iCCP holds a name, a zero, a method and a zlib stream. The profile starts with its own size. */
static struct blob inflate_profile(struct input *in, const uint8_t *data, size_t size)
{
    const size_t skip = strnlen((const char *)data, size) + 2;
    uint8_t head[4] = {0};
    uLongf length = sizeof head;
    if (skip < size && uncompress(head, &length, data + skip, size - skip) == Z_BUF_ERROR &&
        (length = load_number(head, sizeof head, true)) <= MAX_BLOB_SIZE) {
        const size_t stated = length;
        uint8_t *profile = job_alloc(in->job, stated, 1);
        if (!profile)
            return (struct blob){0};
        /* Z_BUF_ERROR means that padding follows. */
        const int result = uncompress(profile, &length, data + skip, size - skip);
        if (stated && length == stated && (result == Z_OK || result == Z_BUF_ERROR))
            return (struct blob){profile, stated};
    }
    job_warn(in->job, in->name, "dropping its colour profile, which is damaged or too large");
    return (struct blob){0};
}

static void keep_colour_chunk(struct png *png, const png_unknown_chunk *chunk)
{
    struct blob *chunks = &png->decoder.page.metadata.colour.png_chunks;
    const unsigned bit = colour_chunk_bit(chunk->name, chunk->size);
    if (!(bit & ~png->colour_bits))
        return;
    png->colour_bits |= bit;
    uint8_t *at = png->colour_chunks + chunks->size;
    store_number(at, 4, true, chunk->size);
    memcpy(at + 4, chunk->name, 4);
    memcpy(at + CHUNK_HEAD, chunk->data, chunk->size);
    *chunks = (struct blob){png->colour_chunks, chunks->size + CHUNK_HEAD + chunk->size};
}

static bool is_chunk(const png_unknown_chunk *chunk, const char *type)
{
    return chunk->size && !memcmp(chunk->name, type, 4);
}

static struct blob exif_of_chunk(struct input *in, const png_unknown_chunk *chunk)
{
    const size_t skip = exif_prefix_size(chunk->data, chunk->size);
    return blob_copy(in, "EXIF", chunk->data + skip, chunk->size - skip);
}

static void keep_chunk(struct png *png, const png_unknown_chunk *chunk)
{
    struct input *in = png->decoder.in;
    struct page *page = &png->decoder.page;
    const size_t keyword = sizeof STREAM_HEADER_KEYWORD;
    if (is_chunk(chunk, "iCCP") && !png->profiled) {
        png->profiled = true;
        page->metadata.colour.icc = inflate_profile(in, chunk->data, chunk->size);
    } else if (is_chunk(chunk, "eXIf") && !page->metadata.exif.size) {
        page->metadata.exif = exif_of_chunk(in, chunk);
    } else if (is_chunk(chunk, "tEXt") && chunk->size > keyword &&
               !memcmp(chunk->data, STREAM_HEADER_KEYWORD, keyword)) {
        page->stream_header =
            stream_header_copy(in->job, chunk->data + keyword, chunk->size - keyword);
    } else if (is_chunk(chunk, "pHYs") && chunk->size == PAIR_CHUNK_SIZE) {
        const uint32_t x = (uint32_t)load_number(chunk->data, 4, true);
        const uint32_t y = (uint32_t)load_number(chunk->data + 4, 4, true);
        page->metadata.resolution =
            chunk->data[8]
                ? resolution_from_metres(x, y)
                : resolution_of((struct fraction){x, 1}, (struct fraction){y, 1}, NO_UNIT);
    } else if (is_chunk(chunk, "oFFs") && chunk->size == PAIR_CHUNK_SIZE && !chunk->data[8]) {
        page->metadata.position =
            (struct canvas_position){.known = true,
                                     .x = (int32_t)load_number(chunk->data, 4, true),
                                     .y = (int32_t)load_number(chunk->data + 4, 4, true)};
    } else {
        keep_colour_chunk(png, chunk);
    }
}

/* The pixels have been passed on by now, and a pipe cannot be searched ahead of them. */
static void check_late_chunk(struct png *png, const png_unknown_chunk *chunk)
{
    struct input *in = png->decoder.in;
    if (!is_chunk(chunk, "eXIf") || png->decoder.page.metadata.exif.size)
        return;
    struct blob exif = exif_of_chunk(in, chunk);
    if (exif_take_orientation(in->job, &exif) != 1)
        job_warn(in->job, in->name, "not turned upright: its EXIF comes after the pixels");
}

static int on_chunk(png_structp lib, png_unknown_chunkp chunk)
{
    struct png *png = png_get_user_chunk_ptr(lib);
    if (!png->bad_crc)
        (png->past_header ? check_late_chunk : keep_chunk)(png, chunk);
    png->bad_crc = false;
    /* A capital first letter marks a critical chunk. Left unhandled, it is an error. */
    return chunk->name[0] >= 'a';
}

static bool read_header(struct png *png)
{
    struct input *in = png->decoder.in;
    struct page *page = &png->decoder.page;
    if (setjmp(png_jmpbuf(png->lib)))
        return false;
    png_set_read_fn(png->lib, in, on_read);
    png_set_user_limits(png->lib, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png->lib, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png->lib, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_read_user_chunk_fn(png->lib, png, on_chunk);
    png_read_info(png->lib, png->info);
    png->past_header = true;

    page->width = png_get_image_width(png->lib, png->info);
    page->height = png_get_image_height(png->lib, png->info);
    if (!job_check_size(in->job, in->name, page->width, page->height))
        return false;
    png->interlaced = png_get_interlace_type(png->lib, png->info) != PNG_INTERLACE_NONE;
    png_set_expand(png->lib);
    png_read_update_info(png->lib, png->info);
    page->layout = (struct layout){
        .channels = png_get_channels(png->lib, png->info),
        .type = png_get_bit_depth(png->lib, png->info) == 16 ? PYR_DEPTH_16 : PYR_DEPTH_8,
        .big_endian = true,
    };
    return true;
}

static size_t pixel_bytes(const struct page *page)
{
    return page_row_bytes(page) / page->width;
}

/*
 * The first pass is 1/64 of the image, and each later one is about as large as all before it. So
 * memory is claimed as data arrives. libpng writes a whole row to `spare`, whatever the pass.
 */
static bool hold_passes(struct png *png, uint8_t *spare)
{
    const struct page *page = &png->decoder.page;
    for (int p = 0; p < HELD_PASSES; p++) {
        struct pass *pass = &png->passes[p];
        pass->width = (size_t)PNG_PASS_COLS((int)page->width, p);
        const size_t row_bytes = pass->width * pixel_bytes(page);
        pass->size = row_bytes * (size_t)PNG_PASS_ROWS((int)page->height, p);
        if (pass->size && !(pass->pixels = buffer_get(png->decoder.in->job, pass->size)))
            return false;
        for (size_t at = 0; at < pass->size; at += row_bytes) {
            png_read_row(png->lib, spare, NULL);
            memcpy(pass->pixels + at, spare, row_bytes);
        }
    }
    return true;
}

static void gather_row(const struct png *png, uint8_t *row)
{
    const size_t bytes = pixel_bytes(&png->decoder.page);
    for (int p = 0; p < HELD_PASSES; p++) {
        const struct pass *pass = &png->passes[p];
        if (!pass->size || !PNG_ROW_IN_INTERLACE_PASS((int)png->y, p))
            continue;
        const size_t y = png->y >> PNG_PASS_ROW_SHIFT(p);
        const uint8_t *from = pass->pixels + y * pass->width * bytes;
        for (int x = 0; x < (int)pass->width; x++, from += bytes)
            memcpy(row + (size_t)PNG_COL_FROM_PASS_COL(x, p) * bytes, from, bytes);
    }
}

static void decode_rows(struct png *png, uint8_t *rows, size_t count)
{
    const struct page *page = &png->decoder.page;
    if (png->interlaced && png->y == 0 && !hold_passes(png, rows))
        return;
    for (; count--; png->y++, rows += page_row_bytes(page)) {
        if (png->interlaced && png->y % 2 == 0)
            gather_row(png, rows);
        else
            png_read_row(png->lib, rows, NULL);
        if (png->y + 1 == page->height)
            png_read_end(png->lib, png->info);
    }
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct png *png = (struct png *)decoder;
    const size_t first = png->y;
    if (!setjmp(png_jmpbuf(png->lib)))
        decode_rows(png, rows, count);
    return png->y - first;
}

static void close_png(struct decoder *decoder)
{
    struct png *png = (struct png *)decoder;
    png_destroy_read_struct(&png->lib, &png->info, NULL);
    for (struct pass *pass = png->passes; pass < png->passes + HELD_PASSES; pass++) {
        buffer_put(decoder->in->job, pass->pixels, pass->size);
        pass->pixels = NULL;
    }
}

struct decoder *png_decoder(struct input *in)
{
    struct png *png = job_alloc(in->job, 1, sizeof *png);
    if (!png)
        return NULL;
    png->decoder = (struct decoder){.in = in, .read = read_rows, .close = close_png};
    png->lib = png_create_read_struct(PNG_LIBPNG_VER_STRING, png, on_error, on_warning);
    png->info = png_create_info_struct(png->lib);
    if (png->info ? read_header(png) : job_out_of_memory(in->job))
        return &png->decoder;
    close_png(&png->decoder);
    return NULL;
}
