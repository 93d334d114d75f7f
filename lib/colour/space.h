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
    struct blob sample_type; /* names the source's numbers, if unusual: see number_format.h */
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

#endif
