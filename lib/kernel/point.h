/*
 * Functions of one pixel. Counts are rounded up to a multiple of PLANE_BLOCK. `out` may be an
 * input.
 */
#ifndef KERNEL_POINT_H
#define KERNEL_POINT_H

#include "kernel/dispatch.h"

typedef void unary_kernel(float *out, const float *in, float k, size_t count);
typedef void binary_kernel(float *out, const float *a, const float *b, size_t count);

struct range {
    float least, greatest; /* start them at INFINITY and -INFINITY */
};

struct point_kernels {
    unary_kernel *scale;     /* k in */
    unary_kernel *offset;    /* k + in */
    unary_kernel *threshold; /* moved toward 0 by k, and no further */
    unary_kernel *quantize;  /* the nearest multiple of k */
    unary_kernel *saturate;  /* clamped to 0..k */
    unary_kernel *exceeds;   /* 1 above k, else 0 */
    unary_kernel *log_2;     /* times k; for samples above 0 */
    unary_kernel *exp_2;     /* of k times the sample */
    unary_kernel *to_linear; /* the sRGB curve undone; k is unused */
    unary_kernel *to_srgb;

    binary_kernel *add, *subtract, *multiply, *maximum, *minimum;
    binary_kernel *divide; /* 0 unless b > 0 */
    binary_kernel *hypot;
    binary_kernel *angle; /* of the vector (a, b), in (-pi, pi] */

    /* Rec. 709 luma of three planes; exact for greys. */
    void (*luma)(float *out, const float *rgb, size_t stride, size_t count);
    /* out = a + b c */
    void (*multiply_add)(float *out, const float *a, const float *b, const float *c, size_t count);
    /* out = a where score_a > score_b, else b */
    void (*select)(float *out, const float *a, const float *b, const float *score_a,
                   const float *score_b, size_t count);
    /* Widens a range to take in exactly `count` samples. */
    void (*widen)(struct range *range, const float *in, size_t count);
};

KERNEL_FAMILY(point)

#endif
