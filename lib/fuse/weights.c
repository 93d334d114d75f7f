/*
 * How much a pixel of a frame counts in a bracket. Mertens's weight is a product of contrast,
 * saturation and nearness to mid-grey. enfuse's is a sum, and measures each of them in another way.
 * kernel/point.h and kernel/fuse.h have the formulas.
 */
#include "fuse/bracket.h"
#include "ops/border.h"

/* ---- Mertens's weight ---- */

/*
 * A frame's planes are followed by lines of luma, each with a margin. They share a row so that the
 * frame is unpacked only once. Only a frame with alpha has the last two.
 */
enum { LUMA, ALPHA, LUMA_TIMES_ALPHA, LINES };

static size_t line_start(const struct rows *frame, size_t line)
{
    return frame->channels * frame->stride + PLANE_BLOCK + line * (frame->stride + 2 * PLANE_BLOCK);
}

static size_t count_of_lines(const struct rows *frame)
{
    return has_alpha(frame->channels) ? LINES : 1;
}

static void lines_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *frame = cursor->rows;
    const struct point_kernels *kernel = point_kernels();
    float *out = row, *luma = out + line_start(frame, LUMA);
    cursor_copy_row(cursor->input[0], y, out);
    kernel->luma(luma, out, frame->channels >= 3 ? frame->stride : 0, frame->width);
    if (has_alpha(frame->channels)) {
        const float *alpha = out + (frame->channels - 1) * frame->stride;
        kernel->scale(out + line_start(frame, ALPHA), alpha, 1, frame->width);
        kernel->multiply(out + line_start(frame, LUMA_TIMES_ALPHA), luma, alpha, frame->width);
    }
    for (size_t line = 0; line < count_of_lines(frame); line++)
        border_fill(out + line_start(frame, line), frame->width, 1, 1, PYR_MIRROR);
}

static void laplacian_of(float *out, const struct rows *frame, const float *const window[3],
                         size_t line)
{
    const size_t at = line_start(frame, line);
    fuse_kernels()->laplacian(out, window[0] + at, window[1] + at, window[2] + at, frame->width);
}

/* Contrast is the sum over four neighbours n of alpha(n) (luma(n) - luma), blind to hidden colour. */
static void product_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *frame = cursor->input[0]->rows;
    const struct point_kernels *kernel = point_kernels();
    const float *window[3];
    border_rows(cursor->input[0], (ptrdiff_t)y - 1, COUNT(window), PYR_MIRROR, window);
    laplacian_of(out, frame, window, has_alpha(frame->channels) ? LUMA_TIMES_ALPHA : LUMA);
    if (has_alpha(frame->channels)) {
        float *hidden = cursor->scratch;
        laplacian_of(hidden, frame, window, ALPHA);
        kernel->multiply(hidden, hidden, window[1] + line_start(frame, LUMA), frame->width);
        kernel->subtract(out, out, hidden, frame->width);
    }
    kernel->exposure(out, out, window[1], frame->channels >= 3 ? frame->stride : 0,
                     cursor->rows->state, frame->width);
    if (has_alpha(frame->channels))
        kernel->multiply(out, out, window[1] + line_start(frame, ALPHA), frame->width);
}

static struct span product_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input;
    return border_span((ptrdiff_t)span.first - 1, (ptrdiff_t)span.end, rows->height, PYR_MIRROR);
}

static struct rows *product_weight(struct rows *frame, const float exponents[3])
{
    static const struct rows_ops lines_ops = {.row = lines_row};
    static const struct rows_ops ops = {.row = product_row, .reach = product_reach};
    struct rows *lines = rows_of_bytes(rows_from(frame, &lines_ops, SAME_CHANNELS, NULL, 0),
                                       line_start(frame, count_of_lines(frame)) * sizeof(float));
    return rows_with_scratch(
        rows_like(lines, &ops, 1, &(struct link){lines, 3}, 1, exponents, 3 * sizeof *exponents),
        frame->stride * sizeof(float));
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
    const float given[] = {(float)o->contrast, (float)o->saturation, (float)o->exposedness};
    const float ones[] = {1, 1, 1};
    if (!frame)
        return NULL;
    return o->summed ? summed_weight(frame, o->summed)
                     : product_weight(frame, o->exponents ? given : ones);
}
