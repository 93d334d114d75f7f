/*
 * Every curve but sRGB's is a table, whether it came from a formula or from a profile. The inverse
 * is exact: it finds the segment that holds a value. A float's exponent and first eight bits of
 * fraction name a bucket, from which that segment is seldom more than a step away.
 */
#include "colour/curve.h"

#include "kernel/maths.h"
#include "kernel/point.h"

enum { BUCKET_SHIFT = 23 - 8 };
enum { FIRST_BUCKET = (0x3f800000 >> BUCKET_SHIFT) - CURVE_BUCKETS }; /* 0x3f800000 is 1.0 */

static float knot_place(size_t knot)
{
    return (float)knot / CURVE_SEGMENTS;
}

static size_t segment_from(const struct colour_curve *curve, size_t segment, float light)
{
    while (segment + 1 < CURVE_SEGMENTS && curve->light[segment + 1] <= light)
        segment++;
    return segment;
}

static struct colour_curve *table_new(pyr_job *job, const float *light)
{
    const float brightest = 1e6F, least_step = 0x1p-40F, least_ratio = 1 + 0x1p-22F;
    struct colour_curve *curve = job_alloc(job, 1, sizeof *curve);
    if (!curve)
        return NULL;
    curve->identity = true;
    for (size_t i = 0; i < CURVE_KNOTS; i++) {
        const float least = i ? curve->light[i - 1] * least_ratio + least_step : 0;
        curve->light[i] = larger(clamp(light[i], 0, brightest), least);
        curve->identity = curve->identity && fabsf(curve->light[i] - knot_place(i)) < 2e-5F;
    }
    for (uint32_t b = 1; b < CURVE_BUCKETS; b++)
        curve->first_segment[b] = (uint16_t)segment_from(
            curve, curve->first_segment[b - 1], float_of((FIRST_BUCKET + b) << BUCKET_SHIFT));
    return curve;
}

enum { SLOPE_REACH = 10 }; /* in knots: wide enough to hide the rounding of a 16-bit table */

static double value_over_slope(const struct colour_curve *curve, size_t knot)
{
    const double rise = curve->light[knot + SLOPE_REACH] - curve->light[knot - SLOPE_REACH];
    return curve->light[knot] * (2.0 * SLOPE_REACH / CURVE_SEGMENTS) / rise;
}

/* For f = (x + offset) ^ gamma, f / f' = (x + offset) / gamma. Two points give that line. */
const struct colour_curve *colour_curve_new(pyr_job *job, const float *light)
{
    const size_t first = CURVE_SEGMENTS / 2, last = CURVE_SEGMENTS - SLOPE_REACH;
    struct colour_curve *curve = table_new(job, light);
    if (!curve || curve->identity)
        return curve;
    const double at_last = value_over_slope(curve, last);
    const double gamma =
        (knot_place(last) - knot_place(first)) / (at_last - value_over_slope(curve, first));
    const double offset = gamma * at_last - knot_place(last);
    if (gamma > 1 && gamma < 4 && fabs(offset) < 0.25) {
        curve->gamma = (float)gamma;
        curve->offset = (float)offset;
    }
    return curve;
}

const struct colour_curves *colour_curves_limit(pyr_job *job, const struct colour_curves *curves,
                                                unsigned limit)
{
    struct colour_curves limited = {.slope_limit = limit};
    for (size_t c = 0; c < 3; c++) {
        float light[CURVE_KNOTS];
        for (size_t i = 0; i < CURVE_KNOTS; i++)
            light[i] = larger(curves->channel[c]->light[i], knot_place(i) / (float)limit);
        const bool repeats = c && curves->channel[c] == curves->channel[c - 1];
        limited.channel[c] = repeats ? limited.channel[c - 1] : table_new(job, light);
    }
    return job_copy(job, &limited, sizeof limited);
}

/* What each 8-bit sample would be with the sRGB curve in place of this one. */
static void as_srgb_samples(const struct colour_curves *curves, size_t channel, float *samples)
{
    for (size_t i = 0; i <= UINT8_MAX; i++)
        samples[i] = curves ? curves->channel[channel]->light[i * (CURVE_SEGMENTS / UINT8_MAX)]
                            : (float)i / UINT8_MAX;
    if (curves)
        point_kernels()->to_srgb(samples, samples, 0, UINT8_MAX + 1);
}

bool colour_curves_match(const struct colour_curves *a, const struct colour_curves *b)
{
    _Alignas(64) float first[UINT8_MAX + 1], second[UINT8_MAX + 1];
    for (size_t c = 0; a != b && c < 3; c++) {
        as_srgb_samples(a, c, first);
        as_srgb_samples(b, c, second);
        for (size_t i = 0; i <= UINT8_MAX; i++)
            if (fabsf(first[i] - second[i]) > 0.5F / UINT8_MAX)
                return false;
    }
    return true;
}

bool colour_curves_equal(const struct colour_curves *a, const struct colour_curves *b)
{
    if (!a || !b || a == b)
        return a == b;
    for (size_t c = 0; c < 3; c++)
        if (memcmp(a->channel[c]->light, b->channel[c]->light, sizeof a->channel[c]->light) != 0)
            return false;
    return true;
}

static float light_above_white(const struct colour_curve *curve, float sample)
{
    const float base = (sample + curve->offset) / (1 + curve->offset);
    return curve->light[CURVE_SEGMENTS] * exp_2(curve->gamma * log_2(base));
}

static float sample_above_white(const struct colour_curve *curve, float light)
{
    const float base = exp_2(log_2(light / curve->light[CURVE_SEGMENTS]) / curve->gamma);
    return base * (1 + curve->offset) - curve->offset;
}

void colour_curve_undo(const struct colour_curve *curve, float *samples, size_t count)
{
    for (size_t x = 0; !curve->identity && x < count; x++) {
        if (fabsf(samples[x]) > 1 && curve->gamma > 0) {
            samples[x] = copysignf(light_above_white(curve, fabsf(samples[x])), samples[x]);
            continue;
        }
        const float place = fabsf(samples[x]) * CURVE_SEGMENTS;
        const int segment = (int)smaller(place, CURVE_SEGMENTS - 1);
        const float *ends = curve->light + segment;
        samples[x] =
            copysignf(ends[0] + (place - (float)segment) * (ends[1] - ends[0]), samples[x]);
    }
}

void colour_curve_redo(const struct colour_curve *curve, float *samples, size_t count)
{
    const float darkest = float_of((uint32_t)FIRST_BUCKET << BUCKET_SHIFT);
    for (size_t x = 0; !curve->identity && x < count; x++) {
        const float light = larger(fabsf(samples[x]), curve->light[0]);
        if (light > curve->light[CURVE_SEGMENTS] && curve->gamma > 0) {
            samples[x] = copysignf(sample_above_white(curve, light), samples[x]);
            continue;
        }
        const uint32_t bucket = bits_of(clamp(light, darkest, 1 - 0x1p-24F)) >> BUCKET_SHIFT;
        const size_t segment =
            segment_from(curve, curve->first_segment[bucket - FIRST_BUCKET], light);
        const float *ends = curve->light + segment;
        const float place = (float)(int)segment + (light - ends[0]) / (ends[1] - ends[0]);
        samples[x] = copysignf(place / CURVE_SEGMENTS, samples[x]);
    }
}
