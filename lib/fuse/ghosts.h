/* Finding what has moved between two exposures, and removing it from one. */
#ifndef FUSE_GHOSTS_H
#define FUSE_GHOSTS_H

#include "graph/shelf.h"
#include "measure/tone_match.h"

/* What it takes to make a frame agree with its reference. The maps are small. */
struct ghosts {
    const struct tone_match *match;
    struct rows *masks;  /* as bytes: what has moved, and the occluders of clipped parts */
    struct rows *excess; /* the frame minus the re-exposed reference, where that is clipped */
};

/* Compares two results of tone_thumbnail, which have been kept. What it finds goes on the shelf. */
struct ghosts find_ghosts(struct rows *reference, struct rows *frame, enum pyr_border border,
                          struct shelf *shelf);

/* The full-size frame, replaced by the re-exposed reference wherever something has moved. */
struct rows *without_ghosts(const struct ghosts *ghosts, struct rows *reference, struct rows *frame,
                            enum pyr_border border);

#endif
