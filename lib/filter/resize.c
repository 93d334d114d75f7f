/*
 * Resizing by a separable filter (ops/resample.c). The Gaussian filter blurs before it shrinks, so
 * that nothing aliases; Lanczos is sharper, but may overshoot. Colours are multiplied by alpha
 * while they are filtered, so transparent pixels do not bleed into their neighbours. NaN is left
 * out in the same way.
 *
 * Lanczos may start from a stored level, or decode a JPEG or a raw file at reduced size; the input
 * cannot then be used again.
 */
#include <math.h>

#include "filter/resize.h"
#include "kernel/resample.h"
#include "ops/missing.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"
#include "pyramid/reduced.h"

/*
 * A JPEG decoder shrinks by d as a box of d pixels does. That folds a frequency of 1 / d + f onto
 * f, with a gain of about f d, and Lanczos passes f up to 1 / (2 step). So the moire has about d /
 * (2 step) of the stripes' contrast, and this factor keeps it below 2%.
 */
enum { LEFT_TO_FILTER = 32 };

/* From this step on, the 2x2 cells of a sensor have more detail than is left of the picture. */
enum { STEP_WITHOUT_DEMOSAICING = 3 };

/* The last halving of a stored level may have been a box, so Lanczos does that one again. */
enum { LEFT_OF_STORED_LEVEL = 2 };

static const char *options_error(const struct pyr_resize *o)
{
    if (!(o->factor >= 0 && isfinite(o->factor)) || (o->factor > 0) == (o->width || o->height))
        return "give either a factor above 0, or a width, a height or both";
    if (o->fill && (o->fit || !o->width || !o->height))
        return "filling takes both a width and a height, and does not go with fitting";
    if ((unsigned)o->filter > PYR_FILTER_NONE || (unsigned)o->border > PYR_WRAP_X)
        return "no such filter or border";
    if (!(o->sigma >= 0 && o->sigma <= PYR_MAX_SIGMA))
        return "sigma must be above 0, and at most 1000";
    if (o->sigma > 0 && o->filter != PYR_FILTER_GAUSS)
        return "a sigma goes only with the Gaussian filter";
    return NULL;
}

static void choose_factors(struct rectangle region, const struct pyr_resize *o, double *x,
                           double *y)
{
    const double across = (double)o->width / (double)region.width;
    const double down = (double)o->height / (double)region.height;
    *x = o->width ? across : o->height ? down : o->factor;
    *y = o->height ? down : *x;
    if (o->fit)
        *x = *y = fmin(fmin(*x, *y), 1);
    if (o->fill)
        *x = *y = fmax(*x, *y);
}

static struct axis resize_axis(size_t n, double factor, const struct pyr_resize *o)
{
    struct axis axis = bilinear_axis(n, scaled_side(n, factor));
    axis.filter = o->filter;
    if (o->filter == PYR_FILTER_GAUSS && factor <= 1)
        axis.sigma = o->sigma > 0 || factor == 1 ? o->sigma : shrink_sigma(factor);
    return axis;
}

static struct rows *rows_to_filter(const pyr_image *picture, struct axis *x, struct axis *y)
{
    size_t divisor = 1;
    while (x->filter == PYR_FILTER_LANCZOS &&
           (double)(2 * divisor * LEFT_TO_FILTER) <= fmin(x->step, y->step))
        divisor *= 2;
    if (divisor == 1 && picture->format == PYR_RAW && x->filter == PYR_FILTER_LANCZOS &&
        fmin(x->step, y->step) >= STEP_WITHOUT_DEMOSAICING)
        divisor = 2;
    const struct reduced reduced = picture_reduced(picture, divisor, REDUCE_AT_SOURCE);
    axes_from_full_size(reduced.sampling, x, y);
    return reduced.sampling.step > 1 ? reduced.rows : picture_rows(picture);
}

/*
 * A Gaussian about as wide as the main lobe of Lanczos. Bilinear sampling adds a variance of 1/6.
 */
static struct axis without_lobes(struct axis axis)
{
    axis.filter = PYR_FILTER_GAUSS;
    axis.sigma = axis.step > 1 ? sqrt((axis.step * axis.step - 1) / 6) : 0;
    return axis;
}

/* The last channel is the weight of the pixels that were missing. The others get their share. */
static void present_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *in = cursor_row(cursor->input[0], y),
                *missing = in + rows->channels * rows->stride;
    float *out = row;
    for (size_t c = 0; c < rows->channels; c++, in += rows->stride, out += rows->stride)
        resample_kernels()->normalise(out, in, missing, rows->width);
}

/* Rows whose colours have been multiplied by their last channel, if they have an even number. */
struct weighted {
    struct rows *rows;
    bool hides_nan; /* that channel is not the picture's own alpha */
};

static struct weighted weighted(struct rows *rows, const pyr_image *picture)
{
    if (!rows || has_alpha(rows->channels) || rows_as_read(rows) == rows)
        return (struct weighted){rows_premultiply(rows), false};
    rows = rows_hide_no_data(rows, (struct no_data){.value = NAN}, picture->name);
    return (struct weighted){
        image_light(picture) == LIGHT_DISPLAY ? rows_infinity_as_white(rows) : rows, true};
}

/* It filters the weight of what is missing, since the zeros beyond a border are present. */
static struct rows *resampled(struct weighted in, struct axis x, struct axis y,
                              enum pyr_border border)
{
    static const struct rows_ops ops = {.row = present_row};
    if (!in.rows || !in.hides_nan)
        return rows_unpremultiply(rows_resample(in.rows, x, y, border));
    struct rows *both =
        rows_join_channels(rows_colour(in.rows), rows_complement(rows_alpha(in.rows)));
    return rows_from(rows_resample(both, x, y, border), &ops, in.rows->channels - 1, NULL, 0);
}

static size_t zoom_of(struct axis axis)
{
    return (size_t)fmax(round(1 / axis.step), 1);
}

static struct rows *filtered(const pyr_image *picture, struct axis x, struct axis y,
                             enum pyr_border border)
{
    const struct weighted in = weighted(rows_to_filter(picture, &x, &y), picture);
    struct rows *rows = resampled(in, x, y, border);
    if (x.filter == PYR_FILTER_LANCZOS && image_light(picture) == LIGHT_SCENE)
        rows = rows_without_ringing(rows, resampled(in, without_lobes(x), without_lobes(y), border),
                                    zoom_of(x), zoom_of(y));
    return rows;
}

/* Floats may hold NaN, which only a copy or a further resizing may see. */
static pyr_image *resized_like(const pyr_image *picture, struct rows *rows, enum pyr_filter filter)
{
    pyr_image *result = picture_like(
        picture, picture->depth == PYR_DEPTH_FLOAT ? rows_finite(rows, picture->name) : rows);
    if (result) {
        result->pixels_changed = true;
        result->overshoots = filter == PYR_FILTER_LANCZOS;
    }
    return result;
}

const pyr_image *picture_halved(const pyr_image *picture, enum pyr_filter filter)
{
    if (!image_ok(picture))
        return NULL;
    const struct axis x = {ceil_div(picture->width, 2), 0.5, 2, filter, 0},
                      y = {ceil_div(picture->height, 2), 0.5, 2, filter, 0};
    return resized_like(picture, rows_store(filtered(picture, x, y, PYR_MIRROR)), filter);
}

/* The middle of rows that cover a size. */
static struct rows *middle_of(struct rows *rows, size_t width, size_t height)
{
    return rows ? rows_crop(rows, (ptrdiff_t)(rows->width - width) / 2,
                            (ptrdiff_t)(rows->height - height) / 2, width, height, PYR_REPLICATE)
                : NULL;
}

/* The picture to filter in place of a region. The axes are converted to its pixels. */
static const pyr_image *excerpt(const pyr_image *picture, struct rectangle region, struct axis *x,
                                struct axis *y)
{
    const double step =
        x->filter == PYR_FILTER_LANCZOS ? fmin(x->step, y->step) / LEFT_OF_STORED_LEVEL : 1;
    struct rows *rows = picture_excerpt(picture, region, step, x, y);
    if (rows == picture->level[0])
        return picture;
    pyr_image *part = picture_like(picture, rows);
    if (part) {
        part->kind = picture->kind;
        part->precise = picture->precise;
    }
    return part;
}

const pyr_image *pyr_resize(const pyr_image *image, const struct pyr_resize *options)
{
    const pyr_image *picture = pyr_collapse(image, 0);
    if (!picture)
        return NULL;
    const char *error = options_error(options ? options : &(struct pyr_resize){0});
    if (error || !options) {
        job_misuse(picture->job, NULL, "%s", error);
        return NULL;
    }
    const struct size full = source_size(picture);
    struct rectangle region;
    if (!region_rectangle(picture, &options->region, &region))
        return NULL;
    double across = 1, down = 1;
    choose_factors(region, options, &across, &down);
    struct axis x = resize_axis(region.width, across, options);
    struct axis y = resize_axis(region.height, down, options);
    if (!job_check_size(picture->job, "the result", x.size, y.size) ||
        !(picture = excerpt(picture, region, &x, &y)))
        return NULL;

    const bool same = !has_alpha(image_channels(picture)) &&
                      axis_changes_nothing(&x, picture->width) &&
                      axis_changes_nothing(&y, picture->height);
    if (!same && options->filter == PYR_FILTER_LANCZOS && !(picture = image_guess_light(picture)))
        return NULL;
    struct rows *rows =
        same ? rows_as_read(picture_rows(picture))
             : filtered(picture, x, y, options->border ? options->border : PYR_MIRROR);
    if (options->fill)
        rows = middle_of(rows, options->width, options->height);
    pyr_image *result = resized_like(picture, rows, options->filter);
    if (!result)
        return NULL;
    metadata_crop(result->job, &result->metadata, full, region);
    metadata_scale(result->job, &result->metadata, region.width, region.height, x.size, y.size);
    if (options->fill)
        metadata_crop(result->job, &result->metadata, (struct size){x.size, y.size},
                      (struct rectangle){(ptrdiff_t)(x.size - result->width) / 2,
                                         (ptrdiff_t)(y.size - result->height) / 2, result->width,
                                         result->height});
    if (is_gradient(picture->kind)) {
        result->kind = picture->kind;
        result->precise = picture->precise || result->overshoots;
    }
    return result;
}
