/*
 * One step between two levels of a pyramid, in its scheme. Levels hold straight alpha, and a step
 * weights colour by it. So a band is a difference of true colours even where alpha is tiny, which
 * a difference of premultiplied floats could not resolve.
 */
#ifndef PYRAMID_STEP_H
#define PYRAMID_STEP_H

#include "pyramid/scheme.h"

/* Level `level` + 1, stored, from level `level`. */
struct rows *step_down(const struct pyr_scheme *scheme, struct rows *fine, size_t level);

/* base + sign x up(coarse), at level `level` of `pyramid`. A NULL base is zero, with sign 1. */
struct rows *step_up(const pyr_image *pyramid, struct rows *coarse, size_t level, struct rows *base,
                     float sign);

/* A coarse level, rounded as step_up rounds: build bands from these. */
struct rows *step_round(const pyr_image *pyramid, struct rows *rows);

#endif
