/*
 * Exposure fusion (Mertens, Kautz and Van Reeth 2007). Each pixel of each frame gets a weight for
 * its contrast, saturation and nearness to mid-grey. The weights are normalised over the frames,
 * and each band of the result is the sum of the frames' bands times their blurred weights.
 *
 * Weights are normalised at full size, so a first fold adds up those of all but the first few
 * frames. A second fold then adds the frames themselves.
 */
#include "blend/fusion.h"
#include "graph/scheduler.h"
#include "ops/blur.h"
#include "ops/channels.h"
#include "ops/point.h"

/* The entries of the fold's result. The bands follow, one for each level. */
enum { ALPHA, TOTAL_WEIGHT, BANDS };

struct exposures {
    const struct fusion *fusion;
    struct rows **result;
};

static void exposure_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t stride = rows->input[1].from->channels >= 3 ? rows->stride : 0;
    point_kernels()->exposure(out, cursor_row_in(cursor->input[0], y, out),
                              cursor_row(cursor->input[1], y), stride, rows->state, rows->width);
}

static struct rows *discrete_laplacian(struct rows *in)
{
    static const float one[] = {1}, second_difference[] = {-2, 1};
    const struct stencil same = {0, one, false}, curvature = {1, second_difference, false};
    return rows_add(rows_convolve(rows_store(in), curvature, same, PYR_MIRROR),
                    rows_convolve(in, same, curvature, PYR_MIRROR));
}

/* The sum over the four neighbours n of alpha(n) (grey(n) - grey), so hidden colour has no say. */
static struct rows *contrast_of(struct rows *frame)
{
    struct rows *grey = rows_luma(frame);
    if (!grey || !has_alpha(frame->channels))
        return discrete_laplacian(grey);
    struct rows *alpha = rows_alpha(frame);
    return rows_subtract(discrete_laplacian(rows_multiply(grey, alpha)),
                         rows_multiply(grey, discrete_laplacian(alpha)));
}

static struct rows *exposure_weight(const struct fusion *f, struct rows *frame)
{
    static const struct rows_ops ops = {.row = exposure_row};
    struct rows *edge = contrast_of(frame);
    struct rows *weight = rows_like(edge, &ops, 1, (struct link[]){{edge, 0}, {frame, 0}}, 2,
                                    f->exponents, sizeof f->exponents);
    return f->stack.traits.alpha ? rows_multiply(weight, rows_alpha(frame)) : weight;
}

static void add_to_total(struct rows **total, struct rows *weight)
{
    *total = *total ? rows_add(*total, weight) : weight;
}

static void add_weights(void *context, struct span indices, struct rows *const *frame)
{
    const struct exposures *e = context;
    for (size_t i = 0; i < indices.end - indices.first; i++)
        add_to_total(&e->result[TOTAL_WEIGHT], exposure_weight(e->fusion, frame[i]));
}

static void add_frames(void *context, struct span indices, struct rows *const *frame)
{
    const struct exposures *e = context;
    const struct fusion *f = e->fusion;
    const size_t count = indices.end - indices.first;
    struct rows **result = e->result, *weight[MOST_FRAMES_A_STEP];
    for (size_t i = 0; i < count; i++) {
        weight[i] = rows_store(exposure_weight(f, frame[i]));
        if (!indices.first)
            add_to_total(&result[TOTAL_WEIGHT], weight[i]);
    }
    struct pyramid_layer term[1 + MOST_FRAMES_A_STEP] = {0};
    size_t terms = 0;
    if (indices.first)
        term[terms++].levels = bands_in_result(f, result + BANDS);
    for (size_t i = 0; i < count; i++, terms++) {
        term[terms].weights =
            gaussian_of(f->plan, rows_store(rows_divide(weight[i], result[TOTAL_WEIGHT])));
        term[terms].levels = frame_bands(f, frame[i]);
        result[ALPHA] = union_alpha(f, result[ALPHA], frame[i]);
    }
    const pyr_image *sum = sum_pyramid_layers(f->plan, term, terms);
    for (size_t l = 0; sum && l < image_levels(sum); l++)
        result[BANDS + l] = sum->level[l];
    if (indices.end == f->stack.count)
        result[TOTAL_WEIGHT] = NULL;
}

/* The blurred weights sum to less than 1 near a transparent part, or a border of zeros. */
static const pyr_image *blurred_total(const pyr_image *plan, struct rows *alpha)
{
    if (alpha)
        return gaussian_of(plan, rows_map(point_kernels()->exceeds, alpha, 0));
    return plan->scheme.border == PYR_ZERO
               ? gaussian_of(plan, rows_constant(plan->job, plan->width, plan->height, 1, 1))
               : NULL;
}

struct rows *fuse_exposures(const struct fusion *f)
{
    const size_t count = BANDS + image_levels(f->plan);
    struct exposures e = {f, job_alloc(f->plan->job, count, sizeof(struct rows *))};
    const struct frame_fold weights = {e.result, count, MOST_FRAMES_A_STEP, add_weights, &e};
    const struct frame_fold frames = {e.result, count, MOST_FRAMES_A_STEP, add_frames, &e};
    graph_expect_runs(f->plan->job, 2 * ceil_div(f->stack.count, MOST_FRAMES_A_STEP));
    if (!e.result || !frames_fold(&f->stack, MOST_FRAMES_A_STEP, &weights) ||
        !frames_fold(&f->stack, 0, &frames))
        return NULL;
    return collapse_sum(&(struct weighted_sums){.bands = bands_in_result(f, e.result + BANDS),
                                                .total = blurred_total(f->plan, e.result[ALPHA]),
                                                .alpha = e.result[ALPHA]});
}
