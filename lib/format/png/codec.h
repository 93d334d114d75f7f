/* The PNG reader and writer. */
#ifndef FORMAT_PNG_CODEC_H
#define FORMAT_PNG_CODEC_H

#include "format/codec.h"
#include "format/format.h"

struct decoder *png_decoder(struct input *in);
struct encoder *png_encoder(pyr_job *job);

/* drawing.c: strips of text, diagrams or few colours, which zlib compresses better unfiltered. */

/* Judges by a sample of some rows, each of which starts with a filter's number. */
bool is_drawing(const struct page *page, const uint8_t *rows, size_t count);

/*
 * As deflate_segment, with a thorough search. Returns 0 unless the result is smaller than `room`.
 */
size_t deflate_thoroughly(pyr_job *job, uint8_t *data, size_t size, uint8_t *out, size_t room);

#endif
