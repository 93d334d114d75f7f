/* The motion between two pictures of one scene. */
#ifndef ALIGN_PAIR_H
#define ALIGN_PAIR_H

#include "align/luma.h"

struct registration {
    struct matrix motion; /* from full-size pixels of A to those of B */
    double score;         /* 0 to 1 */
};

/*
 * Finds the motion, as a model or (with PYR_MOTION_AUTO) as a similarity or homography. Returns
 * false if the pictures do not match, which is an ordinary answer: only job_ok tells it from a
 * failure.
 */
bool register_pair(const struct luma *a, const struct luma *b, enum pyr_motion model,
                   struct registration *result);

/*
 * Quicker, and for small turns only: how many pixels the detail has moved, less the uncertainty
 * that parallax causes. That and the score are 0 if they do not match.
 */
double pair_displacement(const struct luma *a, const struct luma *b, double *score);

#endif
