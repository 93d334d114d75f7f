/*
 * Toning display light: the local Laplacian filter on its luma, and then exposure and saturation.
 *
 * A contrast below 1 draws all large areas toward their mean, which by itself is fog. So the change
 * fades out toward the picture's own black and white (`spare_ends` in kernel/tone.h).
 */
#include <math.h>

#include "filter/tone.h"
#include "kernel/maths.h"
#include "kernel/tone.h"
#include "ops/burt.h"

#define MILD_DETAIL 0.2
#define MILD_CONTRAST 0.9
#define MILD_NOISE (1.0 / 255)

#define END_SHARE 0.001 /* of the pixels lie beyond black, and as many beyond white */

/* A picture's darkest tone is its black if it lies so near 0; from the second on, 0 is. */
#define NEAR_END 0.13F
#define FAR_FROM_END 0.15F

enum { END_BINS = 1021, END_SAMPLES = 500000 };

static float end_of(const size_t *cumulative, double share)
{
    const size_t rank = quantile_rank(cumulative[END_BINS - 1], share);
    const float tone = (float)bin_of_rank(cumulative, END_BINS, rank) / (END_BINS - 1);
    const float end = share < 0.5 ? 0 : 1;
    return end + (tone - end) *
                     clamp((FAR_FROM_END - fabsf(tone - end)) / (FAR_FROM_END - NEAR_END), 0, 1);
}

static void ends_row(struct cursor *cursor, size_t unused, void *out)
{
    const struct rows *luma = cursor->rows->input[0].from;
    size_t count[END_BINS] = {0};
    (void)unused;
    for (size_t y = 0; y < luma->height; y++) {
        const float *row = cursor_row(cursor->input[0], y);
        for (size_t x = 0; x < luma->width; x++)
            count[(size_t)(clamp(row[x], 0, 1) * (END_BINS - 1) + 0.5F)]++;
    }
    cumulate(count, END_BINS);
    ((float *)out)[0] = end_of(count, END_SHARE);
    ((float *)out)[1] = end_of(count, 1 - END_SHARE);
}

/* One row of two samples: the luma of black and of white. Hidden pixels count as grey. */
static struct rows *ends_of(const struct toning *toning, struct rows *luma)
{
    static const struct rows_ops ops = {.row = ends_row};
    if (toning->alpha)
        luma = rows_mix(rows_constant_like(luma, 1, 0.5F), luma, toning->alpha);
    luma = rows_decimate_within(luma, END_SAMPLES);
    return luma ? rows_store(rows_new(luma->job, &ops, 2, 1, 1,
                                      &(struct link){rows_store_eagerly(luma), 1}, 1, NULL, 0))
                : NULL;
}

static void spare_ends_row(struct cursor *cursor, size_t y, void *out)
{
    const float *ends = cursor_row(cursor->input[2], 0);
    tone_kernels()->spare_ends(out, cursor_row_in(cursor->input[0], y, out),
                               cursor_row(cursor->input[1], y), ends[0], ends[1],
                               cursor->rows->width);
}

static struct rows *luma_change(const struct toning *toning, struct rows *colour, float white)
{
    static const struct rows_ops ops = {.row = spare_ends_row};
    const struct pyr_tone *o = &toning->options;
    const bool automatic = !o->has_detail && o->contrast == 0;
    struct local_laplacian filter = toning->filter;
    filter.detail = automatic ? MILD_DETAIL : o->has_detail ? o->detail : 0;
    filter.contrast = automatic ? MILD_CONTRAST : o->contrast > 0 ? o->contrast : 1;
    filter.noise = automatic ? MILD_NOISE : 0;
    filter.greatest = white;
    if (filter.detail == 0 && filter.contrast == 1)
        return NULL;
    struct rows *change = tone_change(toning, rows_luma(colour), &filter);
    if (filter.contrast >= 1)
        return change;
    const struct link links[] = {
        {change, 0}, {rows_luma(colour), 0}, {ends_of(toning, rows_luma(colour)), 1}};
    return rows_like(change, &ops, 1, links, COUNT(links), NULL, 0);
}

/* Light is multiplied, as by a longer exposure; but what would then pass white rolls off. */
static struct rows *exposed(const struct toning *toning, struct rows *encoded)
{
    const float gain = exp_2((float)toning->options.exposure);
    const bool rolls_off = gain > 1 && image_has_white(toning->picture);
    const pyr_image linear = linear_description(toning->picture);
    struct rows *light = linear_rows(&linear, encoded);
    light = rolls_off ? rows_map(tone_kernels()->brighten, light, gain) : rows_scale(light, gain);
    return encoded_rows(&linear, light);
}

struct rows *tone_photograph(const struct toning *toning, float white)
{
    struct rows *colour = encoded_rows(toning->picture, toning->colour);
    struct rows *change = luma_change(toning, colour, white);
    if (change)
        colour = tone_relight(colour, change, 1, white);
    struct rows *adjusted = toning->options.exposure != 0 ? exposed(toning, colour) : colour;
    if (toning->saturation != 1)
        adjusted =
            tone_relight(adjusted, rows_constant_like(adjusted, 1, 0), toning->saturation, white);
    if (!change && adjusted == colour)
        return toning->colour;
    colour =
        toning->mask && adjusted != colour ? rows_mix(colour, adjusted, toning->mask) : adjusted;
    return image_is_linear(toning->picture) ? linear_rows(toning->picture, colour) : colour;
}
