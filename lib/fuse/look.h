/* Looking at frames before they are fused: what kind of set they are, and whether they moved. */
#ifndef FUSE_LOOK_H
#define FUSE_LOOK_H

#include "align/align.h"

/* The kind of a set of frames, from their tones and their focus. */
enum pyr_fusion kind_of_frames(const struct appearance *list, size_t count);

/* Whether they are a focus stack. */
bool differ_in_focus(const struct appearance *list, size_t count);

size_t sharpest_frame(const struct appearance *list, size_t count);

struct look {
    const pyr_frames *frames; /* those that are used, lined up and of one size */
    const pyr_frames *held;   /* for frames_let_go */
    const size_t *given;      /* the number of each among the given frames; NULL if all are used */
    enum pyr_fusion kind;
    bool are_layers; /* they have been put in one box */
    bool is_warped;
    size_t reference;      /* among those that are used */
    const char *displaced; /* the name of the first that has been warped; NULL if none has */
};

static inline struct rectangle canvas_of(const struct pyr_fuse *options)
{
    return (struct rectangle){options->x, options->y, options->width, options->height};
}

static inline bool wraps_round(const struct pyr_fuse *options)
{
    return options->scheme.border == PYR_WRAP_X;
}

bool look_at_frames(struct look *look, const pyr_frames *frames, const struct pyr_fuse *options);

#endif
