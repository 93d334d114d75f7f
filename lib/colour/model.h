/* A colour space as arithmetic: what its tags come to, once they have been read. */
#ifndef COLOUR_MODEL_H
#define COLOUR_MODEL_H

#include "colour/codes.h"
#include "colour/curve.h"

struct colour_model {
    const struct colour_curves *curves; /* NULL if they are sRGB's */
    struct matrix to_xyz;               /* from light to XYZ under D50, where white has Y = 1 */
    bool hdr;                           /* white is far below the largest sample */
    /*
     * A profile of look-up tables, which only lcms2 can apply. The curves are then those of its
     * greys, and the matrix is sRGB's.
     */
    struct blob tables;
};

/*
 * The model of a space, or of sRGB for NULL. It needs lcms2 only for a profile. If that cannot be
 * read, gives a warning that names the file, and returns NULL.
 */
const struct colour_model *colour_model_of(pyr_job *job, const char *name,
                                           const struct colour_space *space);

/* Whether the same light has the same colour in both; and whether the same samples have. */
bool colour_primaries_match(const struct colour_model *a, const struct colour_model *b);
bool colour_models_match(const struct colour_model *a, const struct colour_model *b);

#endif
