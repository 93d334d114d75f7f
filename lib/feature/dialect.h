/* Tells apart two formats of keypoint file that look alike. */
#ifndef FEATURE_DIALECT_H
#define FEATURE_DIALECT_H

#include "feature/lists.h"

/* Whether keypoints that were read as COLMAP's are really Lowe's, joined into one line each. */
bool keypoints_are_lowes(const pyr_keypoints *keypoints);

#endif
