/* A quick test of whether two frames show one scene, and whether they need aligning. */
#ifndef ALIGN_LIKENESS_H
#define ALIGN_LIKENESS_H

#include "align/luma.h"

enum likeness {
    ALIKE,     /* or there is too little in them to tell */
    DISPLACED, /* one scene, moved by some pixels */
    UNRELATED  /* another scene, or one that is turned far */
};

/*
 * Computes what is compared, from a kept Gaussian level whose samples lie `scale` pixels apart.
 * About 100,000 samples are enough. The result needs luma_discard, even after a failure.
 */
struct luma likeness_luma(struct rows *level, double scale);

/* The pictures have one size. Their exposure and focus may differ. */
enum likeness likeness_of(const struct luma *a, const struct luma *b);

#endif
