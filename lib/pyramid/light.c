/*
 * The guess at which light some floats hold. They are scene light if more pixels pass the brightest
 * display light than a sensor's faults would explain. In a panorama of 1024x512 that takes 53, and
 * the sun with its glow has hundreds.
 * But no light is far below 0, so floats with as many such pixels are signed measurements.
 */
#include "graph/scheduler.h"
#include "ops/missing.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"

enum { FEWEST_BRIGHT_PIXELS = 8, PIXELS_PER_BRIGHT_PIXEL = 10000 };

struct tally {
    _Atomic size_t bright, negative;
};

static void count_row(struct cursor *cursor, size_t y, void *out)
{
    struct tally *tally = *(struct tally **)cursor->rows->state + y;
    const float *luminance = cursor_row(cursor->input[0], y);
    size_t bright = 0, negative = 0;
    (void)out;
    for (size_t x = 0; x < cursor->rows->width; x++) {
        bright += luminance[x] > BRIGHTEST_DISPLAY_LIGHT;
        negative += luminance[x] < -BRIGHTEST_DISPLAY_LIGHT;
    }
    tally->bright = bright;
    tally->negative = negative;
}

static bool is_more_than_faults(size_t pixels, size_t area)
{
    return 2 * pixels > area ||
           pixels > max_size(FEWEST_BRIGHT_PIXELS, area / PIXELS_PER_BRIGHT_PIXEL);
}

static enum light_hint hint_of_pixels(const pyr_image *image)
{
    static const struct rows_ops ops = {.row = count_row};
    struct rows *rows = picture_rows(image_as_scene(image));
    struct tally *tallies = rows ? job_alloc(rows->job, rows->height, sizeof *tallies) : NULL;
    if (!tallies)
        return HINT_NONE;
    const size_t area = rows->width * rows->height, height = rows->height;
    if (!has_alpha(rows->channels))
        rows = rows_hide_no_data(rows, (struct no_data){.value = NAN}, image->name);
    struct rows *luminance = rows_luma(rows_premultiply(rows));
    struct rows *sink = rows_like(luminance, &ops, 0, &(struct link){luminance, 0}, 1, &tallies,
                                  sizeof(struct tally *));
    if (!graph_run(image->job, &sink, 1))
        return HINT_NONE;
    size_t bright = 0, negative = 0;
    for (size_t y = 0; y < height; y++) {
        bright += tallies[y].bright;
        negative += tallies[y].negative;
    }
    return is_more_than_faults(negative, area) ? HINT_SIGNED
           : is_more_than_faults(bright, area) ? HINT_LAMP
                                               : HINT_NONE;
}

enum light_hint weigh_light(enum light_hint so_far, const pyr_image *image)
{
    if (!image_ok(image) || so_far == HINT_STATED_SCENE)
        return so_far;
    const enum light_hint own = image_light(image) == LIGHT_SCENE ? HINT_STATED_SCENE
                                : image_needs_guess(image)        ? hint_of_pixels(image)
                                                                  : HINT_NONE;
    return own > so_far ? own : so_far;
}

enum light light_of_hint(enum light_hint hint)
{
    return hint == HINT_LAMP || hint == HINT_STATED_SCENE ? LIGHT_SCENE : LIGHT_DISPLAY;
}

pyr_image *image_bound_infinity(pyr_image *image)
{
    if (image && image->kind == PYR_PICTURE && image_light(image) == LIGHT_DISPLAY)
        image->level[0] = rows_infinity_as_white(image->level[0]);
    return image;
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
    return image_bound_infinity(image_with_space(image, &space));
}

bool image_needs_guess(const pyr_image *image)
{
    const struct colour_space *space = &image->metadata.colour;
    const enum number_format number = number_format_of(space);
    return image_light(image) == LIGHT_UNSTATED && !is_gradient(image->kind) &&
           number != NUMBER_INT32 && number != NUMBER_UINT32 &&
           (!colour_space_states_curve(space) || colour_model_try(image->job, space));
}

/* A picture is kept as it was read, so that its NaN and infinities can still be told. */
static const pyr_image *kept(const pyr_image *image)
{
    if (image->kind != PYR_PICTURE)
        return pyr_keep(image);
    return graph_run_and_keep(image->job, &(struct rows *){rows_as_read(image->level[0])}, 1)
               ? image
               : NULL;
}

/* A reader's later frames get the guess of the first, or a sequence would flicker. */
static enum light guess_for(pyr_job *job, const pyr_image *const *images, size_t count)
{
    if (job->repeating && job->guessed_light)
        return (enum light)job->guessed_light;
    enum light_hint hint = HINT_NONE;
    for (size_t i = 0; i < count; i++)
        hint = weigh_light(hint, image_needs_guess(images[i]) ? kept(images[i]) : images[i]);
    if (!job->guessed_light)
        job->guessed_light = (enum pyr_light)light_of_hint(hint);
    return light_of_hint(hint);
}

bool images_guess_light(const pyr_image **images, size_t count)
{
    bool is_needed = false;
    for (size_t i = 0; i < count; i++) {
        if (!image_ok(images[i]))
            return false;
        is_needed = is_needed || image_needs_guess(images[i]);
    }
    const enum light guess = is_needed ? guess_for(images[0]->job, images, count) : LIGHT_UNSTATED;
    for (size_t i = 0; i < count; i++)
        if (!(images[i] = image_with_guess(images[i], guess)))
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

void image_describe_as_display(pyr_image *image)
{
    image->depth = PYR_DEPTH_16;
    image_set_linear(image, false);
    image->metadata.colour.light = LIGHT_DISPLAY;
    image->metadata.colour.light_is_guessed = false;
    number_format_set(&image->metadata.colour, NUMBER_USUAL);
}
