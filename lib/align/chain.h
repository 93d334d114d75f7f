/* The motions of all frames of a set. */
#ifndef ALIGN_CHAIN_H
#define ALIGN_CHAIN_H

#include "align/pair.h"

/* Fills in the motion from the reference to each frame, and chooses that unless the options do. */
bool register_frames(const pyr_frames *frames, const struct pyr_align *options, size_t *reference,
                     struct registration *list);

#endif
