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

static bool is_linear_scene(const struct colour_space *space)
{
    return space->light == LIGHT_SCENE && space->linear;
}

/* Scene light needs no detour through a curve, and is never clipped. */
static struct rows *convert_rows(const pyr_image *image, struct rows *rows,
                                 const struct colour_conversion *c)
{
    const bool from_scene = c->from && is_linear_scene(&image->metadata.colour);
    const bool to_scene = c->from && is_linear_scene(c->space);
    if (!from_scene)
        rows = encoded_rows(image, rows);
    if (c->from) {
        struct colour_model from = *c->from, to = *c->to;
        from.linear = from_scene;
        to.linear = to_scene;
        const bool clips = image_has_white(image) && c->space->light != LIGHT_SCENE;
        rows = rows_convert_colours(rows, &from, &to, clips, image->name);
    }
    return c->space->linear && !to_scene ? rows_undo_curves(rows, c->space->undone) : rows;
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

pyr_image *image_with_space(const pyr_image *image, const struct colour_space *space)
{
    pyr_image *result = image_ok(image) ? image_copy(image, image->kind) : NULL;
    if (!result)
        return NULL;
    result->progressive = image->progressive;
    result->strength = image->strength;
    result->metadata.colour = *space;
    return result;
}

/* Floats that say nothing of their light or their curve keep their values as scene light. */
static const pyr_image *taken_for_scene(const pyr_image *image)
{
    struct colour_space space = image->metadata.colour;
    if (image_light(image) != LIGHT_UNSTATED || colour_space_states_curve(&space))
        return image;
    colour_space_make_scene(image->job, image->name, &space);
    return image_with_space(image, &space);
}

const pyr_image *image_in_space(const pyr_image *image, const struct colour_space *space)
{
    if (!space->sample_type.size)
        image = image_with_usual_numbers(image);
    if (!image_ok(image) || is_gradient(image->kind))
        return image_done(image);
    if (space->light == LIGHT_SCENE && !(image = taken_for_scene(image)))
        return NULL;
    const struct colour_space *own = &image->metadata.colour;
    struct colour_conversion c = {.space = space};
    if (!colour_space_same_tags(own, space)) {
        c.from = colour_model_of(image->job, image->name, own);
        c.to = colour_model_of(image->job, "the first input", space);
        if (!c.from || !c.to)
            return NULL;
        if (colour_models_match(c.from, c.to))
            c.from = NULL;
    }
    const bool same_light = own->linear == space->linear &&
                            (!own->linear || colour_curves_equal(own->undone, space->undone));
    return !c.from && same_light ? image_done(image) : convert(image, &c);
}

const pyr_image *image_as_scene(const pyr_image *image)
{
    if (!image_ok(image) || is_gradient(image->kind))
        return image_done(image);
    struct colour_space scene = image->metadata.colour;
    colour_space_make_scene(image->job, image->name, &scene);
    return image_with_space(image_in_space(image, &scene), &scene);
}

const pyr_image *image_in_srgb(const pyr_image *image)
{
    if (!image_ok(image) || !colour_space_is_tagged(&image->metadata.colour))
        return image_done(image);
    if (!(image = image_guess_light(image)))
        return NULL;
    struct colour_space srgb = image->metadata.colour;
    colour_space_untag(&srgb);
    srgb.undone = NULL;
    pyr_image *result = image_copy(image_in_space(image, &srgb), image->kind);
    if (!result)
        return NULL;
    result->progressive = image->progressive;
    result->metadata.colour = srgb;
    result->metadata.exif = exif_as_srgb(image->job, result->metadata.exif);
    return image_done(result);
}
