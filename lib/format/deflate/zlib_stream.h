/* A whole zlib stream (RFC 1950), made by our deflate. */
#ifndef FORMAT_DEFLATE_ZLIB_STREAM_H
#define FORMAT_DEFLATE_ZLIB_STREAM_H

#include "format/deflate/deflate.h"

/* Takes the scratch and the room of deflate_segment, and 8 bytes more. Returns the size. */
size_t zlib_stream(const uint8_t *data, size_t size, void *scratch, uint8_t *out);

#endif
