/* A page of a file, as serial rows that write it. */
#ifndef IO_SINK_H
#define IO_SINK_H

#include "format/format.h"

struct sink {
    const struct format *format;
    struct encoder *encoder; /* its output is opened by the first page, if it has none */
    const char *path;
    struct page page;
    bool closes; /* the file ends with this page */
};

/* Encodes and writes rows of bytes, once `after` (if not NULL) has been written. */
struct rows *sink_page(const struct sink *sink, struct rows *bytes, struct rows *after);

/* Ends the file of an encoder whose last page did not. */
bool sink_close(struct encoder *encoder);

#endif
