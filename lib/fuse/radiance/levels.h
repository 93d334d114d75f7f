/* What survey.c and links.c share. A level is a sample as a share of white. */
#ifndef FUSE_RADIANCE_LEVELS_H
#define FUSE_RADIANCE_LEVELS_H

#include "fuse/radiance/radiance.h"
#include "kernel/maths.h"

#define NOISY_LEVEL 0.02F
#define CLEAN_LEVEL 0.15F
#define SHOULDER_STARTS 0.9F

#define WHITE_SHARE 0.999 /* of the pixels lie below a frame's highlights */

enum { FEWEST_PIXELS = 12 }; /* that stand for a tone */

static inline bool is_opaque(const struct small_picture *t, size_t x, size_t y)
{
    return !has_alpha(t->channels) || small_row(t, y, t->channels - 1)[x] > OPAQUE_ALPHA;
}

/* Of a pixel's colours. NaN counts as 0. */
static inline struct range range_at(const struct small_picture *t, size_t x, size_t y)
{
    struct range range = {BRIGHTEST_LIGHT, 0};
    for (size_t c = 0; c < colour_channels(t->channels); c++) {
        const float v = clamp(small_row(t, y, c)[x], 0, BRIGHTEST_LIGHT);
        range = (struct range){smaller(v, range.least), larger(v, range.greatest)};
    }
    return range;
}

/* From 0 to 1: how well a level is exposed. */
static inline float trust_in(float level)
{
    return clamp((level - NOISY_LEVEL) / (CLEAN_LEVEL - NOISY_LEVEL), 0, 1) *
           clamp((CLIPPED_LEVEL + 0.02F - level) / (CLIPPED_LEVEL + 0.02F - SHOULDER_STARTS), 0, 1);
}

/* Links the frame at a place in the order to the next. The first link also gives the black. */
void link_frames(struct bracket_survey *survey, size_t place,
                 const struct small_picture *thumbnails, bool is_scene);

#endif
