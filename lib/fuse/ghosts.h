/* Finding what has moved between two exposures, and painting it out of one. */
#ifndef FUSE_GHOSTS_H
#define FUSE_GHOSTS_H

#include "graph/shelf.h"
#include "measure/tone_match.h"

/* What it takes to make a frame agree with its guide. The maps are small. */
struct ghosts {
    const struct tone_match *match;
    struct rows *masks; /* as bytes: what has moved, and what intrudes where the guide is clipped */
    struct rows *lift; /* what the frame shows beyond the re-exposed guide, where that is clipped */
};

/* Compares two results of tone_sample, which have been kept. What it finds goes on the shelf. */
struct ghosts find_ghosts(struct rows *guide, struct rows *frame, enum pyr_border border,
                          struct shelf *shelf);

/* The full-size frame, with the re-exposed guide standing in wherever something has moved. */
struct rows *without_ghosts(const struct ghosts *ghosts, struct rows *guide, struct rows *frame,
                            enum pyr_border border);

#endif
