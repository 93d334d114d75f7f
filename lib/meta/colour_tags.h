/* Colour spaces to and from the terms that each file format has for them. */
#ifndef META_COLOUR_TAGS_H
#define META_COLOUR_TAGS_H

#include "colour/space.h"

struct ifd_source;

/* ---- For readers ---- */

/* Tags full-range RGB with the codes of CICP or nclx, unless it has a profile. */
void colour_space_from_cicp(pyr_job *job, struct colour_space *space, unsigned primaries,
                            unsigned transfer);

/*
 * Tags it with the x and y of red, green, blue and white. As display light it has the sRGB curve.
 */
void colour_space_from_chromaticities(pyr_job *job, const char *name, struct colour_space *space,
                                      const double xy[8]);

/* Notes Adobe RGB, if an untagged picture's EXIF says so in the way that cameras do. */
void colour_space_from_exif(struct colour_space *space, struct blob exif);

/* The same, for the EXIF of a TIFF's directory. */
void colour_space_from_directory(struct colour_space *space, const struct ifd_source *source,
                                 size_t ifd);

/* ---- For writers ---- */

/* The codes for a space, which are 1 and 13 for sRGB. False if codes cannot say it all. */
bool colour_space_cicp(const struct colour_space *space, unsigned *primaries, unsigned *transfer);

/* The x and y of red, green, blue and white. False if they are sRGB's, or cannot be told. */
bool colour_space_chromaticities(pyr_job *job, const struct colour_space *space, double xy[8]);

/* A copy of EXIF that says sRGB wherever it named a colour space. */
struct blob exif_as_srgb(pyr_job *job, struct blob exif);

/* What a format can say about colour. */
enum colour_tags {
    TAGS_ICC,
    TAGS_RGB_ICC, /* it writes grey as RGB, so a grey profile would not fit */
    TAGS_ICC_AND_CHUNKS,
    TAGS_ICC_OR_CICP,
    TAGS_PRIMARIES, /* of scene light */
    TAGS_NONE
};

struct colour_target {
    const char *name; /* of the file, for messages */
    enum colour_tags tags;
    enum light light; /* that the file's floats are to state, if any */
    bool grey;
    bool exif_is_enough; /* it gets the picture's EXIF whole, and its readers look there */
};

/* Restates a space in the terms of a file. False if it has none for it. */
bool colour_space_restate(pyr_job *job, struct colour_space *space,
                          const struct colour_target *target);

#endif
