/* Transfer curves, which take a stored sample to light. Both run from 0 to about 1. */
#ifndef COLOUR_CURVE_H
#define COLOUR_CURVE_H

#include <stdint.h>

#include "core/job.h"

enum {
    CURVE_SEGMENTS = 4 * 255, /* so every 8-bit sample is a knot */
    CURVE_KNOTS = CURVE_SEGMENTS + 1,
    CURVE_BUCKETS = 32 << 8, /* 256 for each of the 32 octaves below white */
    LARGEST_SLOPE_LIMIT = 1 << 24
};

/*
 * Straight segments through evenly spaced knots, with f(-x) = -f(x). Above 1 it goes on as
 * f(1) ((x + offset) / (1 + offset)) ^ gamma if it ends like that, and else straight.
 */
struct colour_curve {
    float light[CURVE_KNOTS];              /* strictly increasing */
    uint16_t first_segment[CURVE_BUCKETS]; /* where the inverse starts its search */
    bool identity;
    float gamma, offset; /* the gamma is 0 if it goes on straight */
};

struct colour_curves {
    const struct colour_curve *channel[3]; /* equal curves are one object; grey uses the second */
    unsigned slope_limit;                  /* see colour_curves_limit; 0 if it has none */
};

/* The curve through CURVE_KNOTS values, which are first made to increase. */
const struct colour_curve *colour_curve_new(pyr_job *job, const float *light);

/*
 * The same curves, but nowhere below the line light = sample / limit. The inverse of a pure power
 * is infinitely steep at black, where it would turn the rounding of floats into visible errors.
 * They go on straight above 1, as the streams that were built with them require.
 */
const struct colour_curves *colour_curves_limit(pyr_job *job, const struct colour_curves *curves,
                                                unsigned limit);

/* Whether no 8-bit sample would change from one to the other. NULL is the sRGB curve. */
bool colour_curves_match(const struct colour_curves *a, const struct colour_curves *b);

/* Whether they are the same to the last bit. NULL is the sRGB curve. */
bool colour_curves_equal(const struct colour_curves *a, const struct colour_curves *b);

/* From samples to light, and back, in place. */
void colour_curve_undo(const struct colour_curve *curve, float *samples, size_t count);
void colour_curve_redo(const struct colour_curve *curve, float *samples, size_t count);

#endif
