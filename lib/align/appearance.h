/* How frames of one scene differ in exposure and in focus. */
#ifndef ALIGN_APPEARANCE_H
#define ALIGN_APPEARANCE_H

#include "align/luma.h"

enum { FOCUS_GRID = 8, FOCUS_PARTS = FOCUS_GRID * FOCUS_GRID };

/* For each part of a frame, row by row. A first frame has zeros. */
struct focus_map {
    float sharpness[FOCUS_PARTS]; /* the variance of the blur that it lacks, in samples */
    float detail[FOCUS_PARTS];    /* the contrast that it shares with the frame before */
};

struct appearance {
    double brightness; /* the mean luma */
    double cover;      /* the share that is not transparent */
    struct focus_map focus;
};

/* The map of picture B, given that of A and the motion from A to B. */
struct focus_map follow_focus(const struct focus_map *in_a, const struct luma *a,
                              const struct luma *b, const struct matrix *motion);

/* Of encoded brightness. A flash flickers, and a lens dims as it extends, by up to about a stop. */
#define ONE_EXPOSURE 1.35

static inline bool has_exposure(const struct appearance *frame, double darkest)
{
    return frame->brightness >= darkest && frame->brightness <= ONE_EXPOSURE * darkest;
}

/* Whether at least two frames, and two thirds of all, have one exposure; and which that is. */
bool find_usual_exposure(const struct appearance *frames, size_t count, double *darkest);

/* The brightness of the brightest frame over that of the darkest. */
double brightness_ratio(const struct appearance *frames, size_t count);

#endif
