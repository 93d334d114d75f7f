/* What a result takes from its inputs. */
#ifndef BLEND_MIXTURE_H
#define BLEND_MIXTURE_H

#include "pyramid/image.h"

/* Start from a zeroed one. */
struct mixture {
    pyr_image model; /* size, depth and metadata; no levels */
    size_t colours;
    bool alpha, warned;
    bool first_is_canvas; /* it keeps its colours even if it has no profile */
};

/* Takes the deeper depth, the richer channels and the first profile. Fails if sizes differ. */
bool mixture_add(struct mixture *mixture, const pyr_image *image);

static inline size_t mixture_channels(const struct mixture *mixture)
{
    return mixture->colours + mixture->alpha;
}

#endif
