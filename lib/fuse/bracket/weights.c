/*
 * How much a pixel of a frame counts in a bracket. Mertens's weight is a product of contrast,
 * saturation and nearness to mid-grey. enfuse's is a sum, and measures each of them in another way.
 * kernel/fuse.h has the formulas.
 */
#include <string.h>

#include "fuse/bracket/bracket.h"
#include "ops/border.h"

/* ---- Mertens's weight ---- */

/*
 * What each pixel gives by itself is found first, so that the frame is read only once. It is a row
 * of these lines, each with a margin. Only a frame with alpha has the last two.
 */
enum { LUMA, PARTIAL_WEIGHT, ALPHA, LUMA_TIMES_ALPHA, LINES };

static size_t line_start(const struct rows *rows, size_t line)
{
    return PLANE_BLOCK + line * (rows->stride + 2 * (size_t)PLANE_BLOCK);
}

static void lines_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *frame = cursor->input[0]->rows;
    const size_t width = frame->width;
    const float *in = cursor_row(cursor->input[0], y);
    float *out = row, *luma = out + line_start(frame, LUMA);
    fuse_kernels()->colour_weight(luma, out + line_start(frame, PARTIAL_WEIGHT), in,
                                  frame->channels >= 3 ? frame->stride : 0, cursor->rows->state,
                                  width);
    border_fill(luma, width, 1, 1, PYR_MIRROR);
    if (!has_alpha(frame->channels))
        return;
    float *alpha = out + line_start(frame, ALPHA),
          *seen = out + line_start(frame, LUMA_TIMES_ALPHA);
    memcpy(alpha, in + (frame->channels - 1) * frame->stride, frame->stride * sizeof *alpha);
    point_kernels()->multiply(seen, luma, alpha, width);
    border_fill(alpha, width, 1, 1, PYR_MIRROR);
    border_fill(seen, width, 1, 1, PYR_MIRROR);
}

/* Contrast is the sum over four neighbours n of alpha(n) (luma(n) - luma), blind to hidden colour.
 */
static void product_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *lines = cursor->input[0]->rows;
    const bool is_opaque = lines->channels < LINES;
    const size_t grey = line_start(lines, is_opaque ? LUMA : LUMA_TIMES_ALPHA);
    const size_t alpha = line_start(lines, ALPHA), width = lines->width;
    const float *row[3];
    border_rows(cursor->input[0], (ptrdiff_t)y - 1, COUNT(row), PYR_MIRROR, row);
    if (!is_opaque) {
        fuse_kernels()->laplacian(out, row[0] + alpha, row[1] + alpha, row[2] + alpha, width);
        point_kernels()->multiply(out, out, row[1] + line_start(lines, LUMA), width);
    }
    fuse_kernels()->contrast_weight(
        out, (const float *[]){row[0] + grey, row[1] + grey, row[2] + grey}, is_opaque ? NULL : out,
        row[1] + line_start(lines, PARTIAL_WEIGHT), lines->state, width);
    if (!is_opaque)
        point_kernels()->multiply(out, out, row[1] + alpha, width);
}

static struct span product_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input;
    return border_span((ptrdiff_t)span.first - 1, (ptrdiff_t)span.end, rows->height, PYR_MIRROR);
}

static struct rows *product_weight(struct rows *frame, struct exponents p)
{
    static const struct rows_ops lines_ops = {.row = lines_row};
    static const struct rows_ops ops = {.row = product_row, .reach = product_reach};
    const size_t count = has_alpha(frame->channels) ? LINES : ALPHA;
    struct rows *lines = rows_of_bytes(rows_from(frame, &lines_ops, count, &p, sizeof p),
                                       line_start(frame, count) * sizeof(float));
    return rows_like(lines, &ops, 1, &(struct link){lines, 3}, 1, NULL, 0);
}

/* ---- enfuse's weight ---- */

enum { USUAL_WINDOW = 5 }; /* enfuse's default */

/* The mean of the visible values in the window round each pixel. */
static struct rows *local_mean(struct rows *values, struct rows *alpha, double window)
{
    return rows_divide(rows_box_blur(rows_multiply(values, alpha), window, PYR_MIRROR),
                       rows_box_blur(alpha, window, PYR_MIRROR));
}

static struct rows *local_variance(struct rows *frame, double window)
{
    struct rows *grey = rows_take_channels(frame, 0, 1), *alpha = rows_alpha(frame);
    if (frame->channels >= 3)
        grey = rows_scale(rows_add(rows_add(grey, rows_take_channels(frame, 1, 1)),
                                   rows_take_channels(frame, 2, 1)),
                          1 / 3.F);
    struct rows *mean = local_mean(rows_store(grey), alpha, window);
    struct rows *mean_square = local_mean(rows_multiply(grey, grey), alpha, window);
    return rows_scale(rows_subtract(mean_square, rows_multiply(mean, mean)),
                      (float)(1 + 1 / (window * window - 1)));
}

static void sum_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const size_t step = rows->input[1].from->channels >= 3 ? rows->stride : 0;
    fuse_kernels()->summed_weight(out, cursor_row_in(cursor->input[0], y, out),
                                  cursor_row(cursor->input[1], y), step, rows->state, rows->width);
}

static struct rows *summed_weight(struct rows *frame, const struct pyr_summed_weights *s)
{
    static const struct rows_ops ops = {.row = sum_row};
    const struct shares shares = {(float)s->exposure, (float)s->saturation, (float)s->contrast,
                                  (float)s->optimum, (float)s->width};
    const size_t window = s->window ? s->window | 1 : USUAL_WINDOW; /* as in enfuse, it is odd */
    struct rows *variance =
        s->contrast > 0 ? local_variance(frame, (double)window) : rows_constant_like(frame, 1, 0);
    struct rows *weight = rows_like(frame, &ops, 1, (struct link[]){{variance, 0}, {frame, 0}}, 2,
                                    &shares, sizeof shares);
    return has_alpha(frame->channels) ? rows_multiply(weight, rows_alpha(frame)) : weight;
}

struct rows *exposure_weight(const struct pyr_fuse *o, struct rows *frame)
{
    const struct exponents given = {(float)o->contrast, (float)o->saturation,
                                    (float)o->exposedness};
    if (!frame)
        return NULL;
    return o->summed ? summed_weight(frame, o->summed)
                     : product_weight(frame, o->exponents ? given : (struct exponents){1, 1, 1});
}
