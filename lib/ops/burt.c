#include "ops/burt.h"

#include "kernel/filter.h"
#include "ops/border.h"

/* Each pass filters vertically into a line of scratch, and then along that line. */
enum { MARGIN = PLANE_BLOCK };

struct burt {
    float down[3], across[3]; /* weights at distances 0, 1 and 2 */
    enum pyr_border border;
};

static void reduce_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const struct burt *burt = rows->state;
    const struct filter_kernels *kernel = filter_kernels();
    float *line = (float *)cursor->scratch + MARGIN;
    const float *window[5];
    border_rows(cursor->input[0], 2 * (ptrdiff_t)y - 2, 5, border_y(burt->border), window);
    for (size_t c = 0; c < rows->channels; c++) {
        float *plane = (float *)out + c * rows->stride;
        const size_t done =
            kernel->reduce_rows(plane, line, window, c * in->stride, burt->down, in->width);
        border_fill(line, in->width, 2, 2, border_x(burt->border));
        kernel->reduce(plane, line, burt->across, 1);
        kernel->reduce(plane + done, line + 2 * done, burt->across, rows->width - done);
    }
}

static struct span reduce_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct burt *burt = rows->state;
    return border_span(2 * (ptrdiff_t)span.first - 2, 2 * (ptrdiff_t)span.end,
                       rows->input[input].from->height, border_y(burt->border));
}

static struct rows *halve(struct rows *in, const struct burt *burt)
{
    static const struct rows_ops ops = {.row = reduce_row, .reach = reduce_reach};
    if (!in)
        return NULL;
    const size_t width = ceil_div(in->width, 2);
    return rows_with_scratch(rows_new(in->job, &ops, width, ceil_div(in->height, 2), in->channels,
                                      &(struct link){in, 5}, 1, burt, sizeof *burt),
                             2 * (plane_stride(width) + MARGIN) * sizeof(float));
}

static float outer_weight(double a)
{
    return (float)(0.25 - a / 2);
}

struct stencil burt_stencil(pyr_job *job, double a)
{
    const float w[3] = {(float)a, 0.25F, outer_weight(a)};
    return (struct stencil){2, job_copy(job, w, sizeof w), false};
}

struct rows *rows_reduce(struct rows *in, double a, enum pyr_border border)
{
    const float centre = (float)a, far = outer_weight(a);
    return halve(in, &(struct burt){{centre, 0.25F, far}, {centre, 0.25F, far}, border});
}

static void decimate_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *in = cursor_row(cursor->input[0], 2 * y);
    float *out = row;
    for (size_t c = 0; c < rows->channels;
         c++, out += rows->stride, in += rows->input->from->stride)
        for (size_t x = 0; x < rows->width; x++)
            out[x] = in[2 * x];
}

static struct span decimate_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)rows, (void)input;
    return (struct span){2 * span.first, 2 * span.end - 1};
}

struct rows *rows_decimate(struct rows *in)
{
    static const struct rows_ops ops = {.row = decimate_row, .reach = decimate_reach};
    return in ? rows_new(in->job, &ops, ceil_div(in->width, 2), ceil_div(in->height, 2),
                         in->channels, &(struct link){in, 1}, 1, NULL, 0)
              : NULL;
}

struct rows *rows_decimate_within(struct rows *in, size_t area)
{
    while (in && in->width * in->height > area)
        in = rows_decimate(in);
    return in;
}

/*
 * Mirroring is defined on the fine grid, where it keeps even positions even. The other borders
 * extend the coarse samples, so that a constant stays constant. A side of 1 is always copied.
 */
ptrdiff_t expand_index(ptrdiff_t i, size_t fine_side, enum pyr_border border)
{
    if (border == PYR_MIRROR || fine_side == 1)
        return border_index(2 * i, fine_side, PYR_MIRROR) / 2;
    return border_index(i, ceil_div(fine_side, 2), border);
}

static float coarse_sample(const float *line, ptrdiff_t i, size_t fine_side, enum pyr_border border)
{
    const ptrdiff_t index = expand_index(i, fine_side, border);
    return index < 0 ? 0 : line[index];
}

void expand_window(struct cursor *coarse, size_t y, size_t fine_height, enum pyr_border border,
                   const float *window[3])
{
    for (size_t k = y % 2; k < 3; k++) {
        const ptrdiff_t i = (ptrdiff_t)(y / 2 + k) - 1;
        window[k] = border_row(coarse, expand_index(i, fine_height, border_y(border)), PYR_ZERO);
    }
}

struct span expand_span(struct span fine, size_t coarse_height, enum pyr_border border)
{
    return border_span((ptrdiff_t)(fine.first / 2) - 1, (ptrdiff_t)((fine.end - 1) / 2) + 1,
                       coarse_height, border_y(border));
}

static void expand_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const struct burt *burt = rows->state;
    const struct filter_kernels *kernel = filter_kernels();
    const enum pyr_border across = border_x(burt->border);
    const float on[2] = {burt->down[0], burt->down[2]}, between[2] = {burt->down[1], burt->down[1]};
    float *out = row, *line = (float *)cursor->scratch + MARGIN;
    const struct span fine = cursor->columns;
    const float *base = rows->inputs > 1 ? cursor_columns_in(cursor->input[1], y, fine, out) : NULL;
    /* A wrap takes the samples beyond each end of the line from its other end. */
    const size_t left =
        across == PYR_WRAP || !fine.first ? 0 : (fine.first / 2 - 1) / PLANE_BLOCK * PLANE_BLOCK;
    const size_t right = across == PYR_WRAP ? in->width : min_size(fine.end / 2 + 2, in->width);

    const float *window[3] = {NULL};
    expand_window(cursor->input[0], y, rows->height, burt->border, window);
    for (size_t c = 0; c < rows->channels; c++) {
        const size_t from = c * in->stride + left, at = c * rows->stride + fine.first;
        if (y % 2)
            kernel->weigh(line + left, window + 1, from, between, 2, right - left);
        else
            kernel->even(line + left, window + 1, from, on, 1, right - left);
        line[-1] = coarse_sample(line, -1, rows->width, across);
        line[in->width] = coarse_sample(line, (ptrdiff_t)in->width, rows->width, across);
        kernel->expand(out + at, base ? base + at : NULL, line + fine.first / 2, burt->across,
                       fine.end - fine.first);
    }
}

static struct span expand_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct burt *burt = rows->state;
    return expand_span(span, rows->input[input].from->height, burt->border);
}

struct rows *rows_expand(struct rows *in, size_t width, size_t height, double a,
                         enum pyr_border border, struct rows *base, float sign)
{
    static const struct rows_ops ops = {.row = expand_row, .reach = expand_reach};
    if (!in)
        return NULL;
    const float centre = 2 * (float)a, far = 2 * outer_weight(a);
    const struct burt burt = {{centre, 0.5F, far}, {sign * centre, sign / 2, sign * far}, border};
    return rows_with_scratch(rows_new(in->job, &ops, width, height, in->channels,
                                      (struct link[]){{in, 3}, {base, 0}}, base ? 2 : 1, &burt,
                                      sizeof burt),
                             (in->stride + 2 * (size_t)MARGIN) * sizeof(float));
}
