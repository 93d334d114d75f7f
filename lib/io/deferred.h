/*
 * A page of a file that is opened again only when its first row is needed, and closed after its
 * last. A job may then describe thousands of pictures, and hold only a few files open at a time.
 */
#ifndef IO_DEFERRED_H
#define IO_DEFERRED_H

#include "io/source.h"

struct deferred_page {
    const char *path;
    int fd;           /* a copy of a pipe, or standard input; -1 to open the path */
    size_t offset;    /* the byte at which the decoder starts */
    bool seeks;       /* from there it must go to page.bookmark */
    bool reads_on;    /* the source may go on to later pages, as a pyramid does */
    bool can_shrink;  /* its decoder has `shrink` */
    const char *name; /* for messages */
    const struct format *format;
    struct page page; /* as the decoder described it before */
    /* Its first source, whose settled metadata all later ones share. */
    const struct source *described;
};

/* Opens the page's file at its offset. */
struct input *deferred_input(pyr_job *job, const struct deferred_page *page);

/* A source for the page, which touches no file yet. The page must last as long as the job. */
struct source *deferred_source(pyr_job *job, const struct deferred_page *page);

#endif
