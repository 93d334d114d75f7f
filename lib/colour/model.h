/* A colour space as arithmetic: what its tags come to, once they have been read. */
#ifndef COLOUR_MODEL_H
#define COLOUR_MODEL_H

#include "colour/codes.h"
#include "colour/curve.h"

struct colour_model {
    const struct colour_curves *curves; /* NULL if they are sRGB's */
    struct matrix to_xyz;               /* from light to XYZ under D50, where white has Y = 1 */
    struct chromaticities primaries;    /* the same, as the file would state them */
    bool linear; /* set by a caller whose samples are light already, so the curves do not apply */
    bool hdr;    /* white is far below the largest sample */
    /*
     * A profile of look-up tables, which only lcms2 can apply. The curves are then those of its
     * greys, and the matrix is sRGB's.
     */
    struct blob tables;
    bool one_way; /* the tables lead only from its samples, as a scanner's or camera's do */
};

/*
 * The model of a space, or of sRGB for NULL. It needs lcms2 only for a profile. If the tags cannot
 * be read, the first fails the job with the cause, and the second only returns NULL.
 */
const struct colour_model *colour_model_of(pyr_job *job, const char *name,
                                           const struct colour_space *space);
const struct colour_model *colour_model_try(pyr_job *job, const struct colour_space *space);

/* Whether the same light has the same colour in both; and whether the same samples have. */
bool colour_primaries_match(const struct colour_model *a, const struct colour_model *b);
bool colour_models_match(const struct colour_model *a, const struct colour_model *b);

/* ---- ICC profiles, through lcms2, which is loaded on first use ---- */

/* Changes a model of sRGB into that of a grey or RGB profile. False leaves the job sound. */
bool profile_read(pyr_job *job, struct blob icc, struct colour_model *model);

/* Fails the job for a profile that could not be used: lcms2 is absent, or else it is damaged. */
bool profile_fail(pyr_job *job, const char *name);

/* A profile that says what some codes say; they are not PQ or HLG. Without lcms2, no bytes. */
struct blob profile_of_codes(pyr_job *job, const struct colour_codes *codes, bool grey);

/* Whether that call made a profile; and whether it did so in version 1.1.0, with a table. */
bool profile_is_ours(struct blob icc);
bool profile_is_old_table(struct blob icc);

/* What a transform takes and gives: interleaved pixels in the host's byte order. */
enum profile_use {
    TABLES_TO_LIGHT, /* three floats of the profile's RGB, to three of linear sRGB */
    LIGHT_TO_TABLES, /* the reverse */
    INKS_8_TO_SRGB,  /* four bytes of CMYK, where 0 is no ink, to three of sRGB */
    INKS_16_TO_SRGB  /* the same in uint16_t */
};

/*
 * A transform with the perceptual intent; or NULL, and the job has failed. It belongs to the
 * current scope, and threads may share it.
 */
struct profile_transform *profile_transform(pyr_job *job, const char *name, struct blob icc,
                                            enum profile_use use);
void profile_apply(struct profile_transform *transform, const void *in, void *out, size_t pixels);

#endif
