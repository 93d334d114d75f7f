#include <string.h>

#include "ops/ops.h"

/* Where each plane comes from. */
struct plane_origin {
    size_t input, channel;
};

static void gather_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct plane_origin *origin = rows->state;
    for (size_t c = 0; c < rows->channels; c++) {
        const float *in = cursor_row(cursor->input[origin[c].input], y);
        memcpy((float *)out + c * rows->stride, in + origin[c].channel * rows->stride,
               rows->stride * sizeof *in);
    }
}

static const struct rows_ops gather_ops = {.row = gather_row};

struct rows *rows_take_channels(struct rows *in, size_t first, size_t count)
{
    if (!in || count == in->channels)
        return in;
    struct plane_origin origin[MAX_CHANNELS];
    for (size_t c = 0; c < count; c++)
        origin[c] = (struct plane_origin){0, first + c};
    return rows_from(in, &gather_ops, count, origin, count * sizeof *origin);
}

struct rows *rows_join_channels(struct rows *a, struct rows *b)
{
    if (!a || !b)
        return NULL;
    struct plane_origin origin[MAX_CHANNELS];
    const size_t count = a->channels + b->channels;
    for (size_t c = 0; c < count; c++)
        origin[c] = c < a->channels ? (struct plane_origin){0, c}
                                    : (struct plane_origin){1, c - a->channels};
    return rows_like(a, &gather_ops, count, (struct link[]){{a, 0}, {b, 0}}, 2, origin,
                     count * sizeof *origin);
}

struct rows *rows_colour(struct rows *in)
{
    return in ? rows_take_channels(in, 0, colour_channels(in->channels)) : NULL;
}

struct rows *rows_alpha(struct rows *in)
{
    return in && has_alpha(in->channels) ? rows_take_channels(in, in->channels - 1, 1)
                                         : rows_constant_like(in, 1, 1);
}

static void luma_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    point_kernels()->luma(out, cursor_row(cursor->input[0], y), rows->stride, rows->width);
}

struct rows *rows_luma(struct rows *in)
{
    static const struct rows_ops ops = {.row = luma_row};
    if (!in || in->channels < 3)
        return rows_colour(in);
    return rows_from(in, &ops, 1, NULL, 0);
}

struct rows *rows_with_channels(struct rows *in, size_t channels)
{
    static const struct plane_origin thrice[3] = {{0, 0}, {0, 0}, {0, 0}};
    if (!in || in->channels == channels)
        return in;
    struct rows *colour = channels < 3 ? rows_luma(in) : rows_colour(in);
    if (channels >= 3 && in->channels < 3)
        colour = rows_from(in, &gather_ops, 3, thrice, sizeof thrice);
    return has_alpha(channels) ? rows_join_channels(colour, rows_alpha(in)) : colour;
}

static void by_alpha_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    binary_kernel *const *kernel = rows->state;
    float *out = row;
    const float *in = cursor_row_in(cursor->input[0], y, out);
    const size_t alpha = (rows->channels - 1) * rows->stride;
    for (size_t at = 0; at < alpha; at += rows->stride)
        (*kernel)(out + at, in + at, in + alpha, rows->width);
    if (in != out)
        memcpy(out + alpha, in + alpha, rows->stride * sizeof *out);
}

static struct rows *by_alpha(binary_kernel *kernel, struct rows *in)
{
    static const struct rows_ops ops = {.row = by_alpha_row};
    if (!in || !has_alpha(in->channels))
        return in;
    return rows_from(in, &ops, in->channels, &kernel, sizeof kernel);
}

struct rows *rows_premultiply(struct rows *in)
{
    return by_alpha(point_kernels()->multiply, in);
}

struct rows *rows_unpremultiply(struct rows *in)
{
    return by_alpha(point_kernels()->divide, in);
}

struct rows *rows_flatten(struct rows *in, float background)
{
    if (!in || !has_alpha(in->channels))
        return in;
    struct rows *behind = rows_scale(rows_complement(rows_alpha(in)), background);
    return rows_add(rows_colour(rows_premultiply(in)), behind);
}

struct rows *rows_mask_weight(struct rows *in)
{
    return in && has_alpha(in->channels) ? rows_multiply(rows_luma(in), rows_alpha(in))
                                         : rows_luma(in);
}

struct rows *rows_greatest_channel(struct rows *in)
{
    struct rows *most = rows_take_channels(in, 0, 1);
    for (size_t c = 1; in && c < in->channels; c++)
        most = rows_max(most, rows_take_channels(in, c, 1));
    return most;
}
