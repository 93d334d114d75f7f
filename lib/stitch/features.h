/* The features by which one view is matched. */
#ifndef STITCH_FEATURES_H
#define STITCH_FEATURES_H

#include "stitch/survey.h"

/* Fills in a view's keypoints, from the kept luma of its reduced picture. */
bool view_find_features(struct view *view, struct rows *luma, enum pyr_depth depth);

#endif
