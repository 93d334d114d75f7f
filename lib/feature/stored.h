/* Keypoints for programs that ignore EXIF's orientation, as COLMAP does. */
#ifndef FEATURE_STORED_H
#define FEATURE_STORED_H

#include "feature/lists.h"

/* A keypoint as it lies in the stored picture, before its EXIF orientation was applied. */
struct pyr_keypoint keypoint_as_stored(const pyr_keypoints *keypoints, size_t index);

#endif
