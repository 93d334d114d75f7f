/* Segments of a deflate stream (RFC 1951) that are made apart and can be joined end to end. */
#ifndef FORMAT_DEFLATE_DEFLATE_H
#define FORMAT_DEFLATE_DEFLATE_H

#include <stddef.h>
#include <stdint.h>

/* The room that a segment may need, and the aligned memory that making one needs. */
size_t deflate_segment_bound(size_t size);
size_t deflate_scratch_size(void);

/* Makes blocks that end on a byte, none of them final, of under 4 GiB. Returns their size. */
size_t deflate_segment(const uint8_t *data, size_t size, void *scratch, uint8_t *out);

/* zlib_stream.c: a whole zlib stream (RFC 1950), made by our deflate. */

/* Takes the scratch and the room of deflate_segment, and 8 bytes more. Returns the size. */
size_t zlib_stream(const uint8_t *data, size_t size, void *scratch, uint8_t *out);

#endif
