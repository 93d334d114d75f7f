/*
 * The largest rectangle that the views cover or enclose. It is found on a coarse grid of nodes. A
 * notch may lie between two nodes, so the rectangle's sides are then moved to the exact edge, by
 * testing every pixel along them.
 */
#include "geometry/coverage.h"
#include "stitch/draw/cover.h"

enum { MOST_RUNS = NODES / 2 };
enum crop_side { LEFT, TOP, RIGHT, BOTTOM }; /* even ones are columns */

/* Finds the runs of nodes that are not open, on each row of the grid. */
static void find_runs(const struct cover *cover, const struct coverage *nodes)
{
    for (size_t row = 0; row < NODES; row++) {
        struct span *run = nodes->runs + row * MOST_RUNS;
        size_t first = 0;
        *run = (struct span){0};
        for (size_t i = 0; i <= NODES; i++) {
            if (i < NODES && cover->node[row * NODES + i] != NODE_OPEN)
                continue;
            if (first < i)
                *run++ = (struct span){first, i};
            first = i + 1;
        }
    }
}

/* The largest rectangle of nodes, in pixels. It is empty if there is none. */
static struct rectangle largest_on_grid(struct rectangle part, const struct coverage *nodes)
{
    const struct rectangle r = largest_covered_rectangle(nodes);
    if (!rectangle_area(r))
        return r;
    return rectangle_between(node_at(part.x, part.width, r.x), node_at(part.y, part.height, r.y),
                             node_at(part.x, part.width, rectangle_right(r) - 1) + 1,
                             node_at(part.y, part.height, rectangle_bottom(r) - 1) + 1);
}

/* The same, among the rectangles that have the whole width. */
static struct rectangle largest_full_turn(struct rectangle part, const struct coverage *nodes)
{
    struct span whole[NODES] = {{0}};
    for (size_t row = 0; row < NODES; row++) {
        const struct span run = nodes->runs[row * MOST_RUNS];
        whole[row].end = run.end - run.first == NODES ? NODES : 0;
    }
    return largest_on_grid(part, &(struct coverage){NODES, 1, whole});
}

static struct rectangle moved_outward(struct rectangle r, enum crop_side side, ptrdiff_t pixels)
{
    return rectangle_between(r.x - pixels * (side == LEFT), r.y - pixels * (side == TOP),
                             rectangle_right(r) + pixels * (side == RIGHT),
                             rectangle_bottom(r) + pixels * (side == BOTTOM));
}

/* The number of pixels along one side that no view covers, apart from those of holes. */
static size_t gaps_along(struct cover *cover, struct rectangle r, enum crop_side side)
{
    const ptrdiff_t x = side == RIGHT ? rectangle_right(r) - 1 : r.x;
    const ptrdiff_t y = side == BOTTOM ? rectangle_bottom(r) - 1 : r.y;
    size_t gaps = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)(side % 2 ? r.width : r.height); i++) {
        const ptrdiff_t column = side % 2 ? x + i : x, row = side % 2 ? y : y + i;
        gaps += !is_covered(cover, column, row) && !is_in_hole(cover, column, row);
    }
    return gaps;
}

/* Moves the worst side inward until none has a gap, or nothing is left. */
static struct rectangle shrunk(struct cover *cover, struct rectangle r, bool keep_width)
{
    while (rectangle_area(r)) {
        enum crop_side worst = TOP;
        size_t most = 0;
        for (enum crop_side side = LEFT; side <= BOTTOM; side++) {
            const size_t gaps = side % 2 || !keep_width ? gaps_along(cover, r, side) : 0;
            worst = gaps > most ? side : worst;
            most = max_size(most, gaps);
        }
        if (!most)
            break;
        r = moved_outward(r, worst, -1);
    }
    return r;
}

/* Moves a side outward by bisection, by less than two cells of the grid. */
static struct rectangle grown(struct cover *cover, struct rectangle r, enum crop_side side)
{
    const struct rectangle part = cover->canvas->part;
    const size_t cell = ceil_div(side % 2 ? part.height : part.width, NODES - 1);
    for (ptrdiff_t step = (ptrdiff_t)1 << floor_log2(cell); step > 0; step /= 2) {
        const struct rectangle trial = moved_outward(r, side, step);
        if (rectangles_equal(rectangle_union(part, trial), part) && !gaps_along(cover, trial, side))
            r = trial;
    }
    return r;
}

bool canvas_crop(struct canvas *canvas, const struct scene *scene)
{
    struct cover cover;
    const struct coverage nodes = coverage_new(scene->job, NODES, NODES, MOST_RUNS);
    if (!nodes.runs || !survey_cover(&cover, canvas, scene))
        return false;
    find_runs(&cover, &nodes);
    struct rectangle crop = {0};
    if (canvas->wraps)
        crop = shrunk(&cover, largest_full_turn(canvas->part, &nodes), true);
    canvas->wraps = rectangle_area(crop);
    if (!canvas->wraps)
        crop = shrunk(&cover, largest_on_grid(canvas->part, &nodes), false);
    if (!rectangle_area(crop))
        return job_fail(scene->job, NULL, "the panorama covers no rectangle to be cropped to");
    for (enum crop_side side = LEFT; side <= BOTTOM; side++)
        crop = grown(&cover, crop, side);
    canvas->part = crop;
    canvas->holes = share_of_holes(&cover, crop);
    return true;
}
