/* What a result takes from its inputs. */
#ifndef BLEND_OUTPUT_TRAITS_H
#define BLEND_OUTPUT_TRAITS_H

#include "pyramid/image.h"

/* Start from a zeroed one. */
struct output_traits {
    pyr_image model; /* size, depth and metadata; no levels */
    size_t colours;
    bool alpha, warned;
    bool first_is_canvas; /* it keeps its colours even if it has no profile */
};

/* Takes the deeper depth, the richer channels and the first profile. Fails if sizes differ. */
bool output_traits_add(struct output_traits *traits, const pyr_image *image);

static inline size_t output_traits_channels(const struct output_traits *traits)
{
    return traits->colours + traits->alpha;
}

#endif
