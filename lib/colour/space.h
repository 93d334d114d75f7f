/* What an image's samples mean as colours. A zeroed description is untagged, and counts as sRGB. */
#ifndef COLOUR_SPACE_H
#define COLOUR_SPACE_H

#include "core/bytes.h"
#include "core/job.h"

/* Of the tags, cICP decides; then the profile; then sRGB; then gAMA and cHRM; then EXIF. */
struct colour_space {
    struct blob icc;
    struct blob png_chunks;  /* gAMA, cHRM, sRGB and cICP, each as length, type and data */
    bool adobe_rgb;          /* EXIF says so, and there is no other tag */
    struct blob sample_type; /* names the source's numbers, if unusual: see number_format */
    bool linear;             /* the samples are proportional to light: a curve has been undone */
    const struct colour_curves *undone; /* with `linear`: that curve, or NULL for sRGB's */
};

/* How one more input relates to the result that it is mixed into. */
struct colour_mix {
    size_t result_colours; /* 1 for grey and 3 for RGB; 0 before the first input */
    size_t input_colours;
    bool stays_untagged; /* a result that has no profile is not to adopt one */
};

/* Updates a result's tags for one more input, which is called `name`. */
void colour_space_choose(pyr_job *job, const char *name, struct colour_space *result,
                         const struct colour_space *input, struct colour_mix mix);

static inline bool colour_space_is_tagged(const struct colour_space *space)
{
    return space->icc.size || space->png_chunks.size || space->adobe_rgb;
}

/* Whether two spaces have the very same tags. Others may still be equivalent. */
bool colour_space_same_tags(const struct colour_space *a, const struct colour_space *b);

/* Drops the tags and the sample type. The light is unchanged. */
void colour_space_untag(struct colour_space *space);

/* Whether there is a profile for this data colour space: "GRAY", "RGB ", "CMYK" or "Lab ". */
bool profile_describes(struct blob icc, const char *signature);

/* Drops a grey profile from RGB pixels, or the reverse, with a warning that names the file. */
void colour_space_check_profile(pyr_job *job, const char *name, struct colour_space *space,
                                bool grey);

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

/*
 * Which light a picture holds. Display light lies in 0..1, where 1 is white and anything brighter
 * is clipped. Scene light has no white: a lamp may be thousands of times as bright as a wall.
 */

enum light {
    LIGHT_DISPLAY,
    LIGHT_UNSTATED, /* floats that may hold either, so they must not be clipped */
    LIGHT_SCENE
};

/* What the description of a picture says. */
enum light light_of(const struct colour_space *space, enum pyr_depth depth);

/* The same for floats whose greatest luminance is known. It is never LIGHT_UNSTATED. */
enum light light_guess(const struct colour_space *space, float brightest);

#endif
