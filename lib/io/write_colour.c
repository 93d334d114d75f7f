#include "io/write.h"

#include "colour/model.h"

/* A stream header, or a Netpbm comment, keeps the name of the numbers for a later TIFF. */
static const pyr_image *choose_numbers(const pyr_image *image, const struct colour_output *o,
                                       enum number_format *number)
{
    const enum number_format own = number_format_of(&image->metadata.colour);
    const bool wants_floats = o->options->depth == PYR_DEPTH_FLOAT;
    const bool fits = o->type == number_format_depth(own) && !wants_floats;
    const bool as_picture =
        image->kind == PYR_PICTURE || (image->kind == PYR_GAUSSIAN && o->options->numbered);
    *number = fits && as_picture && o->format->number_formats ? own : NUMBER_USUAL;
    if (is_gradient(image->kind))
        return image_with_usual_numbers(image);
    if (*number || (fits && o->format->native) ||
        (o->has_header && (own != NUMBER_INT32 || o->type == PYR_DEPTH_FLOAT)))
        return image;
    if (own == NUMBER_INT8 || own == NUMBER_INT16 || own == NUMBER_INT32)
        job_warn(image->job, o->name,
                 "its signed samples are shifted, so that 0 becomes mid-grey; a TIFF of the "
                 "source's depth would keep them");
    return image_with_usual_numbers(image);
}

/* With no curve stated, the values of such floats are those that they were read with. */
static const pyr_image *with_values_as_read(const pyr_image *image)
{
    struct colour_space space = image->metadata.colour;
    if (space.light == LIGHT_SCENE || image->kind == PYR_LAPLACIAN)
        return image_without_guess(image);
    space.linear = false;
    return image_without_guess(image_in_space(image, &space));
}

/* Integers need to know whether to get a curve. Floats keep their values, and state no guess. */
static const pyr_image *in_light_of_file(const pyr_image *image, const struct colour_output *o)
{
    const struct colour_space *space = &image->metadata.colour;
    const bool is_bare =
        space->light_is_guessed || (image_needs_guess(image) && !colour_space_states_curve(space));
    if (o->format->linear_light)
        return image_as_scene(is_bare ? with_values_as_read(image) : image);
    if (o->type == PYR_DEPTH_FLOAT) /* but a curve in a tag is not for scene light */
        return image_without_guess(colour_space_states_curve(space) ? image_guess_light(image)
                                                                    : image);
    const bool has_its_curve = colour_space_states_curve(space) || space->linear;
    return has_its_curve || image->kind == PYR_LAPLACIAN ? image : image_guess_light(image);
}

static bool restate(const pyr_image *image, const struct colour_output *o,
                    enum number_format number, struct colour_space *space)
{
    const struct format *format = o->format;
    struct colour_space by_exif = {0};
    *space = image->metadata.colour;
    if (space->adobe_rgb && !o->options->strip && (format->native || format->id == PYR_JPEG))
        colour_space_from_exif(&by_exif, image->metadata.exif);
    const enum light light = image_light(image);
    const bool states_light = o->type == PYR_DEPTH_FLOAT && (!number || number == NUMBER_DOUBLE) &&
                              (light == LIGHT_SCENE || !o->has_header);
    const struct colour_target target = {.name = o->name,
                                         .tags = format->colour_tags,
                                         .light = states_light ? light : LIGHT_UNSTATED,
                                         .grey = colour_channels(image_channels(image)) == 1,
                                         .exif_is_enough = by_exif.adobe_rgb};
    return colour_space_restate(image->job, space, &target);
}

const pyr_image *image_for_output(const pyr_image *image, const struct colour_output *output,
                                  enum number_format *number)
{
    struct colour_space space;
    image = in_light_of_file(image, output);
    if (!image || !(image = choose_numbers(image, output, number)))
        return NULL;
    if (!restate(image, output, *number, &space)) {
        job_note_loss(image->job, output->name, "%s cannot state its colour space",
                      output->format->name);
        image = image_in_srgb(image);
        if (!image || (output->type == PYR_DEPTH_FLOAT && !(image = image_without_guess(image))))
            return NULL;
        restate(image, output, *number, &space);
    }
    return image_with_space(image, &space);
}
