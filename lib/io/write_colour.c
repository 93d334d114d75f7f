#include "io/write.h"

#include "colour/model.h"

/* A stream header, or a Netpbm comment, keeps the name of the numbers for a later TIFF. */
static const pyr_image *choose_numbers(const pyr_image *image, const struct colour_output *o,
                                       enum number_format *number)
{
    const enum number_format own = number_format_of(&image->metadata.colour);
    const bool wants_floats = o->options->depth == PYR_DEPTH_FLOAT && own != NUMBER_RADIANCE;
    const bool fits = o->type == number_format_depth(own) && !wants_floats;
    const bool as_picture =
        image->kind == PYR_PICTURE || (image->kind == PYR_GAUSSIAN && o->options->numbered);
    *number = fits && as_picture && o->format->number_formats && own != NUMBER_RADIANCE
                  ? own
                  : NUMBER_USUAL;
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

/* Floats with no profile are commonly taken for linear light, so these state their sRGB curve. */
static const pyr_image *with_curve_stated(const pyr_image *image, const struct colour_output *o)
{
    const struct colour_space *space = &image->metadata.colour;
    if (number_format_of(space) != NUMBER_RADIANCE || colour_space_is_tagged(space) ||
        o->type != PYR_DEPTH_FLOAT || o->has_header || image->kind != PYR_PICTURE)
        return image;
    if (o->format->id == PYR_PFM)
        job_warn(image->job, o->name,
                 "gets the sRGB curve, which PFM cannot state, so it may be mistaken for linear "
                 "light; to tone it later, write OpenEXR or TIFF");
    if (o->format->id != PYR_TIFF)
        return image;
    const struct colour_codes srgb = colour_codes_of(NULL);
    pyr_image *tagged = image_copy(image, image->kind);
    if (tagged)
        tagged->metadata.colour.icc = profile_of_codes(image->job, o->name, &srgb,
                                                       colour_channels(image_channels(image)) == 1);
    return tagged;
}

const pyr_image *image_for_output(const pyr_image *image, const struct colour_output *output,
                                  enum number_format *number)
{
    image = with_curve_stated(image, output);
    image = image ? choose_numbers(image, output, number) : NULL;
    if (!image || !colour_space_is_tagged(&image->metadata.colour))
        return image;
    const struct format *format = output->format;
    struct colour_space by_exif = {0};
    if (!output->options->strip && (format->native || format->id == PYR_JPEG))
        colour_space_from_exif(&by_exif, image->metadata.exif);
    const struct colour_target target = {.name = output->name,
                                         .format = format->name,
                                         .tags = format->colour_tags,
                                         .grey = colour_channels(image_channels(image)) == 1,
                                         .exif_is_enough = by_exif.adobe_rgb};
    struct colour_space space = image->metadata.colour;
    const bool progressive = image->progressive;
    if (!colour_space_restate(image->job, &space, &target) && output->has_header && space.undone) {
        struct colour_space plain = image->metadata.colour;
        plain.undone = space.undone = NULL; /* the reader will not know the curve */
        image = image_in_space(image, &plain);
    }
    pyr_image *tagged = image ? image_copy(image, image->kind) : NULL;
    if (tagged) {
        tagged->metadata.colour = space;
        tagged->progressive = progressive;
    }
    return tagged;
}
