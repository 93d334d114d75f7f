/* Decides whether two views overlap. The calls work in a job of their own, on any thread. */
#ifndef STITCH_VERIFY_H
#define STITCH_VERIFY_H

#include "stitch/scene.h"

/* A quick guess from a few keypoints: 0 for views that seem unrelated, and more the likelier. */
size_t verify_quickly(pyr_job *scratch, const struct view *a, const struct view *b);

/*
 * Matches a pair's views in full; or, once there are cameras, where those expect them to overlap.
 * If they do, the pair gets points that last as long as the scene.
 */
void verify_pair(pyr_job *scratch, const struct scene *scene, struct view_pair *pair);

#endif
