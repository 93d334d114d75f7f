/* The inner loop of matching descriptors. */
#ifndef KERNEL_MATCH_H
#define KERNEL_MATCH_H

#include <stdint.h>

#include "kernel/sift.h"

enum { WORDS = CELLS * CELLS * BINS / 2 }; /* a packed descriptor: two 16-bit entries a word */
enum { PANEL = 32, QUERY_GROUP = 4 };

/* Descriptors to be searched, side by side so that each has a lane. */
struct panel {
    int32_t word[WORDS][PANEL];
    int32_t square[PANEL]; /* of the length */
};

/* A descriptor and its two nearest so far, by squared distance less its own squared length. */
struct query {
    int32_t word[WORDS];
    int32_t best, second;
    size_t index; /* of the best; the first, if several tie */
};

struct match_kernels {
    /*
     * Updates the two nearest of each query from a panel, whose first descriptor is number `first`.
     * The count is a multiple of QUERY_GROUP.
     */
    void (*nearest)(struct query *queries, size_t count, const struct panel *panel, size_t first);
};

KERNEL_FAMILY(match)

#endif
