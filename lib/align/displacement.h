/* A quick test of whether frames need aligning. */
#ifndef ALIGN_DISPLACEMENT_H
#define ALIGN_DISPLACEMENT_H

#include "graph/rows.h"

/*
 * Whether two pictures show one scene, displaced by some pixels. It takes a kept Gaussian level of
 * each, of one size, whose samples lie `scale` pixels apart; about 100,000 samples are enough.
 * Exposure and focus may differ. Pictures that are blank or unrelated are not displaced.
 */
bool plainly_displaced(struct rows *a, struct rows *b, double scale);

#endif
