/*
 * The largest covered rectangle, from the cameras alone. It is found on a coarse grid, where each
 * row is a histogram of the covered nodes above it. A notch may hide between two nodes, so the
 * rectangle's sides are then moved to the exact edge, by testing every pixel along them.
 */
#include "stitch/canvas.h"

#define MARGIN 0.25 /* pixels of a view; the warp's grid is a little inexact */

enum { NODES = 160 };                   /* across and down, at most */
enum side { LEFT, TOP, RIGHT, BOTTOM }; /* even ones are columns */

struct cover {
    const struct canvas *canvas;
    const struct scene *scene;
    size_t latest; /* the view that covered the last pixel, and so probably covers the next */
};

/* The first and last pixels, by side. */
struct frame {
    ptrdiff_t at[4];
};

static bool view_covers(const struct scene *scene, size_t view, struct vector ray)
{
    struct point pixel;
    if (!camera_project(&scene->cameras[view], ray, &pixel) ||
        !camera_contains(&scene->cameras[view], pixel, MARGIN))
        return false;
    const struct thumbnail *t = &scene->views[view].thumbnail;
    const size_t x = min_size((size_t)((pixel.x + 0.5) / t->step), t->width - 1);
    const size_t y = min_size((size_t)((pixel.y + 0.5) / t->step), t->height - 1);
    return t->samples[4 * (y * t->width + x) + 3] > 0.999F;
}

static bool is_covered(struct cover *cover, ptrdiff_t x, ptrdiff_t y)
{
    const struct vector ray = canvas_ray(cover->canvas, (double)x, (double)y);
    for (size_t i = 0; i < cover->scene->count; i++) {
        if (view_covers(cover->scene, cover->latest, ray))
            return true;
        cover->latest = (cover->latest + 1) % cover->scene->count;
    }
    return false;
}

static struct frame frame_of(struct rectangle r)
{
    return (struct frame){{r.x, r.y, r.x + (ptrdiff_t)r.width - 1, r.y + (ptrdiff_t)r.height - 1}};
}

static ptrdiff_t node(ptrdiff_t first, size_t size, size_t index)
{
    return first + (ptrdiff_t)(index * (size - 1) / (NODES - 1));
}

/* Tries the widest rectangle of each column's height that stands on this row. */
static void try_row(const struct canvas *canvas, const size_t heights[NODES], size_t row,
                    bool whole_width, size_t *most, struct frame *best)
{
    const struct rectangle part = canvas->part;
    for (size_t column = 0; column < NODES; column++) {
        size_t first = column, last = column;
        while (first > 0 && heights[first - 1] >= heights[column])
            first--;
        while (last + 1 < NODES && heights[last + 1] >= heights[column])
            last++;
        const size_t across = last - first + 1;
        if (across * heights[column] <= *most || (whole_width && across < NODES))
            continue;
        *most = across * heights[column];
        *best = (struct frame){{node(part.x, part.width, first),
                                node(part.y, part.height, row + 1 - heights[column]),
                                node(part.x, part.width, last), node(part.y, part.height, row)}};
    }
}

static bool search_grid(struct cover *cover, bool whole_width, struct frame *best)
{
    const struct rectangle part = cover->canvas->part;
    size_t heights[NODES] = {0}, most = 0;
    for (size_t row = 0; row < NODES; row++) {
        const ptrdiff_t y = node(part.y, part.height, row);
        for (size_t i = 0; i < NODES; i++)
            heights[i] = is_covered(cover, node(part.x, part.width, i), y) ? heights[i] + 1 : 0;
        try_row(cover->canvas, heights, row, whole_width, &most, best);
    }
    return most > 0;
}

/* The number of pixels along one side that no view covers. */
static size_t gaps_along(struct cover *cover, const struct frame *frame, enum side side)
{
    const size_t along = side % 2 ? LEFT : TOP;
    size_t gaps = 0;
    for (ptrdiff_t i = frame->at[along]; i <= frame->at[along + 2]; i++)
        gaps += side % 2 ? !is_covered(cover, i, frame->at[side])
                         : !is_covered(cover, frame->at[side], i);
    return gaps;
}

static ptrdiff_t outward(enum side side)
{
    return side < RIGHT ? -1 : 1;
}

/* Moves the worst side inward until none has a gap. False if nothing is left. */
static bool shrink(struct cover *cover, struct frame *frame, enum side first, unsigned every)
{
    while (frame->at[LEFT] <= frame->at[RIGHT] && frame->at[TOP] <= frame->at[BOTTOM]) {
        enum side worst = first;
        size_t most = 0;
        for (enum side side = first; side <= BOTTOM; side += every) {
            const size_t gaps = gaps_along(cover, frame, side);
            worst = gaps > most ? side : worst;
            most = max_size(most, gaps);
        }
        if (!most)
            return true;
        frame->at[worst] -= outward(worst);
    }
    return false;
}

/* Moves a side outward by bisection, by less than two cells of the grid. */
static void grow(struct cover *cover, struct frame *frame, enum side side)
{
    const struct rectangle part = cover->canvas->part;
    const size_t cell = ceil_div(side % 2 ? part.height : part.width, NODES - 1);
    for (ptrdiff_t step = (ptrdiff_t)1 << floor_log2(cell); step > 0; step /= 2) {
        struct frame trial = *frame;
        trial.at[side] += step * outward(side);
        if ((frame_of(part).at[side] - trial.at[side]) * outward(side) >= 0 &&
            !gaps_along(cover, &trial, side))
            *frame = trial;
    }
}

bool canvas_crop(struct canvas *canvas, const struct scene *scene)
{
    struct cover cover = {canvas, scene, 0};
    struct frame frame = {{0}};
    const bool whole_width =
        canvas->wraps && search_grid(&cover, true, &frame) && shrink(&cover, &frame, TOP, 2);
    if (!whole_width && !(search_grid(&cover, false, &frame) && shrink(&cover, &frame, LEFT, 1)))
        return job_fail(scene->job, NULL, "the panorama covers no rectangle to be cropped to");
    for (enum side side = LEFT; side <= BOTTOM; side++)
        grow(&cover, &frame, side);
    canvas->wraps = whole_width;
    canvas->part = (struct rectangle){frame.at[LEFT], frame.at[TOP],
                                      (size_t)(frame.at[RIGHT] - frame.at[LEFT] + 1),
                                      (size_t)(frame.at[BOTTOM] - frame.at[TOP] + 1)};
    return true;
}
