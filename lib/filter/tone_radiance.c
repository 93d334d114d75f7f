/*
 * Tone mapping. The local Laplacian filter works on log luminance, where it shrinks the steps
 * between lit and shaded parts while detail keeps its contrast. The result is exposed so that its
 * median is mid-grey, or darker in a low-key scene, and a soft shoulder takes its highlights to
 * white. Colours are scaled with the luminance, and lose saturation only where they would leave the
 * display's range.
 */
#include <math.h>

#include "filter/tone.h"
#include "kernel/tone.h"
#include "ops/ops.h"

/* The filter. Its sigma is a share of STOPS_A_UNIT, as it is of a photograph's range. */
#define STOPS_A_UNIT 6.0
#define DISPLAY_STOPS 4.5  /* to which the scene's edges are compressed */
#define LEAST_CONTRAST 0.3 /* more compression than this looks painted */
#define USUAL_DETAIL 0.3   /* which makes up for the contrast that the shoulder takes */
#define GRAIN_STOPS 0.1    /* fainter detail is taken for grain, and not raised */

/* The noise floor is the highest of these three. */
#define DARK_SHARE 0.02 /* of the pixels lie below it */
#define MOST_STOPS 24   /* below the brightest pixel */
#define NOISE_MARGIN 50 /* times the grain of the quietest QUIET_SHARE: about 12 sigma */
#define QUIET_SHARE 0.2

/* The exposure puts the median at MEDIAN_GREY, unless LIGHT_SHARE would then pass LIGHT_GREY. */
#define MEDIAN_GREY 0.25F
#define LIGHT_GREY 1.0F
#define LIGHT_SHARE 0.95
#define BRIGHT_SHARE 0.998 /* the pixels above may burn out: the sun, and lamps */

static struct local_laplacian choose_filter(const struct toning *toning,
                                            const struct histogram *histogram, float floor)
{
    const struct pyr_tone *o = &toning->options;
    const double bright = histogram_quantile(histogram, BRIGHT_SHARE);
    const double stops = log2(fmax(bright / (double)floor, 2));
    struct local_laplacian filter = toning->filter;
    filter.detail = o->has_detail ? o->detail : USUAL_DETAIL;
    filter.contrast =
        o->contrast > 0 ? o->contrast : fmin(fmax(DISPLAY_STOPS / stops, LEAST_CONTRAST), 1);
    filter.noise = filter.detail > 0 ? GRAIN_STOPS / STOPS_A_UNIT * filter.detail : 0;
    filter.least = log2((double)floor) / STOPS_A_UNIT;
    filter.greatest = log2((double)(histogram->largest + floor)) / STOPS_A_UNIT;
    return filter;
}

/* The luminance below which there is mostly noise. It is added before the logarithm. */
static float noise_floor(struct rows *luminance, const struct histogram *levels)
{
    struct rows *grain = rows_subtract(luminance, rows_gaussian_blur(luminance, 1, PYR_MIRROR));
    struct histogram sizes;
    const float noise =
        histogram_measure(&sizes, grain) ? histogram_quantile(&sizes, QUIET_SHARE) : 0;
    const float dark = fminf(NOISE_MARGIN * noise, histogram_quantile(levels, 0.75));
    return fmaxf(fmaxf(dark, histogram_quantile(levels, DARK_SHARE)),
                 fmaxf(ldexpf(levels->largest, -MOST_STOPS), 1e-30F));
}

/* Computes a luminance, and returns it exposed and fitted into 0..1. */
static struct rows *fit_to_display(const struct toning *toning, struct rows *luminance)
{
    struct histogram h;
    struct rows *visible = tone_visible(toning, luminance);
    if (!map_keep(luminance) || !histogram_measure(&h, visible))
        return NULL;
    const float median = histogram_quantile(&h, 0.5), light = histogram_quantile(&h, LIGHT_SHARE);
    const float exposure = median > 0 ? fminf(MEDIAN_GREY / median, LIGHT_GREY / light) : 1;
    const float white = fminf(fmaxf(exposure * histogram_quantile(&h, BRIGHT_SHARE), 1), 1e6F);
    struct rows *exposed = rows_clamp(rows_scale(luminance, exposure), white);
    return rows_map(tone_kernels()->shoulder, exposed, white);
}

struct rows *tone_radiance(const struct toning *toning, struct rows *luminance,
                           const struct histogram *histogram)
{
    const struct point_kernels *kernel = point_kernels();
    const float floor = noise_floor(tone_visible(toning, luminance), histogram);
    const struct local_laplacian filter = choose_filter(toning, histogram, floor);
    struct rows *logarithm =
        rows_map(kernel->log_2, rows_offset(rows_clamp(luminance, histogram->largest), floor),
                 (float)(1 / STOPS_A_UNIT));
    struct rows *gain =
        rows_map(kernel->exp_2, tone_change(toning, logarithm, &filter), (float)STOPS_A_UNIT);
    struct rows *shown = fit_to_display(toning, rows_multiply(luminance, gain));

    struct rows *colour =
        encoded_rows(toning->picture, rows_multiply(rows_divide(toning->colour, luminance), shown));
    return tone_relight(colour, rows_constant_like(colour, 1, 0), 1);
}
