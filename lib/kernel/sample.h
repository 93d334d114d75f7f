/* Between a file's interleaved samples and planes of floats. These touch `count` pixels exactly. */
#ifndef KERNEL_SAMPLE_H
#define KERNEL_SAMPLE_H

#include <stdbool.h>
#include <stdint.h>

#include "kernel/dispatch.h"

#define BYTE_STEP (1.F / UINT16_MAX) /* the value of 1, once an unsigned byte is widened */

enum sample_type { SAMPLE_8, SAMPLE_16LE, SAMPLE_16BE, SAMPLE_FLOAT_LE, SAMPLE_FLOAT_BE };

/*
 * An integer sample is zero + unit x value, rounded and saturated. Bytes are read as the 16-bit
 * sample of the same value (x 257), so that depth makes no difference to a result.
 */
struct coding {
    enum sample_type type;
    size_t channels; /* 1 to 4 */
    float zero, unit;
};

/* A row of 1 or 3 channels: either planes, or unsigned 8-bit samples. */
struct term {
    const float *planes;
    const uint8_t *bytes;
};

struct sample_kernels {
    void (*unpack)(float *planes, size_t stride, const uint8_t *in, const struct coding *coding,
                   size_t count);
    bool (*all_finite)(const float *line, size_t count);
    void (*pack)(uint8_t *out, const float *planes, size_t stride, const struct coding *coding,
                 size_t count);
    /* The sum or difference of two terms, at least one of them bytes. The other may be `planes`. */
    void (*sum)(float *planes, size_t stride, const struct term terms[2], bool subtracts,
                size_t channels, size_t count);
    /* The mean of each 2x2 of two rows of `count` pixels, of 1 or 3 bytes. Ties go to even. */
    void (*halve)(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t channels, size_t count);
};

KERNEL_FAMILY(sample)

/* ---- The checksum of a zlib stream ---- */

struct checksum_kernels {
    /* The Adler-32 of exactly `size` bytes (RFC 1950). */
    uint32_t (*adler32)(const uint8_t *data, size_t size);
};

KERNEL_FAMILY(checksum)

#endif
