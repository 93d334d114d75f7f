/* First estimates of the cameras, near enough for bundle adjustment to start from. */
#ifndef STITCH_CHAIN_H
#define STITCH_CHAIN_H

#include "stitch/survey.h"

/* Fills in the survey's cameras, and the lens of each one's prior. */
bool chain_cameras(struct survey *survey);

/* Whether the cameras put a pair's points at least in the right part of the picture. */
bool pair_roughly_agrees(const struct survey *survey, const struct view_pair *pair);

#endif
