/* Normalised cross-correlation of a small window with every position in a picture. */
#ifndef FEATURE_CORRELATE_H
#define FEATURE_CORRELATE_H

#include "graph/rows.h"

enum { LARGEST_BOX = 32, RANKING_SIZE = 128 };

#define FLAT_VARIANCE 1e-13 /* less than one 16-bit step in a window has */

struct box {
    size_t x, y, width, height;
};

/* A position of the patch's top-left corner, and its correlation there. */
struct candidate {
    size_t x, y;
    double score;
};

/* The best positions so far, in order; of equals, the topmost and then the leftmost. */
struct ranking {
    struct candidate entry[RANKING_SIZE];
    size_t count;
};

/* Enters a candidate, unless it is there already or is not good enough. */
void ranking_add(struct ranking *list, struct candidate candidate);

/*
 * Ranks each position where the patch lies within the picture, by the correlation of a box of it
 * with sides up to LARGEST_BOX. Both are kept rows. Returns false if the box is flat.
 */
bool correlate_box(const struct rows *picture, const struct rows *patch, struct box box,
                   struct ranking *best);

#endif
