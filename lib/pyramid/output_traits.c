#include "pyramid/output_traits.h"

/* Scene light prevails, and then a statement of display light. */
static void merge_light(pyr_image *model, const pyr_image *image)
{
    struct colour_space *space = &model->metadata.colour;
    const enum light own = image_light(model), other = image_light(image);
    const bool is_guessed = image->metadata.colour.light_is_guessed;
    space->light_is_guessed = own == other  ? space->light_is_guessed && is_guessed
                              : other > own ? is_guessed
                                            : space->light_is_guessed;
    space->light = other > own ? other : own;
}

/* The result is in linear light if any input is. It takes the curve of the first, if it can. */
static void merge_colour(struct output_traits *traits, const pyr_image *image)
{
    pyr_image *model = &traits->model;
    struct colour_space *space = &model->metadata.colour;
    const struct colour_space *input = &image->metadata.colour, before = *space;
    const struct colour_mix mix = {traits->colours, colour_channels(image_channels(image)),
                                   traits->first_is_canvas};
    colour_space_choose(image->job, image->name, space, input, mix);
    if (space->light == LIGHT_SCENE) {
        colour_space_make_scene(image->job, model->name, space);
        return;
    }
    if (before.linear ? colour_space_same_tags(space, &before) : !input->linear)
        return;
    image_set_linear(model, false);
    if (input->linear && colour_space_same_tags(space, input)) {
        space->linear = true;
        space->undone = input->undone;
    }
    image_set_linear(model, true);
}

bool output_traits_add_any_size(struct output_traits *traits, const pyr_image *image)
{
    pyr_image *model = &traits->model;
    if (model->job ? !check_same_job(image, model) : !image_ok(image))
        return false;
    if (!model->job)
        *model = *image;
    const size_t colours = colour_channels(image_channels(image));
    if (!traits->first_is_canvas)
        metadata_merge(image->job, image->name, &model->metadata, &image->metadata,
                       &traits->positions_may_differ);
    merge_light(model, image);
    model->depth = picture_depth(image) > model->depth ? picture_depth(image) : model->depth;
    merge_colour(traits, image);
    model->pixels_changed = true;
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
    if (image && image->kind == PYR_LAPLACIAN && image_is_linear(&traits->model) &&
        image_light(&traits->model) != LIGHT_SCENE)
        image = pyr_linear(image); /* which refuses bands that were built in another light */
    return image_in_space(image, &traits->model.metadata.colour);
}

const pyr_image *output_traits_conform_encoded(const struct output_traits *traits,
                                               const pyr_image *image)
{
    pyr_image encoded = traits->model;
    image_set_linear(&encoded, false);
    return image_in_space(image, &encoded.metadata.colour);
}
