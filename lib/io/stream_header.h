/* The fields of pyr(5), which say what a page of a file is a level of. */
#ifndef IO_STREAM_HEADER_H
#define IO_STREAM_HEADER_H

#include "pyramid/pyramid.h"

enum { STREAM_VERSION = 3 }; /* which is written; every earlier one is read too */

enum order { FINEST_FIRST, COARSEST_FIRST, ALONE };

struct stream_header {
    enum pyr_kind kind;
    size_t level;
    enum order order;
    struct pyr_scheme scheme;
    struct size source;
    enum pyr_depth depth;
    bool linear;
    /* With `linear`: the curve that was undone. If neither is set, it is the picture's own. */
    bool srgb_curve;
    unsigned slope_limit; /* of the picture's own: see colour/curve.h */
    enum number_format number;
    enum light light; /* of a source of floats */
};

/* The text lasts as long as the scope. */
const char *stream_header_text(const pyr_image *image, size_t level, enum order order);

/* Checks every field, and that they fit together. `name` is for messages. */
bool stream_header_parse(pyr_job *job, const char *name, const char *text,
                         struct stream_header *header);

/* Whether two headers describe one pyramid. */
bool stream_headers_match(const struct stream_header *a, const struct stream_header *b);

/* In a stream of frames, each picture has this header instead. */
struct frame_header {
    size_t frame, frames;
    enum light light; /* of floats */
    bool aligned;
};

const char *frame_header_text(pyr_job *job, struct frame_header header);

/* False if the text is NULL or another kind of header; or if it is damaged, which fails the job. */
bool frame_header_parse(pyr_job *job, const char *name, const char *text,
                        struct frame_header *header);

#endif
