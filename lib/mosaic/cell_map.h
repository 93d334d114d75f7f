/*
 * The mosaic's own small pyramid: maps with a value for each cell in a window of a grid, and the
 * steps between their levels. Unlike rows, a map may lie across the join of a canvas of any width.
 * Unlike a small picture, it keeps a cell's four numbers in one vector, and is freed once used.
 */
#ifndef MOSAIC_CELL_MAP_H
#define MOSAIC_CELL_MAP_H

#include "kernel/maths.h"
#include "mosaic/grid.h"

/* A quad holds three colours and a weight. */
enum { WEIGHT = 3 };
static const quad colours_only = {1, 1, 1, 0}, weight_only = {0, 0, 0, 1};

struct cell_map {
    struct grid grid;
    struct rectangle window;
    quad *at; /* row by row; NULL if there is no map */
};

static inline quad *cell_map_row(const struct cell_map *map, size_t row)
{
    return map->at + row * map->window.width;
}

/* A map of zeros. Like the other calls that make one, it gives none if the job has failed. */
struct cell_map cell_map_new(pyr_job *job, struct grid grid, struct rectangle window);
void cell_map_free(pyr_job *job, struct cell_map *map);

/* The grid of the next level. */
struct grid grid_reduced(struct grid fine);

/* Burt's REDUCE. What lies outside the map is zero. */
struct cell_map cell_map_reduce(pyr_job *job, const struct cell_map *fine);

/* Burt's EXPAND, into the window of a finer map. The sides of the grid are replicated. */
struct cell_map cell_map_expand(pyr_job *job, const struct cell_map *coarse,
                                const struct cell_map *like);

/* Adds a map, times a factor, to one that fills the grid. */
void cell_map_add_to(const struct cell_map *whole, const struct cell_map *part, quad factor);

#endif
