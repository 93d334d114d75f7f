/*
 * The guess at which light some floats hold. Sharpening or fusion can take display light past 1,
 * but not by a whole stop. So they are scene light if more pixels pass that than a sensor's faults
 * would explain. In a panorama of 1024x512 that takes 53, and the sun with its glow has hundreds.
 */
#include "graph/scheduler.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"

#define BRIGHTEST_DISPLAY_LIGHT 2
enum { FEWEST_BRIGHT_PIXELS = 8, PIXELS_PER_BRIGHT_PIXEL = 10000 };

static void count_row(struct cursor *cursor, size_t y, void *out)
{
    _Atomic size_t *counts = *(_Atomic size_t **)cursor->rows->state;
    const float *luminance = cursor_row(cursor->input[0], y);
    size_t count = 0;
    (void)out;
    for (size_t x = 0; x < cursor->rows->width; x++)
        count += luminance[x] > BRIGHTEST_DISPLAY_LIGHT;
    counts[y] = count;
}

bool looks_like_scene_light(const pyr_image *image)
{
    static const struct rows_ops ops = {.row = count_row};
    struct rows *rows = picture_rows(image_as_scene(image));
    _Atomic size_t *counts = rows ? job_alloc(rows->job, rows->height, sizeof *counts) : NULL;
    if (!counts)
        return false;
    struct rows *finite = rows_map_colour(point_kernels()->saturate, rows, BRIGHTEST_LIGHT);
    struct rows *luminance = rows_luma(rows_premultiply(finite));
    struct rows *sink =
        rows_like(luminance, &ops, 0, &(struct link){luminance, 0}, 1, &counts, sizeof counts);
    if (!graph_run(rows->job, &sink, 1))
        return false;
    const size_t area = rows->width * rows->height;
    size_t bright = 0;
    for (size_t y = 0; y < rows->height; y++)
        bright += counts[y];
    return 2 * bright > area ||
           bright > max_size(FEWEST_BRIGHT_PIXELS, area / PIXELS_PER_BRIGHT_PIXEL);
}

/* With a stated curve the values are no longer the file's, so the guess must stand. */
const pyr_image *image_with_guess(const pyr_image *image, enum light guess)
{
    if (!image_ok(image) || !image_needs_guess(image))
        return image_done(image);
    const bool is_bare = !colour_space_states_curve(&image->metadata.colour);
    if (guess == LIGHT_SCENE && !(image = image_as_scene(image)))
        return NULL;
    struct colour_space space = image->metadata.colour;
    space.light = guess;
    space.light_is_guessed = is_bare;
    return image_with_space(image, &space);
}

bool image_needs_guess(const pyr_image *image)
{
    const struct colour_space *space = &image->metadata.colour;
    const enum number_format number = number_format_of(space);
    return image_light(image) == LIGHT_UNSTATED && !is_gradient(image->kind) &&
           number != NUMBER_INT32 && number != NUMBER_UINT32 &&
           (!colour_space_states_curve(space) || colour_model_try(image->job, space));
}

bool images_guess_light(const pyr_image **images, size_t count)
{
    bool is_scene = false;
    for (size_t i = 0; i < count; i++)
        is_scene = is_scene || (image_ok(images[i]) && image_light(images[i]) == LIGHT_SCENE);
    for (size_t i = 0; i < count && !is_scene; i++)
        is_scene = image_ok(images[i]) && image_needs_guess(images[i]) &&
                   looks_like_scene_light(pyr_keep(images[i]));
    for (size_t i = 0; i < count; i++)
        if (!(images[i] = image_with_guess(images[i], is_scene ? LIGHT_SCENE : LIGHT_DISPLAY)))
            return false;
    return true;
}

const pyr_image *image_guess_light(const pyr_image *image)
{
    return images_guess_light(&image, 1) ? image : NULL;
}

/* Bands of scene light are rounded as linear ones are, and their reader has to know. */
const pyr_image *image_without_guess(const pyr_image *image)
{
    if (!image_ok(image) || !image->metadata.colour.light_is_guessed)
        return image_done(image);
    struct colour_space space = image->metadata.colour;
    if (space.light == LIGHT_SCENE && image->kind == PYR_LAPLACIAN)
        return image;
    space.linear = space.linear && space.light != LIGHT_SCENE;
    space.light = LIGHT_UNSTATED;
    space.light_is_guessed = false;
    return image_with_space(image, &space);
}
