/*
 * Tone mapping. The local Laplacian filter works on log luminance, where it shrinks the steps
 * between lit and shaded parts while detail keeps its contrast. What follows is global, as on film:
 *
 *   - The exposure puts the median at mid-grey, or lower where lights stand far above it.
 *   - A toe takes the darkest pixels to black.
 *   - Colours lose what the compression would exaggerate, most of all in the lifted shadows.
 *   - A shoulder takes each channel to white, and rises all the way to the brightest lamp.
 *
 * The constants were chosen by eye, on seven radiance maps, five merged brackets and three raw
 * photographs.
 */
#include <math.h>

#include "filter/tone.h"
#include "kernel/maths.h"
#include "kernel/tone.h"
#include "ops/ops.h"

/* The filter. Its sigma is a share of STOPS_A_UNIT, as it is of a photograph's range. */
#define STOPS_A_UNIT 6.0
#define DISPLAY_STOPS 4.8   /* to which the scene's edges are compressed */
#define LEAST_CONTRAST 0.45 /* less looks painted; below 0.31 (1 + D) the remapping even falls */
#define NOISY_CONTRAST 0.58 /* the least, for a picture with TEXTURE_GRAIN */
#define USUAL_DETAIL 0.25   /* which makes up for the contrast that the shoulder takes */
#define GRAIN_STOPS 0.1     /* fainter detail is taken for grain, and not raised */

/* The noise floor is the highest of these three. */
#define DARK_SHARE 0.02 /* of the pixels lie below it */
#define MOST_STOPS 24   /* below the brightest pixel */
#define NOISE_MARGIN 35 /* times the grain of the quietest QUIET_SHARE: about 8 sigma */
#define QUIET_SHARE 0.2

/* The exposure puts the median at MEDIAN_GREY, unless LIGHT_SHARE would then pass LIGHT_GREY. */
#define MEDIAN_GREY 0.25F
#define LIGHT_GREY 1.6F
#define LIGHT_SHARE 0.95

/*
 * Lamps that would pass BRIGHT_GREY lower it further, but to no less than LOW_KEY of that; or less
 * again, if the grain is above CLEAN_GRAIN of the median.
 */
#define CLEAN_GRAIN 0.008F
#define BRIGHT_GREY 2.6F
#define BRIGHT_SHARE 0.998
#define LOW_KEY 0.7F

/* Snow or paper has nothing above it. So BRIGHT_SHARE reaches 1, while INK_SHARE stays dark. */
#define INK_SHARE 0.002
#define INK_GREY 0.15F

/*
 * Texture has up to this grain, as a share of the median. More, if it reaches down to black, is
 * noise, as in a night sky. It darkens the median as far as PEAK_SHARE still reaches white; or
 * further, if that is not CLEAR_OF_NOISE times the median.
 */
#define CLEAR_OF_NOISE 50
#define TEXTURE_GRAIN 0.03F
#define PEAK_SHARE 0.99995

/* The toe takes BLACK_SHARE to BLACK_GREY, which is 8 of 255; or to 2 of 255 in a low key. */
#define BLACK_SHARE 0.012
#define BLACK_GREY 0.0024F
#define LOW_KEY_BLACK 0.0007F
#define SOFTEST_TOE (-0.1F)
#define HARDEST_TOE 1.5F /* so a scene in fog gets no black */

#define DIMMEST_WHITE 0.7F /* and a scene without highlights no white */

/* The saturation that is lost, for each 1 by which the contrast falls: everywhere, and at black. */
#define PALING 0.08F
#define SHADOW_PALING 0.6F

/* From 0 to 1. Here and below, `graininess` is the grain over the median. */
static float noisiness(float graininess)
{
    return fminf(graininess / TEXTURE_GRAIN, 1);
}

static struct local_laplacian choose_filter(const struct toning *toning,
                                            const struct histogram *histogram, float floor,
                                            float graininess)
{
    const struct pyr_tone *o = &toning->options;
    const double bright = histogram_quantile(histogram, BRIGHT_SHARE);
    const double stops = log2(fmax(bright / (double)floor, 2));
    const double least = LEAST_CONTRAST + (NOISY_CONTRAST - LEAST_CONTRAST) * noisiness(graininess);
    struct local_laplacian filter = toning->filter;
    filter.detail = o->has_detail ? o->detail : USUAL_DETAIL;
    filter.contrast = o->contrast > 0 ? o->contrast : fmin(fmax(DISPLAY_STOPS / stops, least), 1);
    filter.noise = filter.detail > 0 ? GRAIN_STOPS / STOPS_A_UNIT * filter.detail : 0;
    filter.least = log2((double)floor) / STOPS_A_UNIT;
    filter.greatest = log2((double)(histogram->largest + floor)) / STOPS_A_UNIT;
    return filter;
}

static float grain_of(struct rows *luminance)
{
    struct rows *grain = rows_subtract(luminance, rows_gaussian_blur(luminance, 1, PYR_MIRROR));
    struct histogram sizes;
    return histogram_measure(&sizes, grain) ? histogram_quantile(&sizes, QUIET_SHARE) : 0;
}

/* The luminance below which there is mostly noise. It is added before the logarithm. */
static float noise_floor(const struct histogram *levels, float grain)
{
    return fmaxf(fmaxf(NOISE_MARGIN * grain, histogram_quantile(levels, DARK_SHARE)),
                 fmaxf(ldexpf(levels->largest, -MOST_STOPS), 1e-30F));
}

static float choose_exposure(const struct histogram *h, float graininess)
{
    const float median = histogram_quantile(h, 0.5);
    if (!(median > 0))
        return 1;
    float exposure = fminf(MEDIAN_GREY / median, LIGHT_GREY / histogram_quantile(h, LIGHT_SHARE));
    exposure *= clamp(BRIGHT_GREY / (exposure * histogram_quantile(h, BRIGHT_SHARE)),
                      LOW_KEY * CLEAN_GRAIN / fmaxf(graininess, CLEAN_GRAIN), 1);
    const float ink = histogram_quantile(h, INK_SHARE), peak = histogram_quantile(h, PEAK_SHARE);
    exposure = fmaxf(exposure, fminf(1 / histogram_quantile(h, BRIGHT_SHARE), INK_GREY / ink));
    const float noise = graininess * (1 - ink / median);
    if (noise <= TEXTURE_GRAIN)
        return exposure;
    const float cleanness = TEXTURE_GRAIN / noise;
    const float signal = fminf(peak / (CLEAR_OF_NOISE * median), 1);
    return fminf(exposure, fmaxf(cleanness * cleanness * cleanness * MEDIAN_GREY / median,
                                 signal * signal / peak));
}

static float choose_toe(const struct histogram *h, float exposure)
{
    const float dark = exposure * histogram_quantile(h, BLACK_SHARE);
    const float key = exposure * histogram_quantile(h, 0.5) / (LOW_KEY * MEDIAN_GREY);
    const float black = clamp(key * BLACK_GREY, LOW_KEY_BLACK, BLACK_GREY);
    return dark > 0 && dark < 1
               ? clamp(log_2(black / dark) / log_2(toe_base(dark)), SOFTEST_TOE, HARDEST_TOE)
               : 0;
}

static struct film choose_film(const struct histogram *h, float graininess, double contrast)
{
    const float exposure = choose_exposure(h, graininess);
    const float compression = (float)fmin(fmax(1 - contrast, 0), 1 - LEAST_CONTRAST);
    const float white = clamp(exposure * histogram_quantile(h, BRIGHT_SHARE), DIMMEST_WHITE, 1e6F);
    return (struct film){.exposure = exposure,
                         .toe = choose_toe(h, exposure),
                         .paling = PALING * compression,
                         .shadow_paling = SHADOW_PALING * compression * noisiness(graininess),
                         .white = white,
                         .peak = clamp(exposure * h->largest, white, 1e9F)};
}

static void film_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    tone_kernels()->film(out, cursor_row_in(cursor->input[0], y, out),
                         rows->channels == 3 ? rows->stride : 0, cursor_row(cursor->input[1], y),
                         rows->state, rows->width);
}

struct rows *tone_radiance(const struct toning *toning, struct rows *luminance,
                           const struct histogram *histogram)
{
    static const struct rows_ops ops = {.row = film_row};
    const struct point_kernels *kernel = point_kernels();
    const float grain = grain_of(tone_visible(toning, luminance));
    const float median = histogram_quantile(histogram, 0.5);
    const float graininess = median > 0 ? grain / median : 0;
    const float floor = noise_floor(histogram, grain);
    const struct local_laplacian filter = choose_filter(toning, histogram, floor, graininess);
    luminance = rows_clamp(luminance, histogram->largest);
    struct rows *logarithm =
        rows_map(kernel->log_2, rows_offset(luminance, floor), (float)(1 / STOPS_A_UNIT));
    struct rows *gain =
        rows_map(kernel->exp_2, tone_change(toning, logarithm, &filter), (float)STOPS_A_UNIT);
    struct rows *compressed = map_keep(rows_multiply(luminance, gain));
    struct histogram levels;
    if (!histogram_measure(&levels, tone_visible(toning, compressed)))
        return NULL;
    struct film film = choose_film(&levels, graininess, filter.contrast);
    film.push = exp_2((float)toning->options.exposure);
    struct rows *shown =
        rows_like(compressed, &ops, toning->colour->channels,
                  (struct link[]){{toning->colour, 0}, {compressed, 0}}, 2, &film, sizeof film);
    shown = encoded_rows(toning->picture, shown);
    return tone_relight(shown, rows_constant_like(shown, 1, 0), toning->saturation, 1);
}
