/* Inverse search for the motion of small patches (Kroeger, Timofte, Dai and Van Gool 2016). */
#ifndef KERNEL_SEARCH_H
#define KERNEL_SEARCH_H

#include "kernel/dispatch.h"

enum { SEARCH_SIDE = 8 };

struct shift {
    float x, y;
};

/* A patch of picture A, with a sample more on each side, and the picture B that it is sought in. */
struct sought_patch {
    const void *const *a, *const *b; /* the rows of each; both have the same size */
    size_t width, height;
    size_t x, y; /* of its top left sample */
};

struct found_patch {
    struct shift shift;
    float misfit; /* its squared differences, over its squared slopes: about a distance squared */
};

struct search_kernels {
    /*
     * Takes the guess at which the patch differs least from B, once their means are taken off, and
     * improves it by a few steps of Gauss and Newton. B is bilinear; a patch that would leave
     * it is moved back inside. Guesses are finite.
     */
    struct found_patch (*search)(const struct sought_patch *patch, const struct shift *guesses,
                                 size_t count);
    /*
     * Adds w x, w y and w to three planes for each sample of the patch, where w falls as the sample
     * differs from B at that shift. Rows are `pitch` apart, and planes `stride`.
     */
    void (*vote)(float *sums, size_t pitch, size_t stride, const struct sought_patch *patch,
                 struct shift shift);
};

KERNEL_FAMILY(search)

#endif
