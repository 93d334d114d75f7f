/*
 * Small pictures in memory that lie in a window of a grid, and the steps between the levels of
 * their pyramids. Unlike rows, they may lie across the join of a canvas of any width.
 */
#ifndef MOSAIC_PATCH_H
#define MOSAIC_PATCH_H

#include "core/job.h"
#include "mosaic/window.h"

/* Three colours and a weight. */
typedef float quad __attribute__((vector_size(4 * sizeof(float))));
enum { WEIGHT = 3 };
static const quad colours_only = {1, 1, 1, 0}, weight_only = {0, 0, 0, 1};

struct patch {
    struct window window;
    quad *at; /* row by row; NULL if there is no patch */
};

static inline quad *patch_row(const struct patch *patch, size_t row)
{
    return patch->at + row * patch->window.x.count;
}

/* A patch of zeros. Like the other calls that make one, it gives none if the job has failed. */
struct patch patch_new(pyr_job *job, struct window window);
void patch_free(pyr_job *job, struct patch *patch);

/* The window on the next level that holds all that REDUCE makes of this one. */
struct window window_reduced(const struct window *fine);

/* Burt's REDUCE. What lies outside the patch is zero. */
struct patch patch_reduce(pyr_job *job, const struct patch *fine);

/* Burt's EXPAND, into a window of the finer level. The sides of the grid are replicated. */
struct patch patch_expand(pyr_job *job, const struct patch *coarse, struct window fine);

/* Adds a patch, times a factor, to one that fills the grid. */
void patch_add_to(const struct patch *whole, const struct patch *part, quad factor);

#endif
