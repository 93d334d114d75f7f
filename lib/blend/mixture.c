#include "blend/mixture.h"

#include <string.h>

static bool same_bytes(const struct blob *a, const struct blob *b)
{
    return a->size == b->size && !memcmp(a->data, b->data, a->size);
}

/* A later profile replaces only what cannot describe the result: a grey input's, or nothing. */
static void mix_profile(struct mixture *mixture, const pyr_image *image, size_t colours)
{
    struct metadata *ours = &mixture->model.metadata;
    const struct metadata *theirs = &image->metadata;
    if (!theirs->icc.size || same_bytes(&theirs->icc, &ours->icc))
        return;
    const bool is_open = !ours->icc.size && !ours->chunks.size && !mixture->first_is_canvas;
    const bool fits = is_open && colours >= mixture->colours;
    if (!fits && !mixture->warned) {
        job_warn(image->job, image->name,
                 "its ICC profile differs from another input's; "
                 "colours are mixed without conversion");
        mixture->warned = true;
    }
    if (fits || colours > mixture->colours) {
        ours->icc = theirs->icc;
        ours->chunks = theirs->chunks;
    }
}

bool mixture_add(struct mixture *mixture, const pyr_image *image)
{
    pyr_image *model = &mixture->model;
    if (!image_ok(image))
        return false;
    if (!model->job)
        *model = *image;
    if (!check_same_size(image, model))
        return false;
    const size_t colours = colour_channels(image_channels(image));
    mix_profile(mixture, image, colours);
    model->depth = picture_depth(image) > model->depth ? picture_depth(image) : model->depth;
    model->retouched = true;
    model->linear = model->linear || image->linear;
    mixture->colours = max_size(mixture->colours, colours);
    mixture->alpha = mixture->alpha || has_alpha(image_channels(image));
    return true;
}
