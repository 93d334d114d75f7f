/* Normalised correlation of a small window with every place in a picture. */
#ifndef FEATURE_SCAN_H
#define FEATURE_SCAN_H

#include "graph/rows.h"

enum { SCAN_SIDE = 32, SHORTLIST = 128 };

#define FLAT_VARIANCE 1e-13 /* less than one 16-bit step in a window has */

struct box {
    size_t x, y, width, height;
};

/* Of the patch's top-left corner. */
struct place {
    size_t x, y;
    double score;
};

/* The best places so far, in order; of equals, the topmost and then the leftmost. */
struct shortlist {
    struct place place[SHORTLIST];
    size_t count;
};

/* Enters a place, unless it is there already or is not good enough. */
void shortlist_add(struct shortlist *list, struct place place);

/*
 * Tries each place where the patch lies within the picture, judging by a box of it that has sides
 * up to SCAN_SIDE. Both are kept rows. Returns false if the box is flat.
 */
bool scan(const struct rows *picture, const struct rows *patch, struct box box,
          struct shortlist *best);

#endif
