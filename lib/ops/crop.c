#include <string.h>

#include "ops/border.h"
#include "ops/ops.h"

struct crop {
    ptrdiff_t x, y;
    enum pyr_border border;
};

/* Copies what lies at positions `from` on, in a line of n samples, to out[span]. */
static void copy_border(float *out, struct span span, const float *line, ptrdiff_t from, size_t n,
                        enum pyr_border border)
{
    if (border == PYR_ZERO)
        memset(out + span.first, 0, (span.end - span.first) * sizeof *out);
    else
        for (size_t x = span.first; x < span.end; x++)
            out[x] = line[border_index(from + (ptrdiff_t)x, n, border)];
}

static void crop_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const struct crop *crop = rows->state;
    const float *line = border_row(cursor->input[0], crop->y + (ptrdiff_t)y, crop->border);
    const size_t left = clamp_to(-crop->x, rows->width);
    const size_t right = clamp_to((ptrdiff_t)in->width - crop->x, rows->width);
    for (size_t c = 0; c < rows->channels; c++, line += in->stride) {
        float *out = (float *)row + c * rows->stride;
        copy_border(out, (struct span){0, left}, line, crop->x, in->width, crop->border);
        if (left < right)
            memcpy(out + left, line + ((ptrdiff_t)left + crop->x), (right - left) * sizeof *out);
        copy_border(out, (struct span){right, rows->width}, line, crop->x, in->width, crop->border);
    }
}

static struct span crop_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct crop *crop = rows->state;
    return border_span(crop->y + (ptrdiff_t)span.first, crop->y + (ptrdiff_t)span.end - 1,
                       rows->input[input].from->height, crop->border);
}

struct rows *rows_crop(struct rows *in, ptrdiff_t x, ptrdiff_t y, size_t width, size_t height,
                       enum pyr_border border)
{
    static const struct rows_ops ops = {.row = crop_row, .reach = crop_reach};
    if (!in || (!x && !y && width == in->width && height == in->height))
        return in;
    const struct crop state = {x, y, border};
    return rows_new(in->job, &ops, width, height, in->channels, &(struct link){in, 1}, 1, &state,
                    sizeof state);
}

static void magnify_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const size_t zoom = rows->width / in->width;
    const float *row = cursor_row(cursor->input[0], y / zoom);
    for (size_t c = 0; c < rows->channels; c++)
        for (size_t x = 0; x < rows->width; x++)
            ((float *)out)[c * rows->stride + x] = row[c * in->stride + x / zoom];
}

static struct span magnify_reach(const struct rows *rows, size_t input, struct span span)
{
    const size_t zoom = rows->width / rows->input[input].from->width;
    return (struct span){span.first / zoom, ceil_div(span.end, zoom)};
}

struct rows *rows_magnify(struct rows *in, size_t zoom)
{
    static const struct rows_ops ops = {.row = magnify_row, .reach = magnify_reach};
    if (!in || zoom == 1)
        return in;
    return rows_new(in->job, &ops, in->width * zoom, in->height * zoom, in->channels,
                    &(struct link){in, 1}, 1, NULL, 0);
}
