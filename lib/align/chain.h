/* The chain in which frames are registered. A place is a frame's position in it. */
#ifndef ALIGN_CHAIN_H
#define ALIGN_CHAIN_H

#include "align/align.h"
#include "align/survey.h"
#include "frames/frames.h"
#include "ops/quantiles.h"

struct chain {
    const pyr_frames *frames;
    const struct pyr_align *options;
    enum purpose purpose;
    size_t area;         /* of the first level of each pyramid, at most */
    struct keyed *order; /* of the frames */
    bool *are_unlike;    /* of the selection */
    /* These have an entry for each frame. */
    struct luma *luma; /* it has no levels unless it is held */
    struct tones *tones;
    struct registration *list;
    struct appearance *appearance;
    bool *unlinked; /* it did not register with the frame before it, and is taken as unmoved */
};

static inline const struct luma *luma_at(const struct chain *chain, size_t at)
{
    return &chain->luma[chain->order[at].index];
}

/* Computes the missing pyramids of some places. */
bool load_places(const struct chain *chain, size_t first, size_t count);

bool register_link(const struct chain *chain, size_t from, size_t to, struct registration *link);

/* strays.c: frames that do not belong. Each call sets faults or fails the job, if it is false. */

bool check_blanks(const struct chain *chain);

/* The frame at a place does not match the one before it. Always false. */
bool handle_mismatch(const struct chain *chain, size_t at);

/* Leaves out the frames that are cut off from the others by a link that is missing. */
bool check_links(const struct chain *chain);

#endif
