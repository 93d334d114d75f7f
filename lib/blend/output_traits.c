#include "blend/output_traits.h"

#include <string.h>

static bool same_bytes(const struct blob *a, const struct blob *b)
{
    return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

/* A later profile replaces only what cannot describe the result: a grey input's, or nothing. */
static void mix_profile(struct output_traits *traits, const pyr_image *image, size_t colours)
{
    struct metadata *ours = &traits->model.metadata;
    const struct metadata *theirs = &image->metadata;
    if (!theirs->icc.size || same_bytes(&theirs->icc, &ours->icc))
        return;
    const bool is_open = !ours->icc.size && !ours->chunks.size && !traits->first_is_canvas;
    const bool fits = is_open && colours >= traits->colours;
    if (!fits && !traits->warned) {
        job_warn(image->job, image->name,
                 "its ICC profile differs from another input's; "
                 "colours are mixed without conversion");
        traits->warned = true;
    }
    if (fits || colours > traits->colours) {
        ours->icc = theirs->icc;
        ours->chunks = theirs->chunks;
    }
}

bool output_traits_add(struct output_traits *traits, const pyr_image *image)
{
    pyr_image *model = &traits->model;
    if (!image_ok(image))
        return false;
    if (!model->job)
        *model = *image;
    if (!check_same_size(image, model))
        return false;
    const size_t colours = colour_channels(image_channels(image));
    mix_profile(traits, image, colours);
    model->depth = picture_depth(image) > model->depth ? picture_depth(image) : model->depth;
    model->retouched = true;
    model->linear = model->linear || image->linear;
    traits->colours = max_size(traits->colours, colours);
    traits->alpha = traits->alpha || has_alpha(image_channels(image));
    return true;
}
