/* zlib inflates what our deflate makes of any bytes. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "format/deflate/deflate.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    uint8_t *packed = malloc(deflate_segment_bound(size)), *back = malloc(size + 1);
    void *scratch = malloc(deflate_scratch_size());
    z_stream stream = {.next_in = packed, .next_out = back, .avail_out = (uInt)size + 1};
    if (!packed || !back || !scratch || inflateInit2(&stream, -MAX_WBITS) != Z_OK)
        abort();
    stream.avail_in = (uInt)deflate_segment(data, size, scratch, packed);
    if (inflate(&stream, Z_SYNC_FLUSH) != Z_OK || stream.avail_in || stream.total_out != size ||
        memcmp(back, data, size) != 0)
        abort();
    inflateEnd(&stream);
    free(packed), free(back), free(scratch);
    return 0;
}
