#include "format/exif.h"

#include <string.h>

#include "format/codec.h"

enum { HEADER_SIZE = 8, ENTRY_SIZE = 12, TAG_ORIENTATION = 274, TYPE_SHORT = 3, TYPE_LONG = 4 };

size_t exif_prefix_size(const uint8_t *data, size_t size)
{
    const size_t prefix = sizeof EXIF_PREFIX;
    return size >= prefix && !memcmp(data, EXIF_PREFIX, prefix - 1) ? prefix : 0;
}

unsigned exif_take_orientation(pyr_job *job, struct blob *exif)
{
    const uint8_t *data = exif->data;
    if (exif->size < HEADER_SIZE || (memcmp(data, "II*\0", 4) && memcmp(data, "MM\0*", 4)))
        return 1;
    const bool big = data[0] == 'M';
    size_t at = load_number(data + 4, 4, big) + 2;
    if (at > exif->size)
        return 1;
    for (size_t n = load_number(data + at - 2, 2, big); n && at + ENTRY_SIZE <= exif->size;
         n--, at += ENTRY_SIZE) {
        const size_t type = load_number(data + at + 2, 2, big), size = type == TYPE_LONG ? 4 : 2;
        const size_t value = load_number(data + at + 8, size, big);
        if (load_number(data + at, 2, big) != TAG_ORIENTATION || value < 2 || value > 8 ||
            (type != TYPE_SHORT && type != TYPE_LONG))
            continue;
        uint8_t *copy = job_copy(job, data, exif->size);
        if (!copy)
            return 1;
        store_number(copy + at + 8, size, big, 1);
        exif->data = copy;
        return (unsigned)value;
    }
    return 1;
}
