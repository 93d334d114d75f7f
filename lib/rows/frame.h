/* Moving pixels without changing them. */
#ifndef ROWS_FRAME_H
#define ROWS_FRAME_H

#include "core/rows.h"

/* The width x height pixels from (x, y) on, taken from the border where they lie outside. */
struct rows *frame(struct rows *in, ptrdiff_t x, ptrdiff_t y, size_t width, size_t height,
                   enum pyr_border border);

/* Each pixel as a square of this side. */
struct rows *magnify(struct rows *in, size_t zoom);

/* The source's axes are reversed as these say, and then swapped. */
struct turn {
    bool reverse_x, reverse_y, swap;
};

/* The turn that makes a picture upright, given its EXIF orientation. */
struct turn orientation_turn(unsigned orientation);

/* Turns rows of bytes. */
struct rows *orient(struct rows *in, struct turn turn);

#endif
