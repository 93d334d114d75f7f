/*
 * The kinds of number that few formats hold. They are computed as 8 bits, 16 bits or floats, and
 * their name travels with the picture, so that a TIFF that is written gets the same kind again.
 *
 * Integers span 0..1, be they signed or not. The exception is int32, which spans -1/2..1/2 for as
 * long as it keeps its name: floats near 1/2 could not tell its small values apart.
 *
 * Radiance is the floats of a scene's light, from OpenEXR or Radiance. Netpbm files hold it through
 * the sRGB curve, and its name tells the next tool in a pipe to undo that.
 */
#ifndef COLOUR_NUMBER_FORMAT_H
#define COLOUR_NUMBER_FORMAT_H

#include "colour/space.h"

enum number_format {
    NUMBER_USUAL,
    NUMBER_INT8,
    NUMBER_INT16,
    NUMBER_INT32,
    NUMBER_UINT32,
    NUMBER_DOUBLE,
    NUMBER_RADIANCE
};

const char *number_format_name(enum number_format number);
enum number_format number_format_of(const struct colour_space *space);
void number_format_set(struct colour_space *space, enum number_format number);

/* The depth in which such numbers are computed. */
static inline enum pyr_depth number_format_depth(enum number_format number)
{
    return number == NUMBER_INT8    ? PYR_DEPTH_8
           : number == NUMBER_INT16 ? PYR_DEPTH_16
                                    : PYR_DEPTH_FLOAT;
}

#endif
