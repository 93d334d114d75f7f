/* JPEG's colours, with the very bytes that libjpeg computes, only faster. */
#ifndef KERNEL_YCBCR_H
#define KERNEL_YCBCR_H

#include <stdint.h>

#include "kernel/dispatch.h"

/* These touch `count` results exactly. */
struct ycbcr_kernels {
    /* From interleaved RGB to a plane each of Y, Cb and Cr. */
    void (*from_rgb)(uint8_t *const planes[3], const uint8_t *rgb, size_t count);
    /* The mean of each 2x2 of two rows. Ties go down and up in turn. `count` is even. */
    void (*subsample)(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t count);
};

KERNEL_FAMILY(ycbcr)

#endif
