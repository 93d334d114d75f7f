/* The eight turns and mirrorings of EXIF. */
#ifndef OPS_ORIENT_H
#define OPS_ORIENT_H

#include "graph/rows.h"

/* The source's axes are reversed as these say, and then swapped. */
struct turn {
    bool reverse_x, reverse_y, swap;
};

/* The turn that makes a picture upright, given its EXIF orientation. */
struct turn orientation_turn(unsigned orientation);

/* Takes a point of the turned picture, which has this size, back to the stored picture. */
void turn_back_point(struct turn turn, size_t width, size_t height, double *x, double *y);

/* Turns rows of bytes. */
struct rows *rows_orient(struct rows *in, struct turn turn);

#endif
