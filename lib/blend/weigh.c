#include "blend/weigh.h"

#include <string.h>

#include "rows/channels.h"
#include "rows/point.h"

const pyr_image *add_weighted(const pyr_image *sum, const pyr_image *weights,
                              const pyr_image *bands)
{
    pyr_image *result = weights ? image_copy(bands, PYR_LAPLACIAN) : NULL;
    for (size_t l = 0; result && l < image_levels(result); l++)
        result->level[l] =
            accumulate(sum ? sum->level[l] : NULL, weights->level[l], bands->level[l]);
    return image_done(result);
}

const pyr_image *colour_bands(const pyr_image *plan, struct rows *rows)
{
    pyr_image *bands = image_copy(bands_of(gaussian_of(plan, rows)), PYR_LAPLACIAN);
    for (size_t l = 0; bands && l < image_levels(bands); l++)
        bands->level[l] = colour_of(bands->level[l]);
    return image_done(bands);
}

struct rows *collapse_sum(const pyr_image *sum, const pyr_image *total, struct rows *alpha)
{
    /* Colour is enlarged by weight of alpha here too, so that nothing outside darkens the edge. */
    const pyr_image *outline = alpha ? gaussian_of(sum, alpha) : NULL;
    struct rows *rows = NULL;
    for (size_t l = image_ok(sum) ? image_levels(sum) : 0; l-- && image_ok(sum);) {
        struct rows *band = total ? divide(sum->level[l], total->level[l]) : sum->level[l];
        if (!rows)
            rows = band;
        else if (outline)
            rows = add(band, colour_of(step_up(sum, rows_store(rows), l, NULL, 1)));
        else
            rows = step_up(sum, rows_store(rows), l, band, 1);
        if (outline)
            rows = join_channels(rows, outline->level[l]);
    }
    return image_ok(sum) ? without_padding(sum, rows, 0) : NULL;
}

static bool same_bytes(const struct blob *a, const struct blob *b)
{
    return a->size == b->size && !memcmp(a->data, b->data, a->size);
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
    const struct blob *icc = &image->metadata.icc;
    if (icc->size && model->metadata.icc.size && !same_bytes(icc, &model->metadata.icc) &&
        !mixture->warned) {
        job_warn(image->job, image->name,
                 "its ICC profile differs from an earlier input's; "
                 "colours are mixed without conversion");
        mixture->warned = true;
    }
    if (icc->size && (!model->metadata.icc.size || colours > mixture->colours)) {
        model->metadata.icc = *icc;
        model->metadata.chunks = image->metadata.chunks;
    }
    model->depth = image->depth > model->depth ? image->depth : model->depth;
    model->linear = model->linear || image->linear;
    mixture->colours = max_size(mixture->colours, colours);
    mixture->alpha = mixture->alpha || has_alpha(image_channels(image));
    return true;
}
