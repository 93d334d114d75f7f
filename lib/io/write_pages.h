/* The decisions about one output, and the steps of the graph that carry them out. */
#ifndef IO_WRITE_PAGES_H
#define IO_WRITE_PAGES_H

#include <string.h>

#include "io/clipping.h"
#include "io/write.h"

struct writer {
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
    struct page_series *series; /* or NULL */
};

static inline const char *destination_name(const struct writer *w)
{
    return w->path && strcmp(w->path, "-") != 0 ? w->path : "standard output";
}

static inline bool has_stream_header(const struct writer *w)
{
    return w->stream || (w->options.numbered && w->image->kind != PYR_PICTURE);
}

/* Returns the rows that write the last page. Each page waits for the one before it. */
struct rows *chain_pages(const struct writer *w);

#endif
