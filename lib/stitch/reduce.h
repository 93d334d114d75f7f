/* Reduced copies of pictures, made as cheaply as their files allow. */
#ifndef STITCH_REDUCE_H
#define STITCH_REDUCE_H

#include "pyramid/output_traits.h"

/*
 * A picture at 1 / divisor of its size, rounded up, where the divisor is a power of 2. A pixel
 * stands for a square of that side. A JPEG is shrunk as it is decoded, which uses the picture up.
 * The result is in the colour space of the traits.
 */
const pyr_image *reduced_picture(const pyr_image *picture, size_t divisor,
                                 const struct output_traits *traits);

/* Reduces any rows with straight alpha in the same way. */
struct rows *rows_reduced(struct rows *in, size_t divisor);

/* Converts a coordinate of the reduced picture to one of the full-size picture, and back. */
static inline double full_coordinate(double reduced, double divisor)
{
    return (reduced + 0.5) * divisor - 0.5;
}

static inline double reduced_coordinate(double full, double divisor)
{
    return (full + 0.5) / divisor - 0.5;
}

#endif
