#include "ops/ops.h"
#include "pyramid/pyramid.h"

const pyr_image *image_with_usual_numbers(const pyr_image *image)
{
    if (!image_ok(image) || !image->metadata.colour.sample_type.size)
        return image_done(image);
    pyr_image *usual = image_copy(image, image->kind);
    if (!usual)
        return NULL;
    number_format_set(&usual->metadata.colour, NUMBER_USUAL);
    const bool centred =
        number_format_of(&image->metadata.colour) == NUMBER_INT32 && !is_gradient(image->kind);
    for (size_t l = 0; centred && l < image_levels(usual); l++)
        if (!level_is_signed(usual, l))
            usual->level[l] = rows_map_colour(point_kernels()->offset, usual->level[l], 0.5F);
    return image_done(usual);
}

struct colour_conversion {
    const struct colour_space *space;
    const struct colour_model *from, *to; /* NULL if the colours need no change */
};

static struct rows *convert_rows(const pyr_image *image, struct rows *rows,
                                 const struct colour_conversion *c)
{
    rows = encoded_rows(image, rows);
    if (c->from)
        rows = rows_convert_colours(rows, c->from, c->to, image_has_white(image), image->name);
    return c->space->linear ? rows_undo_curves(rows, c->space->undone) : rows;
}

static const pyr_image *convert(const pyr_image *image, const struct colour_conversion *c)
{
    pyr_image *result = image_copy(image, image->kind);
    if (!result)
        return NULL;
    result->metadata.colour = *c->space;
    result->pixels_changed = result->pixels_changed || c->from;
    if (image->kind == PYR_LAPLACIAN) {
        result->precise = result->precise || c->space->linear;
        return bands_of(gaussian_of(result, convert_rows(image, picture_rows(image), c)));
    }
    for (size_t l = 0; l < image_levels(image); l++)
        result->level[l] = convert_rows(image, image->level[l], c);
    return image_done(result);
}

const pyr_image *image_in_space(const pyr_image *image, const struct colour_space *space)
{
    if (!space->sample_type.size)
        image = image_with_usual_numbers(image);
    if (!image_ok(image) || is_gradient(image->kind))
        return image_done(image);
    const struct colour_space *own = &image->metadata.colour;
    struct colour_conversion c = {.space = space};
    if (!colour_space_same_tags(own, space)) {
        c.from = colour_model_of(image->job, image->name, own);
        c.to = c.from ? colour_model_of(image->job, image->name, space) : NULL;
        if (!c.to)
            job_warn(image->job, image->name,
                     "its ICC profile differs from another input's; "
                     "colours are mixed without conversion");
        if (!c.to || colour_models_match(c.from, c.to))
            c.from = NULL;
    }
    const bool same_light = own->linear == space->linear &&
                            (!own->linear || colour_curves_equal(own->undone, space->undone));
    return !c.from && same_light ? image_done(image) : convert(image, &c);
}

const pyr_image *image_in_srgb(const pyr_image *image)
{
    if (!image_ok(image) || !colour_space_is_tagged(&image->metadata.colour))
        return image_done(image);
    const struct colour_space *own = &image->metadata.colour;
    if (!colour_model_of(image->job, image->name, own)) {
        job_fail(image->job, image->name,
                 "cannot be converted to sRGB: its profile is unusable "
                 "or lcms2 (liblcms2-2) is absent");
        return NULL;
    }
    const struct colour_space srgb = {.linear = own->linear, .sample_type = own->sample_type};
    const pyr_image *converted = image_in_space(image, &srgb);
    pyr_image *result = image_copy(converted, image->kind);
    if (!result)
        return NULL;
    result->progressive = image->progressive;
    result->metadata.colour = srgb;
    result->metadata.exif = exif_as_srgb(image->job, result->metadata.exif);
    return image_done(result);
}
