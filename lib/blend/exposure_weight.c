/* Mertens's weight of each pixel of a frame: contrast times saturation times exposedness. */
#include "blend/fusion.h"
#include "ops/blur.h"
#include "ops/channels.h"
#include "ops/point.h"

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

struct rows *exposure_weight(const struct fusion *f, struct rows *frame)
{
    static const struct rows_ops ops = {.row = exposure_row};
    struct rows *edge = contrast_of(frame);
    struct rows *weight = rows_like(edge, &ops, 1, (struct link[]){{edge, 0}, {frame, 0}}, 2,
                                    f->exponents, sizeof f->exponents);
    return f->stack.traits.alpha ? rows_multiply(weight, rows_alpha(frame)) : weight;
}
