/* The tones of frames, which tell a bracket from a stack, and which frame is best exposed. */
#ifndef ALIGN_SURVEY_H
#define ALIGN_SURVEY_H

#include "align/luma.h"

enum { QUANTILES = 33 };
enum { SURVEY_AREA = 4 * COARSEST_LUMA_AREA }; /* tones come from the first level this small */

struct tones {
    float quantile[QUANTILES]; /* of the visible luma, evenly from the least to the greatest */
};

struct tones tones_of_level(const struct small_picture *level);
struct tones tones_of(const struct luma *luma);

/* The share of the picture that is darker than a value; a half for NaN. */
float tones_rank(const struct tones *tones, float value);

/* The mean luma. */
double tones_brightness(const struct tones *tones);

static inline bool is_blank(struct tones tones)
{
    return !(tones.quantile[QUANTILES - 1] > tones.quantile[0]);
}

/* Whether frames differ in brightness by more than flicker explains. */
bool is_bracket(const struct tones *frames, size_t count);

/* The best exposed frame of a bracket, or else the middle one. */
size_t best_reference(const struct tones *frames, size_t count);

/* Whether B, seen through a motion from A, plainly cannot be another exposure of A. */
bool tones_disagree(const struct luma *a, const struct luma *b, const struct matrix *motion);

/* Fills in the tones of frames `first` to the last, from a small copy of each. */
bool survey_frames(const pyr_frames *frames, size_t first, struct tones *tones);

/* Surveys all frames and chooses the best reference. Returns 0 after a failure. */
size_t default_reference(const pyr_frames *frames);

/* ---- A quick test of whether two frames show one scene, and whether they need aligning ---- */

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
