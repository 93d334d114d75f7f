/* The levels of one pyramid, gathered from the pages of several files, and put in order. */
#ifndef IO_LEVEL_SET_H
#define IO_LEVEL_SET_H

#include "io/source.h"

struct set_level {
    const struct source *source;
    struct rows *bytes;
    struct layout layout;
    size_t arrival; /* its place in the order of reading */
};

struct level_set {
    pyr_job *job;
    struct set_level member[PYR_MAX_LEVELS];
    size_t count;
    bool scheme_given; /* so that images of one size are levels, and not frames */
    bool paged;        /* they are the pages of one file */
};

/* Whether a file may be levels that were joined with cat, or passed through Netpbm. */
bool may_hold_more(const struct source *source);

/* Adds a file's picture; or, if it may hold more, all of them. Returns how many. */
size_t level_set_add(struct level_set *set, struct source *source);

/* Adds all the images of a file. */
void level_set_add_pages(struct level_set *set, struct source *source);

/* The channels of the pyramid that the levels make. */
size_t level_set_channels(const struct level_set *set);

/* Puts each member that has a header at its level, which must exist. The rest fill gaps by size. */
bool level_set_arrange(struct level_set *set);

void level_set_reverse(struct level_set *set);

/* infer_levels.c: working out what levels are, when their files have lost the stream header. */

/* Whether a file's pages are Laplacian bands and their residual. It is left at its first page. */
bool pages_are_bands(struct source *source);

/* The header that an arranged set would have as a Laplacian pyramid, by the caller's options. */
bool assume_stream_header(const struct level_set *set, const struct pyr_levels *options,
                          struct stream_header *header);

/*
 * Corrects that header's kind, and the set's order, by its pixels. Their sizes must fit the header.
 */
bool infer_kind_and_order(struct level_set *set, struct stream_header *header);

#endif
