/*
 * Resizing by a separable filter (ops/resample.c). The Gaussian filter blurs before it shrinks, so
 * that nothing aliases; Lanczos is sharper, but may overshoot. Colours are multiplied by alpha
 * while they are filtered, so transparent pixels do not bleed into their neighbours.
 *
 * Lanczos may decode a JPEG at reduced size; the input cannot then be used again.
 */
#include <math.h>

#include "kernel/maths.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"
#include "pyramid/reduced.h"

/*
 * A sharp filter rings by a few percent of an edge's height. Beside the sun, that is many times the
 * light of the sky, and makes black rings. So a sharp pixel is trusted only while it stays near the
 * soft one, by a share of that one's light: the scale of the scene does not matter. All channels of
 * a pixel fade together, which keeps its hue.
 */

#define TRUSTED 0.25F /* up to this share, the sharp pixel is taken as it is */
#define RINGING 0.75F /* from this share on, the soft one is */

static void mix_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *sharp = cursor_row(cursor->input[0], y), *soft = cursor_row(cursor->input[1], y);
    const size_t end = rows->channels * rows->stride;
    float *out = row;
    for (size_t x = 0; x < rows->stride; x++) {
        float share = 0;
        for (size_t i = x; i < end; i += rows->stride)
            share = larger(fabsf(sharp[i] - soft[i]) / larger(fabsf(soft[i]), 1e-30F), share);
        const float trust = smaller(larger((RINGING - share) / (RINGING - TRUSTED), 0), 1);
        for (size_t i = x; i < end; i += rows->stride)
            out[i] = soft[i] + trust * (sharp[i] - soft[i]);
    }
}

/* `sharp`, but fading to `soft` where it rings. The soft filter has no negative weights. */
static struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft)
{
    static const struct rows_ops ops = {.row = mix_row};
    if (!sharp || !soft || sharp == soft)
        return soft ? sharp : NULL;
    return rows_like(sharp, &ops, sharp->channels, (struct link[]){{sharp, 0}, {soft, 0}}, 2, NULL,
                     0);
}

enum { LEFT_TO_FILTER = 2 }; /* the factor that a decoder leaves, so that Lanczos sets the look */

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

static void choose_factors(const pyr_image *picture, const struct pyr_resize *o, double *x,
                           double *y)
{
    const double across = (double)o->width / (double)picture->width;
    const double down = (double)o->height / (double)picture->height;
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

static struct rows *filtered(const pyr_image *picture, struct axis x, struct axis y,
                             enum pyr_border border)
{
    struct rows *rows = rows_premultiply(rows_to_filter(picture, &x, &y));
    struct rows *result = rows_resample(rows, x, y, border);
    if (x.filter != PYR_FILTER_LANCZOS || image_light(picture) != LIGHT_SCENE)
        return result;
    return rows_without_ringing(result,
                                rows_resample(rows, without_lobes(x), without_lobes(y), border));
}

/* The middle of rows that cover a size. */
static struct rows *middle_of(struct rows *rows, size_t width, size_t height)
{
    return rows ? rows_crop(rows, (ptrdiff_t)(rows->width - width) / 2,
                            (ptrdiff_t)(rows->height - height) / 2, width, height, PYR_REPLICATE)
                : NULL;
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
    double across = 1, down = 1;
    choose_factors(picture, options, &across, &down);
    struct axis x = resize_axis(picture->width, across, options);
    struct axis y = resize_axis(picture->height, down, options);
    if (!job_check_size(picture->job, "the result", x.size, y.size))
        return NULL;

    struct rows *rows = filtered(picture, x, y, options->border ? options->border : PYR_MIRROR);
    if (options->fill)
        rows = middle_of(rows, options->width, options->height);
    pyr_image *result = picture_like(picture, rows_unpremultiply(rows));
    if (!result)
        return NULL;
    result->pixels_changed = true;
    metadata_scale(result->job, &result->metadata, picture->width, picture->height, x.size, y.size);
    if (options->fill)
        metadata_crop(result->job, &result->metadata,
                      (struct rectangle){(ptrdiff_t)(x.size - result->width) / 2,
                                         (ptrdiff_t)(y.size - result->height) / 2, result->width,
                                         result->height});
    result->overshoots = options->filter == PYR_FILTER_LANCZOS;
    if (is_gradient(picture->kind)) {
        result->kind = picture->kind;
        result->precise = picture->precise || result->overshoots;
    }
    return result;
}
