/*
 * The parts of deghosting. All is decided on thumbnails (measure/tone_match.h), and on maps whose
 * cells are CELL_HALVINGS coarser still.
 */
#ifndef FUSE_GHOSTS_GHOSTS_H
#define FUSE_GHOSTS_GHOSTS_H

#include "measure/tone_match.h"
#include "ops/ops.h"

enum { CELL_HALVINGS = 1 };

#define BLACK_LEVEL 0.04F /* below this a JPEG is mostly noise */

static inline struct size cells_of(struct size thumbnail)
{
    const size_t side = (size_t)1 << CELL_HALVINGS;
    return (struct size){ceil_div(thumbnail.width, side), ceil_div(thumbnail.height, side)};
}

/* ---- mismatch.c: what has moved between two exposures ---- */

/* Its rows are kept, and all of it belongs to the current scope. */
struct comparison {
    struct rows *guide, *frame; /* the thumbnails' colour */
    struct rows *shared;        /* 1 where both are opaque */
    enum pyr_border border;
    const struct tone_match *match;
    struct rows *moved; /* cells, from 0 to 1, with a margin; NULL if nothing has moved */
    bool is_unlike;     /* the mismatch is large all over, as between two scenes */
    bool is_plain;      /* something has moved beyond doubt */
};

/* Takes two thumbnails, which need not have been computed. */
struct comparison compare_exposures(struct rows *guide, struct rows *frame, bool guide_is_darker,
                                    enum pyr_border border);

/* A soft margin round a mask of cells. */
struct rows *dilated(struct rows *mask, enum pyr_border border);

/* ---- references.c: which frame shows each moving thing best ---- */

struct references {
    size_t main;
    struct small_picture map; /* the frame for each cell; it has no rows if that is always `main` */
};

struct candidate {
    struct rows *thumbnail;
    struct rows *moved; /* cells: between it and the next darker frame; NULL if nothing has */
};

/* The candidates are in order of exposure. `moved` has the cells in which anything moved. */
struct references choose_references(const struct small_picture *moved,
                                    const struct candidate *candidates, size_t count);

/* ---- mend.c: replacing it ---- */

/* The full-size frame, with the re-exposed guide in the cells of `moved`, which are kept. */
struct rows *mended(const struct comparison *compared, struct rows *moved, struct rows *guide,
                    struct rows *frame);

#endif
