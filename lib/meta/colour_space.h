/* What an image's samples mean as colours. A zeroed description is untagged, and counts as sRGB. */
#ifndef META_COLOUR_SPACE_H
#define META_COLOUR_SPACE_H

#include "core/bytes.h"
#include "core/job.h"

struct colour_space {
    struct blob icc;
    struct blob png_chunks; /* gAMA, cHRM, sRGB and cICP, each as length, type and data */
    bool linear;            /* the samples are proportional to light: the curve has been undone */
};

/* How one more input relates to the result that it is mixed into. */
struct colour_mix {
    size_t result_colours; /* 1 for grey and 3 for RGB; 0 before the first input */
    size_t input_colours;
    bool stays_untagged; /* a result that has no profile is not to adopt one */
};

/* Updates a result's description for one more input. Returns false if their profiles conflict. */
bool colour_space_merge(struct colour_space *result, const struct colour_space *input,
                        struct colour_mix mix);

/* Drops the profile and the PNG chunks. Whether the samples are linear is unchanged. */
void colour_space_untag(struct colour_space *space);

/* Drops a grey profile from RGB pixels, or the reverse, with a warning that names the file. */
void colour_space_check_profile(pyr_job *job, const char *name, struct colour_space *space,
                                bool grey);

#endif
