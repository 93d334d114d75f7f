/*
 * Exposure fusion (Mertens, Kautz and Van Reeth 2007). Each pixel of each frame gets a weight for
 * its contrast, saturation and nearness to mid-grey. The weights are normalised over the frames,
 * and each band of the result is the sum of the frames' bands times their blurred weights.
 *
 * Weights are normalised at full size, so a first fold adds up those of all but the first few
 * frames. A second fold then adds the frames themselves. Up to three frames are read only once.
 *
 * In linear light, a band of a bright frame is larger than the whole of a shadow, and would push it
 * below black. So there the weighted Gaussian levels A are summed as well as the bands D, and the
 * collapse adds encode(A) - encode(A - D) to the encoded picture. With even weights that still
 * comes to the mean of the light.
 */
#include <string.h>

#include "fuse/bracket.h"
#include "graph/scheduler.h"
#include "ops/border.h"

/* Mertens's weight of each pixel of a frame: contrast times saturation times exposedness. */

static void exposure_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t stride = rows->input[1].from->channels >= 3 ? rows->stride : 0;
    point_kernels()->exposure(out, cursor_row_in(cursor->input[0], y, out),
                              cursor_row(cursor->input[1], y), stride, rows->state, rows->width);
}

static void laplacian_row(struct cursor *cursor, size_t y, void *row)
{
    const size_t width = cursor->rows->width;
    const float *window[3];
    float *line = (float *)cursor->scratch + PLANE_BLOCK;
    border_rows(cursor->input[0], (ptrdiff_t)y - 1, COUNT(window), PYR_MIRROR, window);
    border_fill(memcpy(line, window[1], width * sizeof *line), width, 1, 1, PYR_MIRROR);
    fuse_kernels()->laplacian(row, window[0], line, window[2], width);
}

static struct span laplacian_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input;
    return border_span((ptrdiff_t)span.first - 1, (ptrdiff_t)span.end, rows->height, PYR_MIRROR);
}

static struct rows *discrete_laplacian(struct rows *grey)
{
    static const struct rows_ops ops = {.row = laplacian_row, .reach = laplacian_reach};
    if (!grey)
        return NULL;
    return rows_with_scratch(rows_like(grey, &ops, 1, &(struct link){grey, 3}, 1, NULL, 0),
                             (grey->stride + 2 * (size_t)PLANE_BLOCK) * sizeof(float));
}

/* The sum over the four neighbours n of alpha(n) (grey(n) - grey), which ignores hidden colour. */
static struct rows *contrast_of(struct rows *frame)
{
    struct rows *grey = rows_luma(frame);
    if (!grey || !has_alpha(frame->channels))
        return discrete_laplacian(grey);
    struct rows *alpha = rows_alpha(frame);
    return rows_subtract(discrete_laplacian(rows_multiply(grey, alpha)),
                         rows_multiply(grey, discrete_laplacian(alpha)));
}

/* How well each pixel of a frame is exposed, before the weights are normalised. */
static struct rows *exposure_weight(const struct fusion *f, struct rows *frame)
{
    static const struct rows_ops ops = {.row = exposure_row};
    const struct pyr_fuse *o = f->options;
    const float given[] = {(float)o->contrast, (float)o->saturation, (float)o->exposedness};
    const float ones[] = {1, 1, 1};
    struct rows *edge = contrast_of(frame);
    struct rows *weight = rows_like(edge, &ops, 1, (struct link[]){{edge, 0}, {frame, 0}}, 2,
                                    o->exponents ? given : ones, sizeof given);
    return f->stack.traits.alpha ? rows_multiply(weight, rows_alpha(frame)) : weight;
}

/* The entries of the fold's result. The bands follow; then, in linear light, the Gaussian sums. */
enum { ALPHA, TOTAL_WEIGHT, BANDS };

/* A sum of weights lies between 2^-120 and 2^120, so 16 bits of its logarithm hold it to 0.13%. */
static const float weight_octaves = 120;

struct exposures {
    const struct fusion *fusion;
    struct rows **result, **bands, **levels;
};

static void add_weights(void *context, struct span indices, struct rows *const *frame)
{
    const struct exposures *e = context;
    for (size_t i = 0; i < indices.end - indices.first; i++)
        e->result[TOTAL_WEIGHT] =
            add_to_base(e->result[TOTAL_WEIGHT], 1, exposure_weight(e->fusion, frame[i]));
}

static struct rows *pack_total(const struct fusion *f, struct rows *total)
{
    return f->compact
               ? pack_accumulator(f, rows_map(point_kernels()->log_2, total, 1 / weight_octaves), 0)
               : total;
}

static struct rows *unpack_total(const struct fusion *f, struct rows *accumulator)
{
    return f->compact ? rows_map(point_kernels()->exp_2, unpack_accumulator(f, accumulator, 0),
                                 weight_octaves)
                      : accumulator;
}

/* The Gaussian pyramids of some frames' normalised weights. */
static void normalise_weights(const struct exposures *e, struct span indices,
                              struct rows *const *frame, const pyr_image **share)
{
    const struct fusion *f = e->fusion;
    const size_t count = indices.end - indices.first;
    struct rows **accumulator = &e->result[TOTAL_WEIGHT], *weight[MOST_FRAMES_A_STEP];
    struct rows *total = indices.first ? unpack_total(f, *accumulator) : *accumulator;
    for (size_t i = 0; i < count; i++) {
        weight[i] = rows_store(exposure_weight(f, frame[i]));
        if (!indices.first)
            total = add_to_base(total, 1, weight[i]);
    }
    for (size_t i = 0; i < count; i++)
        share[i] = gaussian_of(f->plan, rows_store(rows_divide(weight[i], total)));
    if (indices.end == f->stack.count)
        *accumulator = NULL;
    else if (!indices.first)
        *accumulator = pack_total(f, total);
}

/* Adds the pyramids, times their shares, to the accumulators. */
static void accumulate(const struct fusion *f, struct rows **accumulator,
                       const pyr_image *const *pyramid, const pyr_image *const *share, size_t count)
{
    struct pyramid_layer term[1 + MOST_FRAMES_A_STEP] = {0};
    size_t terms = 0;
    if (accumulator[0])
        term[terms++].levels = accumulated_pyramid(f, accumulator);
    for (size_t i = 0; i < count; i++)
        term[terms++] = (struct pyramid_layer){map_levels(rows_colour, pyramid[i]), share[i], 0, 0};
    const pyr_image *sum = sum_pyramid_layers(f->plan, term, terms);
    for (size_t l = 0; sum && l < image_levels(sum); l++)
        accumulator[l] = pack_accumulator(f, sum->level[l], l);
}

static void add_frames(void *context, struct span indices, struct rows *const *frame)
{
    const struct exposures *e = context;
    const struct fusion *f = e->fusion;
    const size_t count = indices.end - indices.first;
    const pyr_image *share[MOST_FRAMES_A_STEP], *gaussian[MOST_FRAMES_A_STEP],
        *bands[MOST_FRAMES_A_STEP];
    normalise_weights(e, indices, frame, share);
    for (size_t i = 0; i < count; i++) {
        gaussian[i] = gaussian_of(f->plan, in_plan_light(f, frame[i]));
        bands[i] = bands_of(gaussian[i]);
        e->result[ALPHA] = union_alpha(f, e->result[ALPHA], frame[i]);
    }
    accumulate(f, e->bands, bands, share, count);
    if (image_is_linear(f->plan))
        accumulate(f, e->levels, gaussian, share, count);
}

struct rows *fuse_exposures(const struct fusion *f)
{
    const size_t levels = image_levels(f->plan), count = BANDS + 2 * levels;
    /* A fold of several steps also keeps the total weight, so it runs fewer decoders at once. */
    const size_t a_step = f->stack.count > MOST_FRAMES_A_STEP ? 2 : MOST_FRAMES_A_STEP;
    struct rows **result = job_alloc(f->plan->job, count, sizeof(struct rows *));
    if (!result)
        return NULL;
    struct exposures e = {f, result, result + BANDS, result + BANDS + levels};
    graph_expect_runs(f->plan->job, 2 * ceil_div(f->stack.count, a_step));
    if (!frames_fold(&f->stack, a_step,
                     &(struct frame_fold){result, count, a_step, add_weights, &e}) ||
        !frames_fold(&f->stack, 0, &(struct frame_fold){result, count, a_step, add_frames, &e}))
        return NULL;
    /* The blurred weights sum to less than 1 near a transparent part, or a border of zeros. */
    const pyr_image *total = result[ALPHA] ? gaussian_of(f->plan, rows_above(result[ALPHA], 0))
                                           : weight_within_border(f->plan);
    return collapse_sum(&(struct weighted_sums){
        .bands = accumulated_pyramid(f, e.bands),
        .total = total,
        .alpha = result[ALPHA],
        .light = image_is_linear(f->plan) ? accumulated_pyramid(f, e.levels) : NULL});
}
