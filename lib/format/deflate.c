#include "format/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

size_t deflate_piece_bound(size_t size)
{
    return size + size / 8 + 1024;
}

size_t deflate_piece(const uint8_t *data, size_t size, uint8_t *out)
{
    z_stream z = {.next_in = data, .avail_in = (uInt)size, .next_out = out};
    z.avail_out = (uInt)deflate_piece_bound(size);
    if (deflateInit2(&z, 6, Z_DEFLATED, -MAX_WBITS, 8, Z_RLE) != Z_OK)
        return 0;
    const int result = deflate(&z, Z_SYNC_FLUSH);
    deflateEnd(&z);
    return result == Z_OK && z.avail_out ? z.total_out : 0;
}
