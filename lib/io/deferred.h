/*
 * A page of a file that is opened again only when its first row is needed, and closed after its
 * last. A job may then describe thousands of pictures, and hold only a few files open at a time.
 */
#ifndef IO_DEFERRED_H
#define IO_DEFERRED_H

#include "io/source.h"

struct deferred_page {
    int fd;           /* a copy of a pipe, or standard input; -1 to open the path */
    size_t offset;    /* the byte at which the decoder starts */
    const char *name; /* for messages */
    struct page page; /* as the decoder described it before */
    /* Its first source, whose settled metadata all later ones share. */
    struct source *described;
};

/* A source for the page, which touches no file yet. The page must outlast it. */
struct source *deferred_source(pyr_job *job, const struct deferred_page *page);

#endif
