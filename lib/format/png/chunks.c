#include "format/png/chunks.h"

#include <zlib.h>

bool write_chunk(struct output *out, const void *type, struct blob first, struct blob second)
{
    uint8_t head[CHUNK_HEAD], tail[CHUNK_CRC];
    store_number(head, 4, true, first.size + second.size);
    memcpy(head + 4, type, 4);
    uLong crc = crc32_z(crc32_z(0, head + 4, 4), first.data, first.size);
    if (second.size)
        crc = crc32_z(crc, second.data, second.size);
    store_number(tail, sizeof tail, true, crc);
    return output_write(out, head, sizeof head) && output_write(out, first.data, first.size) &&
           output_write(out, second.data, second.size) && output_write(out, tail, sizeof tail);
}

bool write_plain_chunk(struct output *out, const void *type, const void *data, size_t size)
{
    return write_chunk(out, type, (struct blob){data, size}, (struct blob){0});
}
