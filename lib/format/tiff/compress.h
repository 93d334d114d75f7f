/* Compresses the strips of a TIFF page, each by itself, so that any thread can take one. */
#ifndef FORMAT_TIFF_COMPRESS_H
#define FORMAT_TIFF_COMPRESS_H

#include "format/format.h"

/* The values of the Compression and Predictor tags for a page. */
unsigned tiff_compression_code(enum pyr_compression compression);
unsigned tiff_predictor_code(enum pyr_compression compression, const struct page *page);

/* The rows in each strip but the last, compressed or not. */
size_t tiff_strip_rows(const struct page *page);

/* The most that samples of this size can come to, in whole strips. */
size_t tiff_compressed_bound(size_t size);

/* The `plan_strips` and `compress` of an encoder whose compression is not "none". */
void tiff_plan_strips(const struct encoder *encoder, const struct page *page,
                      struct strip_plan *plan);
size_t tiff_compress_strip(const struct encoder *encoder, const struct page *page,
                           struct cursor *source, struct span span, void *scratch, uint8_t *out);

#endif
