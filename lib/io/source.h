/* An open file, as serial rows of bytes for each of its pages. */
#ifndef IO_SOURCE_H
#define IO_SOURCE_H

#include "io/stream_header.h"
#include "ops/ops.h"

struct source {
    pyr_job *job;
    const char *name;
    const struct format *format;
    struct decoder *decoder;
    struct page first; /* its EXIF already says upright */
    struct turn turn;
    bool turned;     /* by its orientation */
    bool has_header; /* the first page has a stream header */
    struct stream_header header;
    bool taken_out;      /* another program split it from a stream; its order is now ALONE */
    bool partial;        /* it may end after its first page */
    bool ended;          /* a partial stream has ended */
    struct rows *newest; /* the last page that has been given rows */
};

/* Decoder state for one page. */
struct page_reader {
    struct source *source;
    size_t level;
    bool opens;            /* its header is still to be read, and checked against the first */
    bool closes;           /* the file is finished after it */
    _Atomic size_t absent; /* rows at its end that a partial stream lacks */
};

/* Reads the first header. */
struct source *source_open(struct input *in);

/* The same, for a decoder that has read it. */
struct source *source_of_decoder(struct decoder *decoder, const struct format *format);

/* Whether the pages are the levels of one pyramid. */
static inline bool source_is_stream(const struct source *source)
{
    return source->has_header && source->header.order != ALONE;
}

/* The next page's rows as stored. Their state is a struct page_reader. */
struct rows *source_page(struct source *source, struct size size, const struct layout *layout,
                         size_t level, bool opens, bool closes);

/* The same for the page whose header has just been read, turned upright. */
struct rows *source_current_page(struct source *source, bool closes);

/* Reads what is left, and frees the decoder. */
void source_finish(struct source *source);

/* An image with the source's name, format and metadata, and no levels yet. */
pyr_image *source_image(const struct source *source, const struct stream_header *header);

/* Samples from a level's bytes: signed, or linear, as the image's kind has them stored. */
struct rows *decode_level(const pyr_image *image, size_t level, struct rows *bytes,
                          const struct layout *layout);

/* The picture or pyramid in a source. */
const pyr_image *read_source(struct source *source);

/* A picture from a page that has been read already. */
pyr_image *source_picture(const struct source *source, struct rows *bytes);

#endif
