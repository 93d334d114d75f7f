/*
 * Colour spaces that are stated by numbers and not by a profile: the codes of ITU-T H.273 (CICP),
 * PNG's chunks, and chromaticities.
 */
#ifndef COLOUR_CODES_H
#define COLOUR_CODES_H

#include "colour/space.h"
#include "core/matrix.h"

#define D50_XY 0.345703, 0.358539 /* as ICC profiles have it */
#define D65_XY 0.3127, 0.3290
#define SRGB_XY 0.64, 0.33, 0.30, 0.60, 0.15, 0.06, D65_XY

struct chromaticities {
    double xy[8]; /* x and y of red, green, blue and white */
};

/* The matrix from linear RGB to XYZ, with white adapted to D50. False if they span no colours. */
bool primaries_to_xyz(const struct chromaticities *primaries, struct matrix *to_xyz);

/* The reverse, with the primaries adapted back to a white of this x and y. */
struct chromaticities primaries_of_matrix(const struct matrix *to_xyz, const double white[2]);

/* The matrix from X/Xn, Y/Yn and Z/Zn, for a white of this chromaticity, to linear sRGB. */
bool relative_xyz_to_srgb(double white_x, double white_y, struct matrix *to_srgb);

enum { CICP_BT709 = 1, CICP_UNSPECIFIED = 2, CICP_DISPLAY_P3 = 12 };
enum {
    TRANSFER_POWER = 0,
    TRANSFER_LINEAR = 8,
    TRANSFER_SRGB = 13,
    TRANSFER_PQ = 16,
    TRANSFER_HLG = 18
};

struct colour_codes {
    struct chromaticities primaries;
    unsigned transfer; /* a code of H.273, or TRANSFER_POWER */
    double gamma;      /* with that: light = sample ^ gamma */
    bool from_cicp;    /* so it overrides a profile */
    bool unknown;      /* a cICP chunk has codes that we do not know, and was passed over */
};

/* What a space's tags say, its profile aside. NULL, like an untagged space, gives sRGB. */
struct colour_codes colour_codes_of(const struct colour_space *space);

/* The data of a chunk of this type and size, or NULL. */
const uint8_t *colour_chunk(const struct colour_space *space, const char *type, size_t size);

/*
 * A chunk of our own for bare primaries, as eight big-endian floats. Unlike cHRM it holds those of
 * ACES, which lie outside the visible colours. Only streams carry it.
 */
#define PRIMARIES_CHUNK "prIm"
enum { PRIMARIES_SIZE = 8 * 4 };

/* That chunk; or no bytes, for sRGB's. It lasts as the job does, since results inherit tags. */
struct blob primaries_chunk(pyr_job *job, const struct chromaticities *primaries);

/* The CICP code of some primaries, to within the rounding of files; or 0. */
unsigned cicp_of_primaries(const struct chromaticities *primaries);

/* The name by which photographers know this RGB space, or NULL. */
const char *colour_codes_name(const struct colour_codes *codes);

static inline bool transfer_is_hdr(unsigned transfer)
{
    return transfer == TRANSFER_PQ || transfer == TRANSFER_HLG;
}

/* Up to `knee`, light = sample / slope. Then it is ((sample + offset) / (1 + offset)) ^ gamma. */
struct foot_and_power {
    float knee, slope, offset, gamma;
};

/* The parameters of any transfer but a pure power, PQ and HLG. */
struct foot_and_power transfer_parameters(unsigned transfer);

/* The light of a sample from 0 to 1. The largest sample gives 1, even in PQ and HLG. */
float transfer_light(const struct colour_codes *codes, float sample);

/* The light of diffuse white: 1, except in PQ and HLG. */
double transfer_white(unsigned transfer);

#endif
