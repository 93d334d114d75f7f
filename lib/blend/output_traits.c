#include "blend/output_traits.h"

bool output_traits_add_any_size(struct output_traits *traits, const pyr_image *image)
{
    pyr_image *model = &traits->model;
    if (model->job ? !check_same_job(image, model) : !image_ok(image))
        return false;
    if (!model->job)
        *model = *image;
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

bool output_traits_add(struct output_traits *traits, const pyr_image *image)
{
    return (!traits->model.job || check_same_size(image, &traits->model)) &&
           output_traits_add_any_size(traits, image);
}

const pyr_image *output_traits_conform(const struct output_traits *traits, const pyr_image *image)
{
    return image_is_linear(&traits->model) ? pyr_linear(image) : image;
}

const pyr_image *output_traits_conform_encoded(const struct output_traits *traits,
                                               const pyr_image *image)
{
    (void)traits;
    if (!image || !image_is_linear(image))
        return image;
    pyr_image *picture = picture_like(image, encoded_rows(image, image->level[0]));
    if (picture)
        image_set_linear(picture, false);
    return picture;
}
