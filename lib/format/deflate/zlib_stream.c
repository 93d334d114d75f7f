#include "format/deflate/deflate.h"

#include <string.h>

#include "core/bytes.h"
#include "kernel/sample.h"

size_t zlib_stream(const uint8_t *data, size_t size, void *scratch, uint8_t *out)
{
    static const uint8_t header[] = {0x78, 0x5e}, final_block[] = {0x03, 0x00};
    uint8_t *end = mempcpy(out, header, sizeof header);
    end += deflate_segment(data, size, scratch, end);
    end = mempcpy(end, final_block, sizeof final_block);
    store_number(end, 4, true, checksum_kernels()->adler32(data, size));
    return (size_t)(end + 4 - out);
}
