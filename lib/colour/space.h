/* What an image's samples mean as colours. A zeroed description is untagged, and counts as sRGB. */
#ifndef COLOUR_SPACE_H
#define COLOUR_SPACE_H

#include "core/bytes.h"
#include "core/job.h"

/*
 * Which light a picture holds. Display light runs from 0 to 1 through a curve, and 1 is white.
 * Scene light is linear and has no white: a lamp may be thousands of times as bright as a wall.
 */
enum light {
    LIGHT_UNSTATED = PYR_LIGHT_AUTO, /* floats that may hold either; see image_guess_light */
    LIGHT_DISPLAY = PYR_LIGHT_DISPLAY,
    LIGHT_SCENE = PYR_LIGHT_SCENE
};

/*
 * Of the tags, cICP decides; then the profile; then sRGB; then gAMA and cHRM; then EXIF.
 *
 * Scene light is `linear`. Its tags state only its primaries, so the curve that it gets in an
 * integer format, or to be looked at, is always sRGB's.
 */
struct colour_space {
    struct blob icc;
    struct blob png_chunks;  /* gAMA, cHRM, sRGB, cICP and prIm, each as length, type and data */
    bool adobe_rgb;          /* EXIF says so, and there is no other tag */
    struct blob sample_type; /* names the source's numbers, if unusual: see number_format */
    struct blob no_data;     /* the number, as text, that stands for a missing pixel */
    bool linear;             /* the samples are proportional to light: a curve has been undone */
    const struct colour_curves *undone; /* with `linear`: that curve, or NULL for sRGB's */
    enum light light;                   /* it counts only for floats: ask light_of */
    bool light_is_guessed;              /* so files of floats are not to state it */
    struct blob linear_icc; /* the profile that scene light came with, for a TIFF of floats */
};

/* Integers always hold display light. */
static inline enum light light_of(const struct colour_space *space, enum pyr_depth depth)
{
    return depth == PYR_DEPTH_FLOAT ? space->light : LIGHT_DISPLAY;
}

/* A seam in scene light hides ratios of up to this many stops. More is a lamp, not an exposure. */
#define MOST_STOPS_AT_SEAM 4.F

/* Describes scene light with the same primaries, or with sRGB's if a profile has only tables. */
void colour_space_make_scene(pyr_job *job, const char *name, struct colour_space *space);

/*
 * Sets the light of floats by their tags: a linear curve means scene light, and any other curve
 * display light. It stays unstated if they have no curve, or if lcms2 cannot read it.
 */
void colour_space_light_from_tags(pyr_job *job, struct colour_space *space);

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

/* Whether there is a tag other than bare primaries. */
bool colour_space_states_curve(const struct colour_space *space);

/* Whether two spaces have the very same tags. Others may still be equivalent. */
bool colour_space_same_tags(const struct colour_space *a, const struct colour_space *b);

/* Drops the tags. The light and the type of sample are unchanged. */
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
 * Radiance is only read. It is the name of scene light before version 3 of streams, whose pictures
 * and Gaussian levels hold it through the sRGB curve.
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

/* Whether there is a value for no data, and which. That may be NaN. */
bool no_data_of(const struct colour_space *space, double *value);

/* The depth in which such numbers are computed. */
static inline enum pyr_depth number_format_depth(enum number_format number)
{
    return number == NUMBER_INT8    ? PYR_DEPTH_8
           : number == NUMBER_INT16 ? PYR_DEPTH_16
                                    : PYR_DEPTH_FLOAT;
}

#endif
