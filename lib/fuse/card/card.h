/* Sorting photographs, in the order in which they were taken, into the groups that are fused. */
#ifndef FUSE_CARD_CARD_H
#define FUSE_CARD_CARD_H

#include "align/appearance.h"
#include "meta/exif.h"

/* What is remembered of each file. */
struct shot {
    bool is_bad;     /* it cannot be read; its header may have been */
    bool is_alone;   /* it holds several frames, or can be read only once */
    bool is_extreme; /* it is mostly white or black */
    struct size size;
    struct camera_settings camera;
    struct appearance appearance;
    /* Its link to the readable shots before it. */
    bool continues;     /* it shows their scene, from nearly the same place */
    double score;       /* as in struct registration */
    struct point shift; /* as a share of its long side */
};

/* The seconds between two shots, without what their exposures explain; 0 if a time is unknown. */
double pause_between(const struct shot *a, const struct shot *b);

static inline bool both_have_times(const struct shot *a, const struct shot *b)
{
    return a->camera.time != 0 && b->camera.time != 0;
}

/* The longest pause of a camera that fires by itself. It allows for a clock of whole seconds. */
#define AUTOMATIC_PAUSE 3.0

/* The greater brightness over the less. */
double brightness_step(const struct shot *a, const struct shot *b);

/* shots.c: looks at each file. A bad one does not fail the job. */
bool look_at_shots(pyr_job *job, const char *const *paths, size_t count, struct shot *shots);

#endif
