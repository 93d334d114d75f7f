/*
 * The noise of a burst, from the differences between the reference and its neighbour. It is
 * measured for each band, since demosaicing and JPEG correlate it; for grey and for colour; and for
 * each range of luma, since it grows with the light. A low quantile of the local power leaves out
 * the places that have moved.
 */
#include <string.h>

#include "fuse/burst/burst.h"
#include "graph/scheduler.h"
#include "kernel/burst.h"
#include "kernel/maths.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

enum { BINS = 10, MOST_SAMPLES = 4096, FEWEST_SAMPLES = 24 }; /* of a bin */
enum { TRIED_SAMPLES = 16384 };                               /* of a level */
enum { MOST_TRIED_FRAMES = 4 }; /* in case the nearest are copies of the reference */

static const double power_sigma = 1; /* at half size; about 60 samples count */

/* Of white noise, this quantile of the local power is this share of its mean. */
static const double quantile = 0.35;
static const float quantile_share = 0.9F;

/* Less than this is no noise at all. Beyond these lumas that tells nothing, as the place is
 * clipped. */
static const float least_power = 1e-13F, black = 0.02F, white = 0.98F;

struct rows *burst_frame(const struct fusion *f, size_t index)
{
    struct rows *frame = frame_rows(&f->stack, index);
    if (f->stack.traits.model.depth != PYR_DEPTH_FLOAT || !frame)
        return frame;
    return rows_max(rows_min(frame, rows_constant_like(frame, frame->channels, BRIGHTEST_LIGHT)),
                    rows_constant_like(frame, frame->channels, -BRIGHTEST_LIGHT));
}

void burst_bands(struct rows *band[BURST_LEVELS], struct rows *colour, enum pyr_border border)
{
    for (size_t l = 0; l + 1 < BURST_LEVELS; l++) {
        struct rows *coarser = map_reduce(rows_store(colour), 1, border);
        band[l] = colour
                      ? rows_store(rows_expand(coarser, colour->width, colour->height,
                                               USUAL_CENTER_WEIGHT, map_border(border), colour, -1))
                      : NULL;
        colour = coarser;
    }
    band[BURST_LEVELS - 1] = colour;
}

struct rows *burst_difference(struct rows *frame, struct rows *reference)
{
    struct rows *difference = rows_subtract(rows_colour(frame), rows_colour(reference));
    return frame && has_alpha(frame->channels)
               ? rows_multiply(difference, rows_multiply(rows_alpha(frame), rows_alpha(reference)))
               : difference;
}

static void power_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const float *band = cursor_row(cursor->input[0], y);
    if (rows->channels == 2)
        burst_kernels()->split_power(out, band, rows->stride, rows->width);
    else
        burst_kernels()->power(out, band, rows->stride, rows->input->from->channels, rows->width);
}

static struct rows *local_mean_power(struct rows *band, size_t parts, enum pyr_border border)
{
    static const struct rows_ops ops = {.row = power_row};
    return map_blur(map_reduce(rows_from(band, &ops, parts, NULL, 0), 1, border), power_sigma,
                    border);
}

struct rows *local_power(struct rows *band, enum pyr_border border)
{
    return local_mean_power(band, 1, border);
}

struct rows *local_powers(struct rows *band, enum pyr_border border)
{
    return local_mean_power(band, band && band->channels == 3 ? 2 : 1, border);
}

struct power_samples {
    size_t count[BINS];
    float power[2][BINS][MOST_SAMPLES];
};

/* Returns whether any is above 0. */
static bool take_samples(struct power_samples *samples, const struct rows *powers,
                         const struct rows *luma)
{
    const size_t area = powers->width * powers->height, tried = min_size(area, TRIED_SAMPLES);
    bool found = false;
    memset(samples->count, 0, sizeof samples->count);
    for (size_t i = 0; i < tried; i++) {
        /* A prime step visits all of the picture before a bin is full. */
        const size_t at = i * 7919 % tried * area / tried;
        const size_t x = at % powers->width, y = at / powers->width;
        const float own = kept_plane(luma, y, 0)[x];
        const bool differs = kept_plane(powers, y, 0)[x] > least_power;
        const size_t bin = (size_t)clamp(own * BINS, 0, BINS - 1);
        size_t *count = &samples->count[bin];
        if (*count == MOST_SAMPLES || !(differs || (own > black && own < white)))
            continue;
        for (size_t c = 0; c < powers->channels; c++)
            samples->power[c][bin][*count] = kept_plane(powers, y, c)[x];
        ++*count;
        found |= differs;
    }
    return found;
}

static void fit_curve(struct curve *curve, struct power_samples *samples, size_t part)
{
    size_t fullest = 0;
    for (size_t bin = 0; bin < BINS; bin++)
        fullest = max_size(samples->count[bin], fullest);
    float place[BINS], power[BINS] = {0};
    size_t known = 0;
    for (size_t bin = 0; bin < BINS; bin++) {
        if (samples->count[bin] < min_size(FEWEST_SAMPLES, fullest))
            continue;
        place[known] = ((float)bin + 0.5F) / BINS;
        power[known++] = sorted_quantile(samples->power[part][bin], samples->count[bin], quantile);
    }
    for (size_t step = 0, i = 0; step <= CURVE_STEPS; step++) {
        const float x = (float)step / CURVE_STEPS;
        while (i + 1 < known && place[i + 1] < x)
            i++;
        const size_t next = min_size(i + 1, known - 1);
        const float t = next > i ? clamp((x - place[i]) / (place[next] - place[i]), 0, 1) : 0;
        curve->at[step] = (power[i] + t * (power[next] - power[i])) / quantile_share + least_power;
    }
}

static bool sample_frame(const struct fusion *f, size_t index, struct rows *reference,
                         const struct burst_noise *noise, struct power_samples *samples)
{
    const enum pyr_border border = f->plan->scheme.border;
    struct scope *scope = scope_begin(reference->job);
    struct rows *powers[BURST_LEVELS];
    burst_bands(powers, burst_difference(burst_frame(f, index), reference), border);
    for (size_t l = 0; l < BURST_LEVELS; l++)
        powers[l] = local_powers(powers[l], border);
    bool found = false;
    for (size_t l = graph_run_and_keep(reference->job, powers, BURST_LEVELS) ? BURST_LEVELS : 0;
         l--;)
        found |= take_samples(&samples[l], powers[l], noise->luma[l]);
    scope_end(scope);
    return found;
}

const struct burst_noise *measure_noise(const struct fusion *f, size_t index,
                                        struct rows *reference)
{
    pyr_job *job = f->plan->job;
    struct burst_noise *noise = job_alloc(job, 1, sizeof *noise);
    if (!noise || !reference)
        return NULL;
    for (size_t l = 0; l < BURST_LEVELS; l++)
        noise->luma[l] = map_reduce(l ? noise->luma[l - 1] : rows_luma(rows_premultiply(reference)),
                                    1, f->plan->scheme.border);
    graph_run_and_keep(job, noise->luma, BURST_LEVELS);
    struct scope *scope = scope_begin(job);
    struct power_samples *samples = job_alloc(job, BURST_LEVELS, sizeof *samples);
    /* The frames after and before it by turns. One before the first wraps past the last. */
    for (size_t i = 2, tried = 0; i < 2 * f->stack.count && tried < MOST_TRIED_FRAMES; i++) {
        const size_t other = i % 2 ? index - i / 2 : index + i / 2;
        if (other >= f->stack.count)
            continue;
        if (!job_ok(job) || sample_frame(f, other, reference, noise, samples))
            break;
        tried++;
    }
    for (size_t l = 0; l < BURST_LEVELS && job_ok(job); l++) {
        struct band_noise *own = &noise->band[l];
        fit_curve(&own->grey, &samples[l], 0);
        fit_curve(&own->rest, &samples[l], 1);
        for (size_t step = 0; step <= CURVE_STEPS; step++)
            own->both.at[step] = own->grey.at[step] + own->rest.at[step];
    }
    scope_end(scope);
    return job_ok(job) ? noise : NULL;
}
