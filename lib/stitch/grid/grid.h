/* Placing the tiles of a stage scan. Tiles are numbered as their frames are. */
#ifndef STITCH_GRID_GRID_H
#define STITCH_GRID_GRID_H

#include "stitch/scene.h"

enum grid_axis { ACROSS, DOWN, GRID_AXES };

struct stage {
    size_t columns, rows;
    struct size tile;
    bool snakes;                  /* every other row runs backwards */
    struct point step[GRID_AXES]; /* to the next column and the next row, roughly, in pixels */
};

/* The tile at a place. Swapping its number and the column gives the place of a tile. */
static inline size_t tile_at(const struct stage *stage, size_t column, size_t row)
{
    return row * stage->columns + (stage->snakes && row % 2 ? stage->columns - 1 - column : column);
}

/* Fills in whether the stage snakes, and its steps, from a sample of the tiles. */
bool find_stage_steps(const struct scene *scene, struct stage *stage);

/* What is correlated: a luma without its noise, and without the slow changes of uneven light. */
struct rows *band_passed(struct rows *luma);

struct overlap_match {
    double score;    /* the normalised correlation */
    double strength; /* how many standard deviations that lies above chance */
    double energy;   /* the lesser mean square of the two */
};

/* Of two band-passed pictures of one size, where B's corner lies at (x, y) in A. */
struct overlap_match correlate_overlap(const struct small_picture *a, const struct small_picture *b,
                                       ptrdiff_t x, ptrdiff_t y);

/* Two neighbouring tiles: B is in the next column or row. */
struct tile_link {
    size_t a, b;
    enum grid_axis axis;
    struct point shift; /* of B's corner from A's */
    struct overlap_match match;
};

/* Reads each tile once, and measures the links: two for each, to its neighbours that came before.
 */
size_t measure_links(const struct scene *scene, const struct stage *stage, struct tile_link *links);

#endif
