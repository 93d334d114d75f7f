/* The tones of frames, which tell a bracket from a stack, and which frame is best exposed. */
#ifndef ALIGN_SURVEY_H
#define ALIGN_SURVEY_H

#include "align/luma.h"

enum { QUANTILES = 33 };
enum { SURVEY_AREA = 4 * COARSEST_LUMA_AREA }; /* tones come from the first level this small */

#define BRACKET_RATIO 1.15 /* of encoded brightness: nearly half a stop */

struct tones {
    float quantile[QUANTILES]; /* of the visible luma, evenly from the least to the greatest */
    float cover;               /* the share that is visible */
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

/* Why a frame has too little to be aligned by, if it is mostly white or black; or NULL. */
const char *tones_fault(struct tones tones);

/* Whether over three quarters of it are pure white, or pure black. */
bool is_nearly_blank(struct tones tones);

/* Whether frames differ in brightness by more than flicker explains. */
bool is_bracket(const struct tones *frames, size_t count);

/* The best exposed frame of a bracket, or else the middle one. */
size_t best_reference(const struct tones *frames, size_t count);

/* Whether B, seen through a motion from A, plainly cannot be another exposure of A. */
bool tones_disagree(const struct luma *a, const struct luma *b, const struct matrix *motion);

/* Whether B, as it lies, shows enough to be plainly another exposure of A. */
bool tones_agree(const struct luma *a, const struct luma *b);

/* Fills in the tones of frames `first` to the last, from a small copy of each. */
bool survey_frames(const pyr_frames *frames, size_t first, struct tones *tones);

/* Surveys all frames and chooses the best reference. Returns 0 after a failure. */
size_t default_reference(const pyr_frames *frames);

#endif
