/* Runs of bytes, and the numbers in them. */
#ifndef CORE_BYTES_H
#define CORE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Bytes that belong to the scope in which they were made. Absent if the size is 0. */
struct blob {
    const uint8_t *data;
    size_t size;
};

static inline bool blob_equals(struct blob a, struct blob b)
{
    return a.size == b.size && (!a.size || !memcmp(a.data, b.data, a.size));
}

#define HOST_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* Unsigned numbers of 1 to 8 bytes, at any alignment. */
static inline uint64_t load_number(const uint8_t *bytes, size_t size, bool big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[big_endian ? i : size - 1 - i];
    return value;
}

static inline void store_number(uint8_t *bytes, size_t size, bool big_endian, uint64_t value)
{
    for (size_t i = 0; i < size; i++, value >>= 8)
        bytes[big_endian ? size - 1 - i : i] = (uint8_t)value;
}

#endif
