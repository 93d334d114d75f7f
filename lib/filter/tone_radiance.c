/*
 * Tone mapping. The local Laplacian filter works on log luminance, where it shrinks the steps
 * between lit and shaded parts while detail keeps its contrast. The result is exposed so that its
 * median is a little under mid-grey, and a soft shoulder takes its highlights to white. Colours are
 * scaled with the luminance, and lose saturation only where they would leave the display's range.
 */
#include <math.h>

#include "filter/tone.h"
#include "graph/scheduler.h"
#include "kernel/tone.h"
#include "ops/channels.h"
#include "ops/point.h"

#define STOPS_A_UNIT 6.0   /* the filter's sigma is a share of this, as of a photograph's range */
#define DISPLAY_STOPS 6.0  /* that the scene's edges are compressed to, before the shoulder */
#define MOST_STOPS 24.0    /* below the brightest pixel; darker ones count as black */
#define LEAST_CONTRAST 0.3 /* more compression than this looks painted */
#define USUAL_DETAIL 0.1
#define NOISE (0.1 / STOPS_A_UNIT)
#define MEDIAN_GREY 0.2F
#define DARK_SHARE \
    0.02 /* of the pixels. Below them lies noise, which the logarithm must not lift */
#define BRIGHT_SHARE 0.998 /* those above may burn out: the sun, and lamps */

static struct local_laplacian choose_filter(const struct toning *toning,
                                            const struct histogram *histogram, float floor)
{
    const struct pyr_tone *o = &toning->options;
    const double bright = histogram_quantile(histogram, BRIGHT_SHARE);
    const double stops = log2(fmax(bright / (double)floor, 2));
    struct local_laplacian filter = toning->filter;
    filter.detail = o->use_detail ? o->detail : USUAL_DETAIL;
    filter.contrast =
        o->contrast > 0 ? o->contrast : fmin(fmax(DISPLAY_STOPS / stops, LEAST_CONTRAST), 1);
    filter.noise = filter.detail > 0 ? NOISE * filter.detail : 0;
    filter.least = log2((double)floor) / STOPS_A_UNIT;
    filter.greatest = log2((double)(histogram->largest + floor)) / STOPS_A_UNIT;
    return filter;
}

/* Computes a luminance, and returns it exposed and fitted into 0..1. */
static struct rows *fit_to_display(struct rows *luminance)
{
    struct histogram histogram;
    if (!luminance || !graph_run_and_keep(luminance->job, &luminance, 1))
        return NULL;
    histogram_of(&histogram, luminance);
    const float median = histogram_quantile(&histogram, 0.5),
                exposure = median > 0 ? MEDIAN_GREY / median : 1;
    const float white =
        fminf(fmaxf(exposure * histogram_quantile(&histogram, BRIGHT_SHARE), 1), 1e6F);
    struct rows *exposed = rows_map(point_kernels()->saturate,
                                    rows_map(point_kernels()->scale, luminance, exposure), white);
    return rows_map(tone_kernels()->shoulder, exposed, white);
}

struct rows *tone_radiance(const struct toning *toning, struct rows *luminance,
                           const struct histogram *histogram)
{
    const struct tone_kernels *kernel = tone_kernels();
    const float floor = fmaxf(fmaxf(histogram_quantile(histogram, DARK_SHARE),
                                    ldexpf(histogram->largest, -(int)MOST_STOPS)),
                              1e-30F);
    const struct local_laplacian filter = choose_filter(toning, histogram, floor);
    struct rows *logarithm =
        rows_map(kernel->logarithm, rows_map(point_kernels()->offset, luminance, floor),
                 (float)(1 / STOPS_A_UNIT));
    struct rows *gain =
        rows_map(kernel->exponential, tone_change(toning, logarithm, &filter), (float)STOPS_A_UNIT);
    if (toning->alpha)
        gain = rows_multiply(gain, rows_map(point_kernels()->exceeds, toning->alpha, 0));
    struct rows *shown = fit_to_display(rows_multiply(luminance, gain));

    pyr_image light = *toning->picture;
    image_set_linear(&light, true);
    struct rows *colour =
        encoded_rows(&light, rows_multiply(rows_divide(toning->colour, luminance), shown));
    return tone_relight(colour, rows_constant_like(colour, 1, 0), 1);
}
