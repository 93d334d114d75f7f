#include "blend/output_traits.h"

bool output_traits_add(struct output_traits *traits, const pyr_image *image)
{
    pyr_image *model = &traits->model;
    if (model->job ? !check_same_job(image, model) : !image_ok(image))
        return false;
    if (!model->job)
        *model = *image;
    if (!check_same_size(image, model))
        return false;
    const size_t colours = colour_channels(image_channels(image));
    const struct colour_mix mix = {traits->colours, colours, traits->first_is_canvas};
    metadata_merge(image->job, image->name, &model->metadata, &image->metadata, mix,
                   &traits->warned);
    model->depth = picture_depth(image) > model->depth ? picture_depth(image) : model->depth;
    model->retouched = true;
    traits->colours = max_size(traits->colours, colours);
    traits->alpha = traits->alpha || has_alpha(image_channels(image));
    return true;
}
