/* The size, depth, channels and metadata that a result derives from its inputs. */
#ifndef BLEND_OUTPUT_TRAITS_H
#define BLEND_OUTPUT_TRAITS_H

#include "pyramid/image.h"

/* Zero it, and then add each input. */
struct output_traits {
    pyr_image model; /* size, depth and metadata; no levels */
    size_t colours;
    bool alpha;
    bool first_is_canvas; /* it keeps its colours even if it has no profile */
    struct merge_warnings warned;
};

/* Takes the deeper depth, the richer channels and the first profile. Fails if sizes differ. */
bool output_traits_add(struct output_traits *traits, const pyr_image *image);

static inline size_t output_traits_channels(const struct output_traits *traits)
{
    return traits->colours + traits->alpha;
}

#endif
