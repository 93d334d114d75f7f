/* Mertens's weight of each pixel of a frame: contrast times saturation times exposedness. */
#include <string.h>

#include "fuse/fusion.h"
#include "ops/border.h"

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

struct rows *exposure_weight(const struct fusion *f, struct rows *frame)
{
    static const struct rows_ops ops = {.row = exposure_row};
    struct rows *edge = contrast_of(frame);
    struct rows *weight = rows_like(edge, &ops, 1, (struct link[]){{edge, 0}, {frame, 0}}, 2,
                                    f->exponents, sizeof f->exponents);
    return f->stack.traits.alpha ? rows_multiply(weight, rows_alpha(frame)) : weight;
}
