#include <string.h>

#include "ops/ops.h"

struct turn orientation_turn(unsigned orientation)
{
    const unsigned o = orientation;
    return (struct turn){.reverse_x = o == 2 || o == 3 || o == 7 || o == 8,
                         .reverse_y = o == 3 || o == 4 || o == 6 || o == 7,
                         .swap = o >= 5};
}

void turn_back_point(struct turn turn, size_t width, size_t height, double *x, double *y)
{
    const double across = turn.swap ? *y : *x, down = turn.swap ? *x : *y;
    *x = turn.reverse_x ? (double)(turn.swap ? height : width) - 1 - across : across;
    *y = turn.reverse_y ? (double)(turn.swap ? width : height) - 1 - down : down;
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

struct rows *rows_orient(struct rows *in, struct turn turn)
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
