#include "rows/frame.h"

#include <string.h>

#include "rows/border.h"

struct frame {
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

static size_t within(ptrdiff_t x, size_t width)
{
    return x < 0 ? 0 : min_size((size_t)x, width);
}

static void frame_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const struct frame *frame = rows->state;
    const float *line = border_row(cursor->input[0], frame->y + (ptrdiff_t)y, frame->border);
    const size_t left = within(-frame->x, rows->width);
    const size_t right = within((ptrdiff_t)in->width - frame->x, rows->width);
    for (size_t c = 0; c < rows->channels; c++, line += in->stride) {
        float *out = (float *)row + c * rows->stride;
        copy_border(out, (struct span){0, left}, line, frame->x, in->width, frame->border);
        if (left < right)
            memcpy(out + left, line + ((ptrdiff_t)left + frame->x), (right - left) * sizeof *out);
        copy_border(out, (struct span){right, rows->width}, line, frame->x, in->width,
                    frame->border);
    }
}

static struct span frame_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct frame *frame = rows->state;
    return border_span(frame->y + (ptrdiff_t)span.first, frame->y + (ptrdiff_t)span.end - 1,
                       rows->input[input].from->height, frame->border);
}

struct rows *frame(struct rows *in, ptrdiff_t x, ptrdiff_t y, size_t width, size_t height,
                   enum pyr_border border)
{
    static const struct rows_ops ops = {.row = frame_row, .reach = frame_reach};
    if (!in || (!x && !y && width == in->width && height == in->height))
        return in;
    const struct frame state = {x, y, border};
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

struct rows *magnify(struct rows *in, size_t zoom)
{
    static const struct rows_ops ops = {.row = magnify_row, .reach = magnify_reach};
    if (!in || zoom == 1)
        return in;
    return rows_new(in->job, &ops, in->width * zoom, in->height * zoom, in->channels,
                    &(struct link){in, 1}, 1, NULL, 0);
}

struct turn orientation_turn(unsigned orientation)
{
    const unsigned o = orientation;
    return (struct turn){.reverse_x = o == 2 || o == 3 || o == 7 || o == 8,
                         .reverse_y = o == 3 || o == 4 || o == 6 || o == 7,
                         .swap = o >= 5};
}

/* A swap reads every source row for each strip; tall strips make fewer such sweeps. */
enum { SWAP_STRIP_ROWS = 128, SWAP_MOST_STRIPS = 32 };

/* Copies `count` pixels, each `from_step` bytes after the last, to places `to_step` apart. */
static void copy_pixels(unsigned char *to, ptrdiff_t to_step, const unsigned char *from,
                        ptrdiff_t from_step, size_t count, size_t pixel)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        if (pixel == 3) /* photographs; a constant size is a few moves */
            memcpy(to + i * to_step, from + i * from_step, 3);
        else
            memcpy(to + i * to_step, from + i * from_step, pixel);
    }
}

static void orient_strip(struct cursor *cursor, struct span span, void *strip)
{
    const struct rows *rows = cursor->rows, *in = rows->input[0].from;
    const struct turn *turn = rows->state;
    const size_t pixel = in->row_bytes / in->width;
    const ptrdiff_t step = turn->reverse_x ? -(ptrdiff_t)pixel : (ptrdiff_t)pixel;
    const struct span all_rows = {0, in->height}, all_columns = {0, in->width};
    const struct span down = turn->swap ? all_rows : span, across = turn->swap ? span : all_columns;
    const size_t start = (turn->reverse_x ? in->width - 1 - across.first : across.first) * pixel;

    for (size_t y = down.first; y < down.end; y++) {
        const unsigned char *from =
            cursor_row(cursor->input[0], turn->reverse_y ? in->height - 1 - y : y);
        unsigned char *to =
            (unsigned char *)strip + (y - down.first) * (turn->swap ? pixel : rows->row_bytes);
        if (turn->swap || turn->reverse_x)
            copy_pixels(to, (ptrdiff_t)(turn->swap ? rows->row_bytes : pixel), from + start, step,
                        across.end - across.first, pixel);
        else
            memcpy(to, from, rows->row_bytes);
    }
}

static struct span orient_reach(const struct rows *rows, size_t input, struct span span)
{
    const struct turn *turn = rows->state;
    const size_t height = rows->input[input].from->height;
    if (turn->swap)
        return (struct span){0, height};
    return turn->reverse_y ? (struct span){height - span.end, height - span.first} : span;
}

struct rows *orient(struct rows *in, struct turn turn)
{
    static const struct rows_ops ops = {.strip = orient_strip, .reach = orient_reach};
    if (!in || !(turn.reverse_x || turn.reverse_y || turn.swap))
        return in;
    const size_t width = turn.swap ? in->height : in->width;
    struct rows *rows = rows_new(in->job, &ops, width, turn.swap ? in->width : in->height,
                                 in->channels, &(struct link){in, 1}, 1, &turn, sizeof turn);
    if (rows && turn.swap)
        rows->strip_rows = max_size(SWAP_STRIP_ROWS, rows->height / SWAP_MOST_STRIPS);
    return rows_of_bytes(rows, width * (in->row_bytes / in->width));
}
