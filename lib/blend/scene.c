/*
 * Blending scene light. Beside the sun a band is far larger than the light of the sky, so a sum of
 * bands would ring, and go below zero. Instead the inputs are mixed pixel by pixel, by their shares
 * s(i), and the pyramid only finds a factor that hides the seam:
 *
 *     R = sum of s(i) I(i),  x(i) = log2(I(i) / R),  result = R 2^(blend(x) - sum of s(i) x(i)).
 *
 * With a hard mask that is the blend of the logarithms, and with an even one it is the mean of the
 * light. Each x(i) is limited, so a lamp that only one input has weighs no more than a white wall.
 */
#include "blend/blend.h"
#include "kernel/maths.h"
#include "ops/ops.h"

enum { TERMS_INLINE = 4 };

/* Where either has no light, no factor would match them. */
static void stops_between(float *out, const float *light, const float *reference, size_t count)
{
    for (size_t x = 0; x < count; x++) {
        const float stops = log_2(light[x]) - log_2(reference[x]);
        out[x] = light[x] > 0 && reference[x] > 0
                     ? clamp(stops, -MOST_STOPS_AT_SEAM, MOST_STOPS_AT_SEAM)
                     : 0;
    }
}

static struct rows *mixed(const struct blend_inputs *inputs, struct rows *const *share)
{
    struct rows *sum = NULL;
    for (size_t i = 0; i < inputs->count; i++) {
        sum = rows_multiply_add(sum, share[i], rows_colour(blend_input_rows(inputs, i)));
        if (i % TERMS_INLINE == TERMS_INLINE - 1)
            rows_store(sum);
    }
    return rows_store(sum);
}

const pyr_image *blend_scene(const struct blend_inputs *inputs)
{
    const pyr_image *plan = inputs->plan;
    const bool transparent = has_alpha(inputs->channels);
    struct rows *alpha = NULL;
    struct rows **share =
        transparent ? transparent_shares(inputs, &alpha) : normalised_weights(inputs);
    struct blend_inputs stops = *inputs;
    stops.input = job_alloc(plan->job, inputs->count, sizeof *stops.input);
    if (!share || !stops.input)
        return NULL;
    struct rows *light = mixed(inputs, share);
    for (size_t i = 0; i < inputs->count; i++) {
        struct rows *own = blend_input_rows(inputs, i);
        struct rows *x = rows_combine(stops_between, rows_colour(own), light);
        stops.input[i] = inputs->input[i];
        stops.input[i].image =
            picture_like(plan, transparent ? rows_join_channels(x, rows_alpha(own)) : x);
    }
    if (!image_ok(plan))
        return NULL;
    struct rows *blended =
        picture_rows(transparent ? blend_transparent(&stops) : blend_opaque(&stops));
    struct rows *change = rows_subtract(rows_colour(blended), mixed(&stops, share));
    light = rows_multiply(light, rows_map(point_kernels()->exp_2, change, 1));
    return picture_like(plan, transparent ? rows_join_channels(light, alpha) : light);
}
