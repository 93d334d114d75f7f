/* The checksum of a zlib stream. */
#ifndef KERNEL_CHECKSUM_H
#define KERNEL_CHECKSUM_H

#include <stdint.h>

#include "kernel/dispatch.h"

struct checksum_kernels {
    /* The Adler-32 of exactly `size` bytes (RFC 1950). */
    uint32_t (*adler32)(const uint8_t *data, size_t size);
};

KERNEL_FAMILY(checksum)

#endif
