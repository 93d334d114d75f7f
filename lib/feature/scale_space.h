/*
 * The Gaussian scale space. Level s of an octave is blurred to 1.6 x 2^(s / 3) of its samples.
 * Sample i of octave o lies on pixel i 2^(o - 1): octave 0 is the picture doubled, with its even
 * samples on the pixels, so no octave is shifted against another.
 */
#ifndef FEATURE_SCALE_SPACE_H
#define FEATURE_SCALE_SPACE_H

#include <math.h>

#include "graph/rows.h"

/* Differences 1 to SCALES are searched; each needs one above and one below. */
enum { SCALES = 3, LEVELS = SCALES + 3 };
enum { MOST_OCTAVES = 21 }; /* PYR_MAX_SIDE, doubled */

struct octave {
    struct rows *level[LEVELS]; /* stored */
    double step;                /* pixels from one sample to the next */
};

/* In samples of the octave. */
static inline double level_sigma(double level)
{
    return 1.6 * exp2(level / SCALES);
}

/* What features are found in: the luma of the picture that an image stands for. Always finite. */
struct rows *scale_space_luma(const pyr_image *image);

/* Describes the octaves large enough to search, less the first `skip`. Returns how many. */
size_t scale_space_build(struct rows *grey, size_t skip, struct octave octaves[MOST_OCTAVES]);

/* A range below this share of full scale is narrow: that of 14 bits stored in 16. */
#define NARROW_RANGE 0.25F

/*
 * Computes grey rows now, and returns them stretched to span full scale if their range is narrow.
 * The result can be read by one run.
 */
struct rows *rows_stretch_if_narrow(struct rows *grey);

#endif
