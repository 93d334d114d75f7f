/*
 * A strip is first run through a predictor, which stores each sample as its difference from the
 * pixel on its left. That shrinks a photograph by a third or more, and costs a drawing little.
 * Deflate is then our own. LZW and PackBits are libtiff's: it is made to write a file of one strip,
 * of which only the strip is kept. With JPEG, each strip is a whole image with its own tables.
 * A tile is compressed as a page of one strip.
 */
#include "format/tiff/codec.h"

#include <endian.h>
#include <string.h>

#include "format/deflate/deflate.h"
#include "format/jpeg/codec.h"

enum {
    STRIP_BYTES = 256 * 1024,
    MCU_ROWS = 16,
    MOST_JPEG_ROWS = 4096,
    NO_PREDICTOR = 1,
    HORIZONTAL_PREDICTOR = 2,
    FLOAT_PREDICTOR = 3,
    RUN = 64 /* compilers vectorise a loop of a fixed length even at -O2 */
};

unsigned tiff_compression_code(enum pyr_compression compression)
{
    static const unsigned codes[] = {
        [PYR_COMPRESSION_AUTO] = 1,         [PYR_COMPRESSION_NONE] = 1,
        [PYR_COMPRESSION_LZW] = 5,          [PYR_COMPRESSION_DEFLATE] = 8,
        [PYR_COMPRESSION_PACKBITS] = 32773, [PYR_COMPRESSION_JPEG] = 7};
    return codes[compression];
}

unsigned tiff_predictor_code(enum pyr_compression compression, const struct page *page)
{
    if (compression != PYR_COMPRESSION_LZW && compression != PYR_COMPRESSION_DEFLATE)
        return NO_PREDICTOR;
    if (page->layout.type != PYR_DEPTH_FLOAT)
        return HORIZONTAL_PREDICTOR;
    return page->layout.number ? NO_PREDICTOR : FLOAT_PREDICTOR;
}

size_t tiff_strip_rows(const struct encoder *encoder, const struct page *page)
{
    size_t rows = ceil_div(STRIP_BYTES, page_row_bytes(page));
    if (encoder->compression == PYR_COMPRESSION_JPEG)
        rows = min_size(round_up(rows, MCU_ROWS), MOST_JPEG_ROWS);
    return min_size(rows, page->height);
}

/* At worst LZW spends 12 bits on a byte, our deflate 14, and PackBits 16 in rows of one byte. */
size_t tiff_compressed_bound(size_t size)
{
    return deflate_segment_bound(size) + KIB;
}

struct strip_plan tiff_plan_rows(const struct encoder *encoder, const struct page *page,
                                 size_t rows)
{
    if (encoder->compression == PYR_COMPRESSION_JPEG)
        return (struct strip_plan){.rows = rows, .bound = jpeg_bound(page, rows)};
    return (struct strip_plan){rows, tiff_compressed_bound(rows * page_row_bytes(page)),
                               deflate_scratch_size() + (rows + 1) * page_row_bytes(page)};
}

static inline void subtract_bytes(const uint8_t *row, size_t step, size_t size,
                                  uint8_t *restrict out)
{
    const uint8_t *left = row - step;
    for (size_t i = 0; i < size; i++)
        out[i] = (uint8_t)(row[i] - left[i]);
}

static inline void subtract_words(const uint8_t *row, size_t step, size_t size,
                                  uint8_t *restrict out)
{
    for (size_t i = 0; i < size; i += 2) {
        uint16_t sample, left;
        memcpy(&sample, row + i, 2);
        memcpy(&left, row + i - step, 2);
        sample = htole16((uint16_t)(le16toh(sample) - le16toh(left)));
        memcpy(out + i, &sample, 2);
    }
}

/* `step` is the bytes from a sample to the one that predicts it. */
static void difference_row(const uint8_t *row, size_t size, size_t step, bool words, uint8_t *out)
{
    size_t at = step;
    memcpy(out, row, step);
    for (; words && at + RUN <= size; at += RUN)
        subtract_words(row + at, step, RUN, out + at);
    for (; at + RUN <= size; at += RUN)
        subtract_bytes(row + at, step, RUN, out + at);
    (words ? subtract_words : subtract_bytes)(row + at, step, size - at, out + at);
}

/* The predictor for floats takes all the highest bytes of a row first, and the lowest last. */
static const uint8_t *split_floats(const uint8_t *row, size_t count, uint8_t *restrict out)
{
    for (size_t i = 0; i < count; i++)
        for (size_t byte = 0; byte < sizeof(float); byte++)
            out[byte * count + i] = row[(i + 1) * sizeof(float) - 1 - byte];
    return out;
}

void tiff_predict_row(const struct tiff_prediction *prediction, const uint8_t *row, size_t size,
                      uint8_t *spare, uint8_t *out)
{
    const size_t channels = prediction->channels, unit = prediction->sample_bytes;
    if (prediction->predictor == FLOAT_PREDICTOR && unit == sizeof(float))
        difference_row(split_floats(row, size / unit, spare), size, channels, false, out);
    else if (prediction->predictor == HORIZONTAL_PREDICTOR && (unit == 1 || unit == 2))
        difference_row(row, size, channels * unit, unit == 2, out);
    else
        memcpy(out, row, size);
}

size_t tiff_compress_strip(const struct encoder *encoder, const struct page *page,
                           const struct page_rows *source, struct span span, void *scratch,
                           uint8_t *out)
{
    if (encoder->compression == PYR_COMPRESSION_JPEG)
        return jpeg_encode_image(encoder, page, source, span, out);
    const bool is_plain = encoder->compression <= PYR_COMPRESSION_NONE;
    const size_t row_bytes = page_row_bytes(page), rows = span.end - span.first;
    const struct tiff_prediction prediction = {tiff_predictor_code(encoder->compression, page),
                                               page->layout.channels,
                                               layout_sample_bytes(&page->layout)};
    uint8_t *spare = (uint8_t *)scratch + deflate_scratch_size(),
            *strip = is_plain ? out : spare + row_bytes;
    for (size_t y = 0; y < rows; y++)
        tiff_predict_row(&prediction, page_row(source, span.first + y), row_bytes, spare,
                         strip + y * row_bytes);
    if (is_plain)
        return rows * row_bytes;
    if (encoder->compression == PYR_COMPRESSION_DEFLATE)
        return zlib_stream(strip, rows * row_bytes, scratch, out);
    return libtiff_encode_strip(encoder->job, tiff_compression_code(encoder->compression), strip,
                                row_bytes, rows, out, tiff_compressed_bound(rows * row_bytes));
}
