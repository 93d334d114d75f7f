/* Loose levels: the pages of several files, and their order. */
#ifndef IO_PILE_H
#define IO_PILE_H

#include "io/source.h"

struct piece {
    const struct source *source;
    struct rows *bytes;
    struct layout layout;
    size_t arrival;
};

struct pile {
    pyr_job *job;
    struct piece piece[PYR_MAX_LEVELS];
    size_t count;
};

/* Whether a file may be levels that were joined with cat, or passed through Netpbm. */
bool may_hold_more(const struct source *source);

/* Adds a file's picture; or, if it may hold more, all of them. Returns how many. */
size_t pile_add(struct pile *pile, struct source *source);

/* The channels of the pyramid that the pieces make. */
size_t pile_channels(const struct pile *pile);

/* Puts each labelled piece at its level, which must exist. The others fill the gaps, by size. */
bool pile_arrange(struct pile *pile);

void pile_reverse(struct pile *pile);

#endif
