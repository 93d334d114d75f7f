/* Detail and contrast without halos: the local Laplacian filter on a picture's luma. */
#include "filter/tone.h"

#include <math.h>

#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "kernel/tone.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"

#define USUAL_SIGMA 0.15

/* A candle is 21 stops above the median of its room. Infinity must not widen the range further. */
enum { MOST_STOPS_ABOVE_MEDIAN = 22 };

struct rows *tone_change(const struct toning *toning, struct rows *grey,
                         const struct local_laplacian *filter)
{
    if (toning->alpha) /* so that hidden pixels do not affect visible ones */
        grey = rows_fill(grey, toning->alpha, filter->border);
    struct rows *change = local_laplacian_change(grey, filter);
    return toning->mask ? rows_multiply(change, toning->mask) : change;
}

struct rows *tone_visible(const struct toning *toning, struct rows *luminance)
{
    return toning->alpha ? rows_multiply(luminance, toning->alpha) : luminance;
}

struct relighting {
    float saturation, white;
};

static void relight_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct relighting *r = rows->state;
    const float *change = cursor_row(cursor->input[1], y);
    tone_kernels()->relight(out, cursor_row_in(cursor->input[0], y, out), rows->stride, change,
                            r->saturation, r->white, rows->width);
}

struct rows *tone_relight(struct rows *colour, struct rows *change, float saturation, float white)
{
    static const struct rows_ops ops = {.row = relight_row};
    const struct relighting relighting = {saturation, white};
    if (colour && colour->channels == 1)
        return rows_clamp(rows_add(colour, change), white);
    return rows_like(colour, &ops, 3, (struct link[]){{colour, 0}, {change, 0}}, 2, &relighting,
                     sizeof relighting);
}

/*
 * OpenEXR's colour is premultiplied, so a flame or a glow can add light where alpha is 0. No
 * picture with straight alpha can show that, so such a file is seen over black, as its viewers show
 * it.
 */
static void show_glow_over_black(struct toning *toning)
{
    struct rows *clear = rows_complement(rows_above(toning->alpha, 0));
    struct histogram glow;
    if (!histogram_measure(&glow, rows_multiply(rows_luma(toning->colour), clear)) ||
        glow.largest == 0)
        return;
    job_warn(toning->picture->job, toning->picture->name,
             "is toned as seen over black, and loses its alpha");
    toning->colour = rows_multiply(toning->colour, rows_add(toning->alpha, clear));
    toning->alpha = NULL;
}

/* Floats are measured first. Display light is limited, as the filter's work grows with range. */
static struct rows *tone_floats(struct toning *toning)
{
    const pyr_image *picture = toning->picture;
    graph_expect_runs(picture->job, 5);
    struct rows *clean =
        map_keep(rows_map_colour(point_kernels()->saturate, picture->level[0], BRIGHTEST_LIGHT));
    if (!clean)
        return NULL;
    const bool is_scene = image_light(picture) == LIGHT_SCENE;
    toning->colour =
        rows_clamp(rows_colour(clean), is_scene ? BRIGHTEST_LIGHT : BRIGHTEST_DISPLAY_LIGHT);
    toning->alpha = toning->alpha ? rows_clamp(rows_alpha(clean), 1) : NULL;
    if (toning->alpha && picture->format == PYR_EXR)
        show_glow_over_black(toning);
    struct rows *luminance = rows_luma(toning->colour);
    struct histogram histogram;
    if (!histogram_measure(&histogram, tone_visible(toning, luminance)))
        return NULL;
    histogram.largest = fminf(histogram.largest,
                              ldexpf(histogram_quantile(&histogram, 0.5), MOST_STOPS_ABOVE_MEDIAN));
    return is_scene ? tone_radiance(toning, luminance, &histogram)
                    : tone_photograph(toning, fmaxf(histogram.largest, 1));
}

/* With a neutral filter, scene light is not fitted to a display. */
static struct rows *adjust_scene_light(const struct toning *toning)
{
    struct rows *colour = toning->colour;
    struct rows *adjusted = rows_scale(
        rows_mix(rows_luma(colour), colour, rows_constant_like(colour, 1, toning->saturation)),
        exp_2((float)toning->options.exposure));
    return toning->mask ? rows_mix(colour, adjusted, toning->mask) : adjusted;
}

static struct rows *checked_mask(const pyr_image *mask)
{
    const struct mask_warnings warnings = {.name = mask->name,
                                           .if_black = "the mask is black, so it selects nothing"};
    return rows_check_mask(mask_rows(mask), warnings);
}

static bool check_options(pyr_job *job, const struct pyr_tone *o)
{
    if (!(o->detail >= -1 && o->detail <= PYR_MAX_DETAIL) || (o->detail != 0 && !o->has_detail))
        return job_misuse(job, NULL, "the detail must be from -1 to %d, and needs has_detail",
                          PYR_MAX_DETAIL);
    if (!(o->contrast >= 0 && o->contrast <= PYR_MAX_DETAIL))
        return job_misuse(job, NULL, "the contrast must be above 0, and at most %d",
                          PYR_MAX_DETAIL);
    if (!(fabs(o->exposure) <= PYR_MAX_STOPS))
        return job_misuse(job, NULL, "the exposure must be within %d stops", PYR_MAX_STOPS);
    if (!(o->saturation >= 0 && o->saturation <= PYR_MAX_DETAIL) ||
        (o->saturation != 0 && !o->has_saturation))
        return job_misuse(job, NULL,
                          "the saturation must be from 0 to %d, and needs has_saturation",
                          PYR_MAX_DETAIL);
    return o->sigma == 0 || (o->sigma >= 0.01 && o->sigma <= 1) ||
           job_misuse(job, NULL, "a tone's sigma must be from 0.01 to 1");
}

static enum pyr_border border_for(const pyr_image *picture, const struct pyr_tone *o)
{
    return !o->border && metadata_spans_full_turn(picture->job, &picture->metadata, picture->width)
               ? PYR_WRAP_X
               : o->border;
}

const pyr_image *pyr_tone(const pyr_image *image, const pyr_image *mask,
                          const struct pyr_tone *options)
{
    const struct pyr_tone o = options ? *options : (struct pyr_tone){0};
    const pyr_image *picture = pyr_collapse(image, 0);
    struct pyr_scheme scheme;
    if ((mask && !check_same_size(mask, picture)) || !picture || !check_options(picture->job, &o) ||
        !scheme_accept(picture->job,
                       &(struct pyr_scheme){.border = border_for(picture, &o), .levels = o.levels},
                       &scheme))
        return NULL;
    const float saturation = o.has_saturation ? (float)o.saturation : 1;
    const bool is_neutral = o.has_detail && o.detail == 0 && o.contrast == 1;
    if (is_neutral && o.exposure == 0 && saturation == 1)
        return picture;
    if (!(picture = image_guess_light(picture)))
        return NULL;

    struct rows *rows = picture_rows(picture);
    struct toning toning = {.picture = picture,
                            .colour = rows_colour(rows),
                            .alpha = has_alpha(image_channels(picture)) ? rows_alpha(rows) : NULL,
                            .mask = mask ? checked_mask(mask) : NULL,
                            .options = o,
                            .saturation = saturation,
                            .filter = {.sigma = o.sigma > 0 ? o.sigma : USUAL_SIGMA,
                                       .levels = scheme_levels(&scheme, source_size(picture)),
                                       .border = scheme.border}};
    const bool is_radiance = image_light(picture) == LIGHT_SCENE && !is_neutral;
    rows = image_has_white(picture)                            ? tone_photograph(&toning, 1)
           : image_light(picture) == LIGHT_SCENE && is_neutral ? adjust_scene_light(&toning)
                                                               : tone_floats(&toning);
    pyr_image *result =
        picture_like(picture, toning.alpha ? rows_join_channels(rows, toning.alpha) : rows);
    if (!result)
        return NULL;
    result->pixels_changed = true;
    result->depth = picture_depth(picture);
    if (is_radiance)
        image_describe_as_display(result);
    return result;
}
