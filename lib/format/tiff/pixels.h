/* From the many kinds of pixel that TIFF holds to grey or RGB, with straight alpha. */
#ifndef FORMAT_TIFF_PIXELS_H
#define FORMAT_TIFF_PIXELS_H

#include "colour/model.h"
#include "format/format.h"

enum { MAX_PLANES = 5 }; /* four inks and alpha; further samples are passed over */

struct tiff_pixels {
    enum {
        WHITE_IS_ZERO,
        BLACK_IS_ZERO,
        PALETTE,
        RED_GREEN_BLUE,
        INKS,
        LAB,
        LIGHTNESS,
        XYZ
    } colour;
    enum { UNSIGNED, SIGNED, FLOATING } number;
    enum { NO_ALPHA, STRAIGHT, ASSOCIATED } alpha;
    size_t bits;     /* of a sample: in the host's byte order, or packed from the high bit down */
    size_t samples;  /* of a pixel */
    size_t alpha_at; /* the sample that is alpha */
    bool planar;
    bool masked;    /* its page is to get alpha from a mask */
    uint64_t blank; /* the sample that fills a strip or tile which the file leaves out */
    const uint16_t *palette[3];
    unsigned palette_white; /* set by tiff_layout */
    struct blob ink_profile;
    struct profile_transform *ink_transform; /* or NULL, to convert inks without a profile */
    bool icc_lab;                            /* a* and b* are offset, not signed */
    struct matrix xyz_to_srgb;               /* from X/Xn, Y/Yn and Z/Zn */
};

/* How many of a pixel's samples give its colour. */
static inline size_t colour_samples(const struct tiff_pixels *pixels)
{
    return pixels->colour == INKS                                                               ? 4
           : pixels->colour == RED_GREEN_BLUE || pixels->colour == LAB || pixels->colour == XYZ ? 3
                                                                                                : 1;
}

static inline bool is_grey_or_rgb(const struct tiff_pixels *pixels)
{
    return pixels->colour == BLACK_IS_ZERO || pixels->colour == RED_GREEN_BLUE;
}

/* How many are used, with alpha; and which the n-th of those is. */
static inline size_t used_samples(const struct tiff_pixels *pixels)
{
    return colour_samples(pixels) + (pixels->alpha != NO_ALPHA);
}

static inline size_t sample_at(const struct tiff_pixels *pixels, size_t n)
{
    return n < colour_samples(pixels) ? n : pixels->alpha_at;
}

/* Whether such pixels can be converted; and if so, to what. */
bool tiff_layout(struct tiff_pixels *pixels, struct layout *layout);

/* Converts a run of pixels. If they are planar, `planes` has the colours and then the alpha. */
void tiff_convert(const struct tiff_pixels *pixels, const struct layout *layout,
                  uint8_t *const *planes, size_t count, uint8_t *out);

#endif
