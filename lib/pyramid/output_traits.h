/* The size, depth, channels and metadata that a result derives from its inputs. */
#ifndef PYRAMID_OUTPUT_TRAITS_H
#define PYRAMID_OUTPUT_TRAITS_H

#include "pyramid/image.h"

/* Zero it, add each input, and then conform each input. */
struct output_traits {
    pyr_image model; /* size, depth and metadata; no levels */
    size_t colours;
    bool alpha;
    bool first_is_canvas; /* it keeps its colours even if it has no profile */
    bool positions_may_differ;
};

/* Takes the deeper depth, the richer channels and the first profile. Fails if sizes differ. */
bool output_traits_add(struct output_traits *traits, const pyr_image *image);

/* The same for inputs of any size. The model keeps the size of the first. */
bool output_traits_add_any_size(struct output_traits *traits, const pyr_image *image);

/*
 * An input in the result's colour space, and in linear light if the model is. Its kind and size
 * are unchanged. If it is so already, this is the input itself.
 */
const pyr_image *output_traits_conform(const struct output_traits *traits, const pyr_image *image);

/* The same, but never in linear light. linear_rows(&traits->model, rows) takes it there. */
const pyr_image *output_traits_conform_encoded(const struct output_traits *traits,
                                               const pyr_image *image);

static inline size_t output_traits_channels(const struct output_traits *traits)
{
    return traits->colours + traits->alpha;
}

#endif
