/* Strips of text, diagrams or few colours, which compress better unfiltered and by zlib. */
#ifndef FORMAT_PNG_DRAWING_H
#define FORMAT_PNG_DRAWING_H

#include "format/format.h"

/* Judges by a sample of some rows, each of which starts with a filter's number. */
bool is_drawing(const struct page *page, const uint8_t *rows, size_t count);

/*
 * As deflate_segment, with a thorough search. Returns 0 unless the result is smaller than `room`.
 */
size_t deflate_thoroughly(pyr_job *job, uint8_t *data, size_t size, uint8_t *out, size_t room);

#endif
