/*
 * Writes PNG. libpng deflates on one thread, so it is not used: each strip is filtered, deflated
 * and wrapped in an IDAT chunk of its own, and the chunks together hold one zlib stream.
 */
#include <string.h>
#include <zlib.h>

#include "format/deflate/deflate.h"
#include "format/png/chunks.h"
#include "format/png/codec.h"
#include "kernel/sample.h"

enum {
    STRIP_BYTES = 512 * 1024,
    ZLIB_HEAD = 2,
    ADLER_SIZE = 4,
    FILTER_NONE = 0,
    FILTER_PAETH = 4,
    FILTER_RUN = 64
};

struct png_writer {
    struct encoder encoder;
    uLong adler; /* of the filtered rows written so far */
};

/* A filtered row starts with the number of its filter. */
static size_t filtered_size(const struct page *page, size_t rows)
{
    return rows * (1 + page_row_bytes(page));
}

static void plan_strips(const struct encoder *encoder, const struct page *page,
                        struct strip_plan *plan)
{
    (void)encoder;
    plan->rows = min_size(ceil_div(STRIP_BYTES, page_row_bytes(page)), page->height);
    const size_t size = filtered_size(page, plan->rows);
    plan->scratch = deflate_scratch_size() + 2 * size + deflate_segment_bound(size);
    plan->bound = CHUNK_HEAD + ZLIB_HEAD + deflate_segment_bound(size) + CHUNK_CRC + ADLER_SIZE;
}

static bool write_header(struct output *out, const struct page *page)
{
    static const uint8_t colour_types[] = {0, 4, 2, 6};
    uint8_t header[13] = {0};
    store_number(header, 4, true, page->width);
    store_number(header + 4, 4, true, page->height);
    header[8] = (uint8_t)(8 * sample_bytes(page->layout.type));
    header[9] = colour_types[page->layout.channels - 1];
    return output_write(out, "\x89PNG\r\n\x1a\n", 8) &&
           write_plain_chunk(out, "IHDR", header, sizeof header);
}

static bool begin(struct encoder *encoder, const struct page *page)
{
    ((struct png_writer *)encoder)->adler = 1;
    return write_header(encoder->out, page) && write_metadata_chunks(encoder, page);
}

static inline uint8_t distance(uint8_t a, uint8_t b)
{
    return (uint8_t)((a > b ? a : b) - (a > b ? b : a));
}

/*
 * Of left, above and corner, the nearest to left + above - corner. The corner can win only if it
 * lies between the others; so no step needs more than 8 bits, and a vector takes 16 at once.
 */
static inline uint8_t paeth(uint8_t left, uint8_t above, uint8_t corner)
{
    const uint8_t to_left = distance(above, corner), to_above = distance(left, corner);
    const uint8_t to_corner =
        (left < corner) != (above < corner) ? distance(to_left, to_above) : UINT8_MAX;
    const uint8_t side = to_left <= to_above ? left : above;
    const uint8_t to_side = to_left <= to_above ? to_left : to_above;
    return to_side <= to_corner ? side : corner;
}

static inline void filter_run(const uint8_t *row, const uint8_t *above, size_t step, size_t size,
                              uint8_t *restrict out)
{
    const uint8_t *left = row - step, *corner = above - step;
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)(row[i] - paeth(left[i], above[i], corner[i]));
}

/* One filter serves all rows: choosing for each would cost more than deflating does. */
static void filter_row(const struct page *page, const uint8_t *row, const uint8_t *above,
                       uint8_t *out)
{
    const size_t size = page_row_bytes(page), step = size / page->width;
    *out++ = FILTER_PAETH;
    size_t at = 0;
    for (; at < step; at++)
        out[at] = (uint8_t)(row[at] - (above ? above[at] : 0));
    for (; !above && at < size; at++)
        out[at] = (uint8_t)(row[at] - row[at - step]);
    /* Compilers vectorise a loop of a fixed length even at -O2. */
    for (; at + FILTER_RUN <= size; at += FILTER_RUN)
        filter_run(row + at, above + at, step, FILTER_RUN, out + at);
    if (at < size)
        filter_run(row + at, above + at, step, size - at, out + at);
}

/* Makes an IDAT chunk, followed by the Adler-32 of its rows for `put`. */
static size_t compress_strip(const struct encoder *encoder, const struct page *page,
                             const struct page_rows *source, struct span span, void *scratch,
                             uint8_t *out)
{
    uint8_t *filtered = (uint8_t *)scratch + deflate_scratch_size();
    const size_t size = filtered_size(page, span.end - span.first);
    uint8_t *plain = filtered + size, *spare = plain + size;
    const uint8_t *above = span.first ? page_row(source, span.first - 1) : NULL;
    for (size_t y = span.first; y < span.end; y++) {
        const uint8_t *row = page_row(source, y);
        const size_t at = filtered_size(page, y - span.first);
        filter_row(page, row, above, filtered + at);
        plain[at] = FILTER_NONE;
        memcpy(plain + at + 1, row, page_row_bytes(page));
        above = row;
    }

    const size_t head = span.first ? 0 : ZLIB_HEAD;
    memcpy(out + 4, "IDAT\x78\x5e", 4 + head);
    size_t packed = deflate_segment(filtered, size, scratch, out + CHUNK_HEAD + head);
    const size_t smaller = is_drawing(page, plain, span.end - span.first)
                               ? deflate_thoroughly(encoder->job, plain, size, spare, packed)
                               : 0;
    if (smaller) {
        memcpy(out + CHUNK_HEAD + head, spare, smaller);
        packed = smaller;
        filtered = plain;
    }
    uint8_t *tail = out + CHUNK_HEAD + head + packed;
    store_number(out, 4, true, head + packed);
    store_number(tail, CHUNK_CRC, true, crc32_z(0, out + 4, 4 + head + packed));
    store_number(tail + CHUNK_CRC, ADLER_SIZE, true, checksum_kernels()->adler32(filtered, size));
    return (size_t)(tail - out) + CHUNK_CRC + ADLER_SIZE;
}

static bool put(struct encoder *encoder, const struct page *page, struct span span,
                const uint8_t *data, size_t size)
{
    struct png_writer *png = (struct png_writer *)encoder;
    if (!job_ok(encoder->job))
        return false;
    size -= ADLER_SIZE;
    png->adler = adler32_combine(png->adler, load_number(data + size, ADLER_SIZE, true),
                                 (z_off_t)filtered_size(page, span.end - span.first));
    return output_write(encoder->out, data, size);
}

static bool end(struct encoder *encoder, const struct page *page)
{
    (void)page;
    uint8_t tail[2 + ADLER_SIZE] = {0x03, 0x00}; /* an empty final block */
    store_number(tail + 2, ADLER_SIZE, true, ((struct png_writer *)encoder)->adler);
    return write_plain_chunk(encoder->out, "IDAT", tail, sizeof tail) &&
           write_plain_chunk(encoder->out, "IEND", "", 0);
}

struct encoder *png_encoder(pyr_job *job)
{
    const struct png_writer png = {.encoder = {.job = job,
                                               .size = sizeof png,
                                               .plan_strips = plan_strips,
                                               .begin = begin,
                                               .compress = compress_strip,
                                               .put = put,
                                               .end = end}};
    return job_copy(job, &png, sizeof png);
}
