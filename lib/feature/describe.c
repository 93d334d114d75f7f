/*
 * The descriptor: 4 x 4 histograms of 8 gradient directions, on a grid that is centred on the
 * keypoint and turned to its orientation, with cells 3 sigma wide. The entries are clipped at 0.2
 * of the vector's length, replaced by their square roots for RootSIFT, scaled to a length of 512,
 * and rounded to bytes.
 *
 * Entry 32 v + 8 u + k is cell u along the keypoint's direction and v across it, for gradients
 * whose angle is 45 k degrees less than that direction. This is the order of Lowe's program, which
 * COLMAP and OpenCV share.
 */
#include "feature/sift.h"
#include "kernel/maths.h"

#define LARGEST_ENTRY 0.2F /* of the length: strong edges change most with the light */
#define UNIT_LENGTH 512

enum { SIZE = PYR_DESCRIPTOR_SIZE };
_Static_assert(SIZE == CELLS * CELLS * BINS, "the kernel fills a descriptor");

/* Summed by direction first, which vectorises without a change of order. */
static float length(const float *entries)
{
    float sums[BINS] = {0}, sum = 0x1p-100F; /* never 0, so it can divide */
    for (size_t cell = 0; cell < SIZE; cell += BINS)
        for (size_t k = 0; k < BINS; k++)
            sums[k] += entries[cell + k] * entries[cell + k];
    for (size_t k = 0; k < BINS; k++)
        sum += sums[k];
    return sqrtf(sum);
}

void sift_describe(struct cursor *octave, const struct extremum *at, double angle,
                   enum pyr_norm norm, struct samples *scratch,
                   unsigned char descriptor[PYR_DESCRIPTOR_SIZE])
{
    const double cell = CELL_SIGMAS * at->sigma, cosine = cos(angle), sine = sin(angle);
    float entries[SIZE];
    sift_sample_square(scratch, octave, at, cell * (CELLS + 1) / 2, cosine, sine);
    sift_kernels()->cells(entries, scratch, (float)(cosine / cell), (float)(sine / cell));

    const float largest = LARGEST_ENTRY * length(entries);
    for (size_t i = 0; i < SIZE; i++)
        entries[i] = smaller(entries[i], largest);
    /* Distances between square roots are Hellinger's (Arandjelovic and Zisserman 2012). */
    if (norm == PYR_NORM_ROOT)
        for (size_t i = 0; i < SIZE; i++)
            entries[i] = sqrtf(entries[i]);
    const float scale = UNIT_LENGTH / length(entries);
    for (size_t i = 0; i < SIZE; i++)
        descriptor[i] = (unsigned char)smaller(entries[i] * scale + 0.5F, 255);
}
