/* Primaries and whites, as chromaticities and as matrices to CIE XYZ. */
#ifndef COLOUR_PRIMARIES_H
#define COLOUR_PRIMARIES_H

#include "core/matrix.h"

#define D50_XY 0.345703, 0.358539 /* as ICC profiles have it */
#define D65_XY 0.3127, 0.3290
#define SRGB_XY 0.64, 0.33, 0.30, 0.60, 0.15, 0.06, D65_XY

struct chromaticities {
    double xy[8]; /* x and y of red, green, blue and white */
};

/* The matrix from linear RGB to XYZ, with white adapted to D50. False if they span no colours. */
bool primaries_to_xyz(const struct chromaticities *primaries, struct matrix *to_xyz);

/* The reverse. The white is given as D65, to which the primaries are adapted. */
struct chromaticities primaries_of_matrix(const struct matrix *to_xyz);

/* The matrix from X/Xn, Y/Yn and Z/Zn, for a white of this chromaticity, to linear sRGB. */
bool relative_xyz_to_srgb(double white_x, double white_y, struct matrix *to_srgb);

#endif
