/* First estimates of the cameras, near enough for bundle adjustment to start from. */
#ifndef STITCH_INITIAL_CAMERAS_H
#define STITCH_INITIAL_CAMERAS_H

#include "stitch/scene.h"

/* Fills in the scene's cameras, and the lens of each one's prior. */
bool find_initial_cameras(struct scene *scene);

/* Whether the cameras put a pair's points at least in the right part of the picture. */
bool pair_roughly_agrees(const struct scene *scene, const struct view_pair *pair);

#endif
