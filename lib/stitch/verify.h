/* Decides whether two views overlap. The calls work in a job of their own, on any thread. */
#ifndef STITCH_VERIFY_H
#define STITCH_VERIFY_H

#include "stitch/scene.h"

/* The number of coherent matches among a few keypoints, which is 0 for most unrelated views. */
size_t overlap_score(pyr_job *scratch, const struct view *a, const struct view *b);

/*
 * Matches a pair's views in full; or, once there are cameras, where those expect them to overlap.
 * If they do, the pair gets points that last as long as the scene.
 */
void verify_pair(pyr_job *scratch, const struct scene *scene, struct view_pair *pair);

#endif
