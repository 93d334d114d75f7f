/* The decisions about one output, and the steps of the graph that carry them out. */
#ifndef IO_WRITE_PAGES_H
#define IO_WRITE_PAGES_H

#include <string.h>

#include "io/clipping.h"
#include "pyramid/image.h"

struct pyr_writer {
    pyr_job *job;
    const char *path;
    struct pyr_output options;
    size_t expected, written; /* frames; the first is 0 if it is unknown */
    bool labels;              /* the number is certain, and frames in Netpbm state it */
    bool full, closed;

    /* Once frames share a file: */
    const struct format *format;
    struct encoder *encoder; /* that of the first */
    size_t whole_bytes;      /* of the frames that have been sent */
};

struct write_plan {
    const pyr_image *image;
    const char *path;
    const char *picture_path;  /* the numbered name of a single picture; or NULL */
    struct pyr_output options; /* `numbered` is set only if the path is */
    const struct format *format;
    bool stream;     /* one file holds the levels, each with a stream header */
    bool drop_alpha; /* the format has none */
    enum pyr_depth type;
    enum number_format number;
    struct clipping **clipping; /* NULL unless floats are to become integers */
    struct metadata metadata;
    pyr_writer *writer;
    bool joins; /* it is one picture, in a file that further frames may follow it into */
};

static inline const char *destination_name(const struct write_plan *w)
{
    return w->path && strcmp(w->path, "-") != 0 ? w->path : "standard output";
}

static inline bool has_stream_header(const struct write_plan *w)
{
    return w->stream || (w->options.numbered && w->image->kind != PYR_PICTURE);
}

/* Decides how the writer's next image is stored, and writes it. */
bool write_image_to(pyr_writer *writer, const pyr_image *image);

/* Returns the rows that write the last page. Each page waits for the one before it. */
struct rows *chain_pages(const struct write_plan *w);

#endif
