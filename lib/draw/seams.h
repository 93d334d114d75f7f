/* The seams of a mosaic, drawn over it. */
#ifndef DRAW_SEAMS_H
#define DRAW_SEAMS_H

#include <stdint.h>

#include "graph/rows.h"

/* A picture divided into regions, by square cells of 2^shift pixels. */
struct region_map {
    const uint16_t *region; /* of each cell, row by row; it must last as long as the rows */
    size_t width, height;   /* in cells */
    unsigned shift;
    uint16_t none; /* the region of empty cells */
};

/* RGB rows: the picture, over white if it has alpha, in red on the cells where two regions meet. */
struct rows *draw_seams(struct rows *picture, const struct region_map *map);

#endif
