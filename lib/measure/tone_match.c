/*
 * A longer exposure keeps the order of the tones, so equal quantiles of two frames' histograms
 * correspond (Grossberg and Nayar 2003), whatever the camera's curve, and though things move.
 *
 * The pairs of quantiles form a rising line from (0, 0) to (1, 1). It runs straight up or across
 * where one frame is clipped, so neither value is a well-behaved function of the other; but their
 * difference is one of their mean. A mismatch is measured that way, across the diagonal.
 */
#include "measure/tone_match.h"

#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

enum { THUMBNAIL_AREA = 600000 };      /* at most */
enum { BINS = 1021, QUANTILES = 512 }; /* every fourth bin is centred on an 8-bit value */
enum { POINTS = QUANTILES + 3 };

/* A steeper curve would turn the last bit of a shadow into speckles. */
static const float steepest_slope = 16;

/*
 * A change of exposure keeps the ratios of tones roughly as they are, except on the shoulder of the
 * camera's curve. A change of lighting, such as a flash, can match quantiles far more steeply, and
 * each slight tint would then glow. So d log y / d log x is held to this, over 1 - x^2.
 */
static const float steepest_power = 1.5F;
static const float black_level = 0.02F; /* lets a curve rise from 0 */

/* The points of a line, along which x never falls. */
struct polyline {
    float x[POINTS], y[POINTS];
};

size_t tone_halvings(const struct rows *picture)
{
    return max_size(floor_log2(divisor_for(size_of(picture), THUMBNAIL_AREA, 1)), 1);
}

/* Nothing is averaged, since the mean across an edge does not follow a tone curve. */
struct rows *tone_thumbnail(struct rows *picture)
{
    for (size_t i = picture ? tone_halvings(picture) : 0; i--;)
        picture = rows_decimate(picture);
    return picture;
}

/* The quantiles crowd toward both ends, where a few lamps may span half of the tones. */
static double share_of(size_t quantile)
{
    const double t = ((double)quantile + 0.5) / QUANTILES;
    return t * t * (3 - 2 * t);
}

/* Returns false if no pixel has weight. */
static bool find_quantiles(float *quantile, const struct rows *picture, size_t channel,
                           const struct rows *weight)
{
    size_t count[BINS] = {0};
    for (size_t y = 0; y < picture->height; y++) {
        const float *row = kept_plane(picture, y, channel);
        const float *counts = rows_kept_row(weight, y);
        for (size_t x = 0; x < picture->width; x++)
            count[(size_t)(clamp(row[x], 0, 1) * (BINS - 1) + 0.5F)] += counts[x] > 0.5F;
    }
    const size_t total = cumulate(count, BINS);
    for (size_t q = 0; total && q < QUANTILES; q++) {
        const size_t rank = quantile_rank(total, share_of(q));
        quantile[q] = (float)bin_of_rank(count, BINS, rank) / (BINS - 1);
    }
    return total > 0;
}

/* Where the ray from the origin through a point leaves the unit square, as point `index`. */
static void extend_to_white(struct polyline *line, size_t index, float x, float y)
{
    const float reach = larger(x, y);
    line->x[index] = reach > 0 ? x / reach : 1;
    line->y[index] = reach > 0 ? y / reach : 1;
}

static void sample_line(struct curve *curve, const struct polyline *line)
{
    for (size_t step = 0, i = 1; step <= CURVE_STEPS; step++) {
        const float x = (float)step / CURVE_STEPS;
        while (i + 1 < POINTS && line->x[i] < x)
            i++;
        const float run = line->x[i] - line->x[i - 1];
        const float share = run > 0 ? (x - line->x[i - 1]) / run : 0;
        curve->at[step] = line->y[i - 1] + share * (line->y[i] - line->y[i - 1]);
    }
}

/* The most that a curve may rise to the next step, if it has the value y at this one. */
static float steepest_rise(size_t step, float y)
{
    const float x = ((float)step + 0.5F) / CURVE_STEPS;
    const float slope = steepest_power * (y + black_level) / (x * (1 - x * x));
    return smaller(slope, steepest_slope) / CURVE_STEPS;
}

static void match_channel(struct tone_match *match, size_t c, const struct rows *reference,
                          const struct rows *frame, const struct rows *weight)
{
    struct polyline line = {{0}, {0}};
    if (find_quantiles(line.x + 1, reference, c, weight))
        find_quantiles(line.y + 1, frame, c, weight);
    extend_to_white(&line, QUANTILES + 1, line.x[QUANTILES], line.y[QUANTILES]);
    line.x[POINTS - 1] = line.y[POINTS - 1] = 1;

    struct curve *exposure = &match->exposure[c];
    sample_line(exposure, &line);
    const size_t trusted = (size_t)(SHOULDER_LEVEL * CURVE_STEPS);
    for (size_t step = 0; step < trusted; step++) {
        const float y = exposure->at[step];
        exposure->at[step + 1] = smaller(exposure->at[step + 1], y + steepest_rise(step, y));
    }
    for (size_t step = trusted + 1; step <= CURVE_STEPS; step++)
        exposure->at[step] = smaller(exposure->at[trusted] * (float)step / (float)trusted, 1);

    for (size_t i = 0; i < POINTS; i++) {
        const float x = line.x[i], y = line.y[i];
        line.x[i] = (x + y) / 2;
        line.y[i] = y - x;
    }
    sample_line(&match->difference[c], &line);
}

const struct tone_match *match_tones(const struct rows *reference, const struct rows *frame,
                                     const struct rows *weight)
{
    struct tone_match *match =
        reference && frame && weight ? job_alloc(reference->job, 1, sizeof *match) : NULL;
    for (size_t c = 0; match && c < colour_channels(reference->channels); c++)
        match_channel(match, c, reference, frame, weight);
    return match;
}

static void curves_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct curve *const *curves = rows->state;
    const float *in = cursor_row_in(cursor->input[0], y, row);
    for (size_t c = 0; c < rows->channels; c++)
        fuse_kernels()->look_up((float *)row + c * rows->stride, in + c * rows->stride, *curves + c,
                                rows->width);
}

struct rows *rows_through_curves(struct rows *in, const struct curve *curves)
{
    static const struct rows_ops ops = {.row = curves_row};
    return rows_from(in, &ops, SAME_CHANNELS, &curves, sizeof(const struct curve *));
}

struct rows *re_exposed(struct rows *reference, const struct tone_match *match)
{
    struct rows *out_of_range = rows_subtract(reference, rows_clamp(reference, 1));
    return match ? rows_add(rows_through_curves(reference, match->exposure), out_of_range) : NULL;
}

struct rows *tone_mismatch(struct rows *reference, struct rows *frame,
                           const struct tone_match *match)
{
    reference = rows_clamp(reference, 1);
    frame = rows_clamp(frame, 1);
    struct rows *mean = rows_scale(rows_add(reference, frame), 0.5F);
    return match ? rows_subtract(rows_subtract(frame, reference),
                                 rows_through_curves(mean, match->difference))
                 : NULL;
}
