/* Normalised cross-correlation of a small window with every position in a picture. */
#ifndef FEATURE_CORRELATE_H
#define FEATURE_CORRELATE_H

#include "core/plane.h"
#include "graph/rows.h"

enum { LARGEST_WINDOW = 32, KEPT_POSITIONS = 128 };

#define FLAT_VARIANCE 1e-13 /* less than a single 16-bit step gives a window */

/* A position of the patch's top-left corner, and its correlation there. */
struct scored_position {
    size_t x, y;
    double score;
};

/* The best positions so far, in order; of equals, the topmost and then the leftmost. */
struct best_positions {
    struct scored_position entry[KEPT_POSITIONS];
    size_t count;
};

/* Enters a candidate, unless it is there already or is not good enough. */
void best_positions_add(struct best_positions *list, struct scored_position candidate);

/*
 * Ranks each position where the patch lies within the picture, by the correlation of a window of it
 * with sides up to LARGEST_WINDOW. Both are kept rows. Returns false if the window is flat.
 */
bool correlate_window(const struct rows *picture, const struct rows *patch, struct rectangle window,
                      struct best_positions *best);

#endif
