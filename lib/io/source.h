/* An open file, as serial rows of bytes for each of its pages. */
#ifndef IO_SOURCE_H
#define IO_SOURCE_H

#include "io/stream_header.h"
#include "ops/orient.h"

struct source {
    pyr_job *job;
    const char *name;
    const struct format *format;
    struct decoder *decoder;
    struct page first; /* its EXIF already says upright */
    struct turn turn;
    bool turned; /* by its orientation */
    bool labelled;
    struct stream_header label; /* of the first page */
    bool taken_out;             /* of a stream, by another program; the label now says ALONE */
    bool partial;               /* it may end after its first page */
    bool ended;                 /* and it has */
    struct rows *newest;
};

/* What the rows of a page know. */
struct reading {
    struct source *source;
    size_t level;
    bool opens;            /* its header is still to be read, and checked against the label */
    bool closes;           /* the file is finished after it */
    _Atomic size_t absent; /* rows at its end that a partial stream lacks */
};

/* Reads the first header. */
struct source *source_open(struct input *in);

/* Whether the pages are the levels of one pyramid. */
static inline bool source_is_stream(const struct source *source)
{
    return source->labelled && source->label.order != ALONE;
}

/* The next page's rows as stored. Their state is a struct reading. */
struct rows *source_page(struct source *source, struct size size, const struct layout *layout,
                         size_t level, bool opens, bool closes);

/* The same for the page whose header has just been read, turned upright. */
struct rows *source_current_page(struct source *source, bool closes);

/* Reads what is left, and frees the decoder. */
void source_finish(struct source *source);

/* An image with the source's name, format and metadata, and no levels yet. */
pyr_image *source_image(const struct source *source, const struct stream_header *label);

/* Samples from a level's bytes: signed, or linear, as the image's kind has them stored. */
struct rows *decode_level(const pyr_image *image, size_t level, struct rows *bytes,
                          const struct layout *layout);

/* The picture or pyramid in a source. */
const pyr_image *read_source(struct source *source);

/* A picture from a page that has been read already. */
pyr_image *source_picture(const struct source *source, struct rows *bytes);

#endif
