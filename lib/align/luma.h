/* The input of alignment: a Gaussian pyramid of a picture's luma, from a reduced size down. */
#ifndef ALIGN_LUMA_H
#define ALIGN_LUMA_H

#include "geometry/motion.h"
#include "measure/small_picture.h"

enum { MOST_LUMA_LEVELS = 12 };
enum { SMALLEST_ALIGNED_SIDE = 32 }; /* the first level is not reduced below this */
enum { COARSEST_LUMA_AREA = 2500 };  /* the last level is the first that is no larger */

struct luma {
    pyr_job *job;
    struct scope *scope;  /* which owns its graph */
    size_t width, height; /* of the full-size picture */
    struct point centre;  /* likewise */
    size_t levels;        /* 0 if there is no pyramid */
    struct reduced recipe[MOST_LUMA_LEVELS];
    struct small_picture level[MOST_LUMA_LEVELS]; /* once computed; NaN where it is transparent */
};

/* The area to which pictures of a size are reduced, at least, for aligning them. */
size_t alignment_area(struct size size);

/* Describes a frame's pyramid, from the first level that has at most `area` pixels. */
struct luma luma_of_frame(const pyr_frames *frames, size_t index, size_t area);

/* Computes some pyramids in one run, so that their files are decoded side by side. */
enum { MOST_LUMAS_AT_ONCE = 8 };
bool luma_compute(struct luma *const *lumas, size_t count);

/* Frees a pyramid, if there is one. Each that has been described needs this. */
void luma_discard(struct luma *luma);

/* The first level that has at most this area, or else the last. */
static inline const struct small_picture *luma_level_within(const struct luma *luma, size_t area)
{
    size_t l = 0;
    while (l + 1 < luma->levels && small_area(&luma->level[l]) > area)
        l++;
    return &luma->level[l];
}

#endif
