/* The factor is computed at the corners of square cells, and is bilinear between them. */
#include <string.h>

#include "kernel/gain.h"
#include "kernel/warp.h"
#include "ops/ops.h"

enum { CELL = WARP_SPREAD };
enum { PICTURE, GRID };

static void grid_row(struct cursor *cursor, size_t y, void *row)
{
    const struct gain *gain = cursor->rows->state;
    float *out = row;
    for (size_t x = 0; x < cursor->rows->width; x++)
        out[x] =
            (float)gain->at(gain->context, (struct point){(double)(x * CELL), (double)(y * CELL)});
}

static struct span gain_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)rows;
    return input == GRID ? (struct span){span.first / CELL, (span.end - 1) / CELL + 2} : span;
}

static void gain_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct gain *gain = rows->state;
    const float *upper = cursor_row(cursor->input[GRID], y / CELL);
    const float *lower = cursor_row(cursor->input[GRID], y / CELL + 1);
    const float *in = cursor_row_in(cursor->input[PICTURE], y, row);
    float *out = row, *white = cursor->scratch, *factors = white + rows->stride;
    warp_kernels()->spread(factors, upper, lower, (float)(y % CELL) / (float)CELL, CELL,
                           rows->stride / CELL);
    const size_t colours = colour_channels(rows->channels), stride = rows->stride;
    const struct gain_kernels *kernels = gain_kernels();
    const struct response response = gain->response;
    const size_t next = colours > 1 ? stride : 0;
    if (response.has_white && response.curve != CURVE_SHOULDER)
        kernels->whiteness(white, in, in + next, in + 2 * next, rows->width);
    for (size_t c = 0; c < colours; c++) {
        if (!response.has_white || response.curve == CURVE_SHOULDER)
            (response.has_white ? kernels->expose_softly : kernels->expose_openly)(
                out + c * stride, in + c * stride, factors, gain->colour[c], rows->width);
        else
            kernels->expose(out + c * stride, in + c * stride, factors, gain->colour[c], white,
                            response.curve == CURVE_SRGB ? TOE_OFFSET : 0, rows->width);
    }
    if (has_alpha(rows->channels) && in != out)
        memcpy(out + colours * stride, in + colours * stride, stride * sizeof *out);
}

struct rows *rows_gain(struct rows *in, const struct gain *gain)
{
    static const struct rows_ops grid_ops = {.row = grid_row};
    static const struct rows_ops ops = {.row = gain_row, .reach = gain_reach};
    if (!in)
        return NULL;
    struct rows *grid = rows_new(in->job, &grid_ops, in->stride / CELL + 1,
                                 ceil_div(in->height, CELL) + 1, 1, NULL, 0, gain, sizeof *gain);
    const struct link links[] = {[PICTURE] = {in, 0}, [GRID] = {grid, 2}};
    return rows_with_scratch(
        rows_like(in, &ops, in->channels, links, COUNT(links), gain, sizeof *gain),
        (2 * in->stride + WARP_SPREAD) * sizeof(float));
}
