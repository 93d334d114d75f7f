/*
 * Hands libjpeg planes of Y, Cb and Cr, a row of MCUs at a time. Its own conversion would take a
 * fifth of the encoding. The edges are padded as it pads them, so the file is the same.
 */
#include <string.h>

#include "format/jpeg/context.h"
#include "kernel/ycbcr.h"

struct feed {
    size_t components, width;
    size_t mcu, padded_width;
    JSAMPARRAY planes[3];
    JSAMPARRAY full[3]; /* the same, but before chroma is subsampled */
};

static void convert_row(const struct feed *feed, size_t r, const uint8_t *row)
{
    if (feed->components == 1)
        memcpy(feed->full[0][r], row, feed->width);
    else
        ycbcr_kernels()->from_rgb(
            (uint8_t *const[]){feed->full[0][r], feed->full[1][r], feed->full[2][r]}, row,
            feed->width);
    for (size_t c = 0; c < feed->components && feed->width < feed->padded_width; c++) {
        uint8_t *end = feed->full[c][r] + feed->width;
        memset(end, end[-1], feed->padded_width - feed->width);
    }
}

/* Completes a plane of which so many rows have been converted. */
static void finish_plane(const struct feed *feed, size_t c, size_t rows)
{
    JSAMPARRAY plane = feed->planes[c], full = feed->full[c];
    const size_t step = plane == full ? 1 : 2, made = ceil_div(rows, step);
    for (size_t r = 0; step > 1 && r < made; r++)
        ycbcr_kernels()->subsample(plane[r], full[2 * r], full[min_size(2 * r + 1, rows - 1)],
                                   feed->padded_width / 2);
    for (size_t r = made; r < feed->mcu / step; r++)
        memcpy(plane[r], plane[made - 1], feed->padded_width / step);
}

static JSAMPARRAY new_plane(j_compress_ptr lib, size_t width, size_t rows)
{
    return lib->mem->alloc_sarray((j_common_ptr)lib, JPOOL_IMAGE, (JDIMENSION)width,
                                  (JDIMENSION)rows);
}

void jpeg_feed_rows(j_compress_ptr lib, const struct page_rows *source, struct span span)
{
    lib->raw_data_in = TRUE;
    jpeg_start_compress(lib, TRUE);
    struct feed feed = {.components = lib->num_components == 1 ? 1 : 3,
                        .width = lib->image_width,
                        .mcu = DCTSIZE * (size_t)lib->max_h_samp_factor};
    feed.padded_width = round_up(feed.width, feed.mcu);
    for (size_t c = 0; c < feed.components; c++) {
        feed.full[c] = new_plane(lib, feed.padded_width, feed.mcu);
        feed.planes[c] =
            c && feed.mcu > DCTSIZE ? new_plane(lib, feed.padded_width / 2, DCTSIZE) : feed.full[c];
    }
    for (size_t top = span.first; top < span.end; top += feed.mcu) {
        const size_t rows = min_size(feed.mcu, span.end - top);
        for (size_t r = 0; r < rows; r++)
            convert_row(&feed, r, page_row(source, top + r));
        for (size_t c = 0; c < feed.components; c++)
            finish_plane(&feed, c, rows);
        jpeg_write_raw_data(lib, feed.planes, (JDIMENSION)feed.mcu);
    }
    jpeg_finish_compress(lib);
}
