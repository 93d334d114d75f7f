/* The features by which one view is matched. */
#ifndef STITCH_FEATURES_H
#define STITCH_FEATURES_H

#include "stitch/scene.h"

/* Fills in a view's keypoints, from the kept luma of its reduced picture. */
bool view_find_features(struct view *view, struct rows *luma, enum pyr_depth depth);

/* Which of some equal cells along a side holds a coordinate. */
static inline size_t grid_cell(double coordinate, size_t side, size_t cells)
{
    return min_size((size_t)(fmax(coordinate, 0) * (double)cells / (double)side), cells - 1);
}

#endif
