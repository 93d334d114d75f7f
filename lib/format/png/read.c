/*
 * Reads PNG through libpng, as 8 or 16 bits with palettes and tRNS expanded. libpng is told to
 * treat the other ancillary chunks as unknown, so it neither acts on them nor judges them.
 */
#include <png.h>
#include <string.h>

#include "core/buffer.h"
#include "format/png/chunks.h"
#include "format/png/codec.h"

/* Adam7's last pass is the odd rows, whole. Only the passes before it have to be held. */
enum { HELD_PASSES = PNG_INTERLACE_ADAM7_PASSES - 1 };

struct png_reader {
    struct decoder decoder;
    png_structp lib;
    png_infop info;
    size_t y;
    bool interlaced;
    size_t chunk_size; /* of the chunk whose head was read last */
    bool at_end;       /* no chunk but IEND can be missing from here on */
    struct chunk_reader chunks;
    struct pass {
        uint8_t *pixels;
        size_t width, size;
    } passes[HELD_PASSES];
};

static void on_error(png_structp lib, const char *message)
{
    const struct png_reader *png = png_get_error_ptr(lib);
    struct input *in = png->decoder.in;
    if (strstr(message, "memory"))
        job_out_of_memory(in->job);
    job_fail(in->job, in->name, "damaged PNG: %s", message);
    png_longjmp(lib, 1);
}

static void on_warning(png_structp lib, const char *message)
{
    /* Mere warnings tell of a bad header, a bad checksum, and a chunk that is lost. */
    if (strstr(message, "in IHDR") || strstr(message, "incorrect data check") ||
        strstr(message, "CRC error") || strstr(message, "memory"))
        on_error(lib, message);
}

/* A file that lacks only its end marker has lost nothing. */
static void on_read(png_structp lib, png_bytep data, size_t size)
{
    struct png_reader *png = png_get_io_ptr(lib);
    struct input *in = png->decoder.in;
    size_t got = spool_take(in->job, &png->chunks.held, data, size);
    got += input_read(in, data + got, size - got);
    if (png_get_io_state(lib) & PNG_IO_CHUNK_HDR) {
        png->chunk_size = load_number(data, min_size(got, 4), true);
        png->at_end = !png->chunk_size && (got < size || HOLDS(data, got, 4, "IEND"));
    }
    if (got == size)
        return;
    if (!png->at_end || !png->y || png->y < png->decoder.page.height)
        input_truncated(in);
    png_longjmp(lib, 1);
}

static int on_chunk(png_structp lib, png_unknown_chunkp chunk)
{
    struct png_reader *png = png_get_user_chunk_ptr(lib);
    read_chunk(&png->chunks, chunk->name, (struct blob){chunk->data, chunk->size});
    /* A capital first letter marks a critical chunk. Left unhandled, it is an error. */
    return chunk->name[0] >= 'a';
}

static bool read_header(struct png_reader *png)
{
    struct input *in = png->decoder.in;
    struct page *page = &png->decoder.page;
    if (setjmp(png_jmpbuf(png->lib)))
        return false;
    png_set_read_fn(png->lib, png, on_read);
    png_set_user_limits(png->lib, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_chunk_malloc_max(png->lib, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png->lib, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_read_user_chunk_fn(png->lib, png, on_chunk);
    png_read_info(png->lib, png->info);

    page->width = png_get_image_width(png->lib, png->info);
    page->height = png_get_image_height(png->lib, png->info);
    if (!job_check_size(in->job, in->name, page->width, page->height))
        return false;
    read_chunks_ahead(&png->chunks, png->chunk_size);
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
static bool hold_passes(struct png_reader *png, uint8_t *spare)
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

static void gather_row(const struct png_reader *png, uint8_t *row)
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

static void decode_rows(struct png_reader *png, uint8_t *rows, size_t count)
{
    const struct page *page = &png->decoder.page;
    if (png->interlaced && png->y == 0 && !hold_passes(png, rows))
        return;
    for (; count--; png->y++, rows += page_row_bytes(page)) {
        if (png->interlaced && png->y % 2 == 0)
            gather_row(png, rows);
        else
            png_read_row(png->lib, rows, NULL);
    }
    if (png->y == page->height)
        png_read_end(png->lib, png->info);
}

static size_t read_rows(struct decoder *decoder, uint8_t *rows, size_t count)
{
    struct png_reader *png = (struct png_reader *)decoder;
    const size_t first = png->y;
    if (!setjmp(png_jmpbuf(png->lib)))
        decode_rows(png, rows, count);
    return png->y - first;
}

static bool skip_rows(struct decoder *decoder)
{
    return input_skip(decoder->in, ((struct png_reader *)decoder)->chunks.rest);
}

static void close_png(struct decoder *decoder)
{
    struct png_reader *png = (struct png_reader *)decoder;
    png_destroy_read_struct(&png->lib, &png->info, NULL);
    spool_free(decoder->in->job, &png->chunks.held);
    for (struct pass *pass = png->passes; pass < png->passes + HELD_PASSES; pass++) {
        buffer_put(decoder->in->job, pass->pixels, pass->size);
        pass->pixels = NULL;
    }
}

struct decoder *png_decoder(struct input *in)
{
    struct png_reader *png = job_alloc(in->job, 1, sizeof *png);
    if (!png)
        return NULL;
    png->decoder =
        (struct decoder){.in = in, .read = read_rows, .skip = skip_rows, .close = close_png};
    png->chunks = (struct chunk_reader){.in = in, .page = &png->decoder.page};
    png->lib = png_create_read_struct(PNG_LIBPNG_VER_STRING, png, on_error, on_warning);
    png->info = png_create_info_struct(png->lib);
    if (png->info ? read_header(png) : job_out_of_memory(in->job))
        return &png->decoder;
    close_png(&png->decoder);
    return NULL;
}
