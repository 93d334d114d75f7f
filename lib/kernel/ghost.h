/* Finding and replacing what has moved in a frame. Counts are rounded up to a multiple of
 * PLANE_BLOCK. */
#ifndef KERNEL_GHOST_H
#define KERNEL_GHOST_H

#include "kernel/fuse.h"

/* A guide counts as clipped by a share that rises from 0 to 1 between these values. */
#define CLIPPING_STARTS 0.94F
#define CLIPPING_ENDS 0.97F

struct mending {
    const float *guide;
    const float *exposed;  /* the guide, clamped to 0..1, as the frame's exposure would show it */
    const float *moved;    /* the share of the frame that is replaced */
    const float *occluded; /* the share of its own excess over `exposed` that `excess` replaces */
    const float *excess;
};

/* A row of one channel, from 0 to 1, with the least and the greatest sample round each place. */
struct neighbourhood {
    const float *here, *least, *greatest;
};

/* The weight of a mismatch that only one sample has, beside one that its neighbours share. */
#define LONE_MISMATCH 0.35F

struct ghost_kernels {
    /* Of the 3x3 samples round each. It reads one sample beyond each end of the three rows. */
    void (*extremes)(float *least, float *greatest, const float *const rows[3], size_t count);
    /*
     * Raises `mismatch` to the gap between the two ranges, or to LONE_MISMATCH times the gap
     * between either sample and the other's range. A gap from a to b is b - a - difference(mean).
     */
    void (*mismatch)(float *mismatch, const struct neighbourhood pair[2],
                     const struct curve *difference, size_t count);
    /*
     * Mixes a frame toward p + clipped(guide) x mix(clamp(frame - p), excess, occluded), where p is
     * `exposed` plus whatever the guide has beyond 0..1.
     */
    void (*mend)(float *frame, const struct mending *from, size_t count);
};

KERNEL_FAMILY(ghost)

#endif
