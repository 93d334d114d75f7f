/* A test of two pictures that needs no fine detail. */
#ifndef ALIGN_TONE_ORDER_H
#define ALIGN_TONE_ORDER_H

#include "align/luma.h"

/* Whether B, seen through a motion from A, plainly cannot be another exposure of A. */
bool tones_disagree(const struct luma *a, const struct luma *b, const struct matrix *motion);

#endif
