/*
 * A frame's estimate f(z) / e of the light has the variance V(z) / e^2, where V is that of f(z):
 * the sensor's read noise and shot noise, and the rounding of z. So its weight is e^2 / V(z)
 * (Granados et al. 2010), and falls to 0 toward white. A pixel has one weight, from its greatest
 * channel, since a camera changes the other channels when one clips.
 *
 * Each frame also gets a tiny weight, which is greatest for the darkest. That decides where all are
 * clipped.
 */
#include <math.h>

#include "fuse/radiance/radiance.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"

/* Deviations and variances where white is 1: 4 and 16,000 electrons, and one step of 8 bits. */
#define READ_NOISE 2.5e-4F
#define SHOT_VARIANCE 6e-5F
#define ROUNDING (1.F / UINT8_MAX)

/* As shares of white. Demosaicing and compression spread the error of a clipped pixel. */
#define FADE_STARTS 0.8F

#define LAST_RESORT 1e-8F /* against a weight of at least 1 for the darkest frame */

enum { LIGHT, WEIGHT, ALPHA, SUMS };
enum { WEIGHT_CURVE = 3, CURVES }; /* of a frame; the light of each channel comes first */

struct merging {
    const struct fusion *fusion;
    const struct camera_response *response;
    const double *stops;
    double darkest;
    struct rows **sum;
};

bool calibrate(struct camera_response *response, const pyr_image *model,
               struct bracket_survey *surveys, size_t count)
{
    if (!fit_response(response, model, surveys, count))
        return false;
    raise_response(response, check_exposures(response, model, surveys, count));
    return job_ok(model->job);
}

static float slope_at(const struct curve *curve, size_t step)
{
    const size_t first = step - (step > 0), last = step + (step < CURVE_STEPS);
    return (curve->at[last] - curve->at[first]) * CURVE_STEPS / (float)(last - first);
}

/* A curve that is nearly flat toward black does not make those samples exact. */
static float variance_at(const struct camera_response *r, size_t step)
{
    const struct curve *light = &r->light;
    const float per_white = 1 / light->at[CURVE_STEPS];
    const float slope = larger(per_white * slope_at(light, step),
                               slope_at(&r->assumed, step) / r->assumed.at[CURVE_STEPS] / 2);
    const float rounding = r->is_known ? 0 : ROUNDING * slope;
    return READ_NOISE * READ_NOISE + SHOT_VARIANCE * per_white * light->at[step] +
           rounding * rounding;
}

static const struct curve *curves_for(const struct merging *m, size_t index)
{
    const struct camera_response *r = m->response;
    struct curve *curves = job_alloc(m->fusion->plan->job, CURVES, sizeof *curves);
    const float gain = exp_2((float)-m->stops[index]);
    const float square = exp_2((float)(2 * (m->stops[index] - m->darkest)));
    for (size_t i = 0; curves && i <= CURVE_STEPS; i++) {
        const float sample = r->range * (float)i / CURVE_STEPS, level = sample / r->white;
        const float t = clamp((CLIPPED_LEVEL - level) / (CLIPPED_LEVEL - FADE_STARTS), 0, 1);
        for (size_t c = 0; c < WEIGHT_CURVE; c++)
            curves[c].at[i] = gain * response_light(r, c, sample);
        curves[WEIGHT_CURVE].at[i] =
            square * t * t * (3 - 2 * t) / variance_at(r, i) + LAST_RESORT / square;
    }
    return curves;
}

static void add_frames(void *context, struct span indices, struct rows *const *frames)
{
    const struct merging *m = context;
    const struct camera_response *r = m->response;
    for (size_t i = indices.first; i < indices.end; i++) {
        struct rows *frame = frames[i - indices.first], *colour = rows_colour(frame);
        const struct curve *curves = isnan(m->stops[i]) ? NULL : curves_for(m, i);
        if (!curves)
            continue;
        struct rows *shares = r->range == 1 ? colour : rows_scale(colour, 1 / r->range);
        struct rows *weight =
            rows_through_curves(rows_greatest_channel(shares), curves + WEIGHT_CURVE);
        struct rows *light = r->is_known
                                 ? rows_scale(linear_rows(&m->fusion->stack.traits.model, colour),
                                              exp_2((float)-m->stops[i]))
                                 : rows_through_curves(shares, curves);
        if ((m->sum[ALPHA] = union_alpha(m->fusion, m->sum[ALPHA], frame)))
            weight = rows_multiply(weight, rows_alpha(frame));
        m->sum[LIGHT] = rows_multiply_add(m->sum[LIGHT], weight, light);
        m->sum[WEIGHT] = m->sum[WEIGHT] ? rows_add(m->sum[WEIGHT], weight) : weight;
    }
}

void describe_radiance(pyr_image *image)
{
    struct metadata *metadata = &image->metadata;
    image->depth = PYR_DEPTH_FLOAT;
    image->pixels_changed = true;
    metadata->precision = (struct blob){0};
    metadata->colour.light_is_guessed = false;
    number_format_set(&metadata->colour, NUMBER_USUAL);
    colour_space_make_scene(image->job, image->name, &metadata->colour);
    metadata_recolour(image->job, metadata);
}

const pyr_image *merge_radiance(const struct fusion *fusion, const struct camera_response *response,
                                const double *stops)
{
    const struct frame_stack *stack = &fusion->stack;
    struct rows *sum[SUMS] = {NULL}, *frames[MOST_FRAMES_A_STEP];
    struct merging m = {fusion, response, stops, 0, sum};
    for (size_t i = 0; i < stack->count; i++)
        m.darkest = stops[i] < m.darkest ? stops[i] : m.darkest;
    const struct span first = {0, min_size(stack->count, MOST_FRAMES_A_STEP)};
    if (!frames_fold(stack, first.end,
                     &(struct frame_fold){sum, SUMS, MOST_FRAMES_A_STEP, add_frames, &m}) ||
        !frame_stack_rows(stack, first, frames))
        return NULL;
    add_frames(&m, first, frames);
    struct rows *light = rows_divide(sum[LIGHT], sum[WEIGHT]);
    pyr_image *map = picture_like(&stack->traits.model,
                                  sum[ALPHA] ? rows_join_channels(light, sum[ALPHA]) : light);
    if (map)
        describe_radiance(map);
    return image_done(map);
}
