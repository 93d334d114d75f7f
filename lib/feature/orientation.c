/*
 * Orientation assignment. The gradients around a keypoint vote in a histogram of 36 directions,
 * each with its magnitude times a Gaussian of 1.5 times the keypoint's sigma. After smoothing, each
 * peak of at least 80% of the highest gives an orientation, which a parabola through three bins
 * refines. Angles are in radians from +x toward +y, and may be slightly below 0.
 */
#include <string.h>

#include "feature/sift.h"

#define WINDOW_SIGMAS 1.5   /* of the Gaussian window, which is sampled out to 3 times that */
#define SECONDARY_PEAK 0.8F /* of the highest */

enum { SMOOTHINGS = 6 };

/* The histogram is circular: it has a copy of the far bin at each end. */
static void wrap(float *histogram)
{
    histogram[-1] = histogram[DIRECTIONS - 1];
    histogram[DIRECTIONS] = histogram[0];
}

static void smooth(float *histogram)
{
    float sums[DIRECTIONS];
    for (int pass = 0; pass < SMOOTHINGS; pass++) {
        wrap(histogram);
        for (int k = 0; k < DIRECTIONS; k++)
            sums[k] = histogram[k - 1] + histogram[k + 1] + histogram[k];
        memcpy(histogram, sums, sizeof sums);
    }
    wrap(histogram);
}

size_t sift_find_orientations(struct cursor *octave, const struct extremum *at,
                              struct samples *scratch, double angles[MOST_ORIENTATIONS])
{
    float padded[1 + DIRECTIONS + 1], *histogram = padded + 1, highest = 0;
    sift_sample_disc(scratch, octave, at, 3 * WINDOW_SIGMAS * at->sigma);
    sift_kernels()->directions(histogram, scratch, (float)(WINDOW_SIGMAS * at->sigma));
    smooth(histogram);
    for (int k = 0; k < DIRECTIONS; k++)
        highest = histogram[k] > highest ? histogram[k] : highest;

    size_t count = 0;
    for (int k = 0; k < DIRECTIONS; k++) {
        const double rise = histogram[k] - histogram[k - 1], fall = histogram[k] - histogram[k + 1];
        if (rise > 0 && fall >= 0 && histogram[k] >= SECONDARY_PEAK * highest)
            angles[count++] = (k + (rise - fall) / (rise + fall) / 2) * (2 * PI / DIRECTIONS);
    }
    return count;
}
