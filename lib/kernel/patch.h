/* The sums from which the displacement between two small patches is estimated. */
#ifndef KERNEL_PATCH_H
#define KERNEL_PATCH_H

#include <stdbool.h>

#include "kernel/dispatch.h"

enum { PATCH_SIDE = 16, PATCH_AREA = PATCH_SIDE * PATCH_SIDE };

/*
 * Each patch is first brought to mean 0 and variance 1. These are then functions of a pixel, with
 * m = (a + b) / 2. Derivatives are central differences, so the outermost pixels have none.
 */
enum patch_term {
    TERM_ONE,
    TERM_MEAN,      /* m */
    TERM_SQUARE,    /* m^2 */
    TERM_LAPLACIAN, /* of m */
    TERM_DX,        /* of m */
    TERM_DY,
    TERM_DIFFERENCE, /* a - b */
    PATCH_TERMS
};

/* Sums over the inner pixels. */
struct patch_sums {
    float product[PATCH_TERMS][PATCH_TERMS]; /* of each two terms */
    float disagreement;                      /* the squared gradient of (a - b) / 2 */
    float deviation[2];                      /* the standard deviations that a and b had */
};

struct patch_kernels {
    /* Takes PATCH_AREA samples of each. Returns false if either is flat, or holds NaN. */
    bool (*sums)(struct patch_sums *sums, const float *a, const float *b);
};

KERNEL_FAMILY(patch)

#endif
