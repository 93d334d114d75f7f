/*
 * The largest covered rectangle, from the cameras alone. It is found on a coarse grid of nodes. A
 * notch may lie between two nodes, so the rectangle's sides are then moved to the exact edge, by
 * testing every pixel along them.
 */
#include "geometry/coverage.h"
#include "stitch/panorama.h"

#define MARGIN 0.25 /* pixels of a view; the warp's grid is a little inexact */

enum { NODES = 160 }; /* across and down */
enum { MOST_RUNS = NODES / 2 };
enum crop_side { LEFT, TOP, RIGHT, BOTTOM }; /* even ones are columns */

struct cover_test {
    const struct canvas *canvas;
    const struct scene *scene;
    size_t latest; /* the view that covered the last pixel, and so probably covers the next */
};

static bool view_covers(const struct scene *scene, size_t view, struct vector ray)
{
    struct point pixel;
    return camera_project(&scene->cameras[view], ray, &pixel) &&
           camera_contains(&scene->cameras[view], pixel, MARGIN) &&
           small_nearest(&scene->views[view].thumbnail, pixel, THUMBNAIL_ALPHA) > COVERED_ALPHA;
}

static bool is_covered(struct cover_test *cover, ptrdiff_t x, ptrdiff_t y)
{
    const struct vector ray = canvas_ray(cover->canvas, (double)x, (double)y);
    for (size_t i = 0; i < cover->scene->count; i++) {
        if (view_covers(cover->scene, cover->latest, ray))
            return true;
        cover->latest = (cover->latest + 1) % cover->scene->count;
    }
    return false;
}

static ptrdiff_t node(ptrdiff_t first, size_t size, ptrdiff_t index)
{
    return first + index * ((ptrdiff_t)size - 1) / (NODES - 1);
}

/* Finds the runs of covered nodes on each row of the grid. */
static void test_nodes(struct cover_test *cover, const struct coverage *nodes)
{
    const struct rectangle part = cover->canvas->part;
    for (ptrdiff_t row = 0; row < NODES; row++) {
        struct span *run = nodes->runs + row * MOST_RUNS;
        size_t first = 0;
        *run = (struct span){0};
        for (size_t i = 0; i <= NODES; i++) {
            if (i < NODES && is_covered(cover, node(part.x, part.width, (ptrdiff_t)i),
                                        node(part.y, part.height, row)))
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
    return rectangle_between(node(part.x, part.width, r.x), node(part.y, part.height, r.y),
                             node(part.x, part.width, rectangle_right(r) - 1) + 1,
                             node(part.y, part.height, rectangle_bottom(r) - 1) + 1);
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

/* The number of pixels along one side that no view covers. */
static size_t gaps_along(struct cover_test *cover, struct rectangle r, enum crop_side side)
{
    const ptrdiff_t x = side == RIGHT ? rectangle_right(r) - 1 : r.x;
    const ptrdiff_t y = side == BOTTOM ? rectangle_bottom(r) - 1 : r.y;
    size_t gaps = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)(side % 2 ? r.width : r.height); i++)
        gaps += side % 2 ? !is_covered(cover, x + i, y) : !is_covered(cover, x, y + i);
    return gaps;
}

/* Moves the worst side inward until none has a gap, or nothing is left. */
static struct rectangle shrunk(struct cover_test *cover, struct rectangle r, bool keep_width)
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
static struct rectangle grown(struct cover_test *cover, struct rectangle r, enum crop_side side)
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
    struct cover_test cover = {canvas, scene, 0};
    const struct coverage nodes = coverage_new(scene->job, NODES, NODES, MOST_RUNS);
    if (!nodes.runs)
        return false;
    test_nodes(&cover, &nodes);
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
    return true;
}
