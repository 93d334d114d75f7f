/*
 * Which pixels of the canvas the views cover, from the cameras alone; and, on a coarse grid of
 * nodes, which gaps they enclose. A gap is open if it reaches the canvas's edge. A small one round
 * a pole is not, since that edge is only a point.
 */
#include "stitch/draw/cover.h"
#include "core/buffer.h"
#include "measure/regions.h"

#define MARGIN 0.25   /* pixels of a view; the warp's grid is a little inexact */
#define SMALL_CAP 1.2 /* the latitude from which a gap round a pole is enclosed */

static bool view_covers(const struct cover *cover, size_t view, ptrdiff_t x, ptrdiff_t y,
                        struct vector ray)
{
    const struct scene *scene = cover->scene;
    const struct canvas *canvas = cover->canvas;
    const struct rectangle *box = &canvas->boxes[view];
    if (y < box->y || y >= rectangle_bottom(*box) ||
        (canvas->projection == PYR_RECTILINEAR && (x < box->x || x >= rectangle_right(*box))))
        return false;
    const struct camera *camera = &scene->cameras[view];
    struct point pixel;
    return view_project(scene, view, ray, &pixel) && camera_contains(camera, pixel, MARGIN) &&
           view_is_opaque(&scene->views[view], pixel, COVERED_ALPHA);
}

bool is_covered(struct cover *cover, ptrdiff_t x, ptrdiff_t y)
{
    const struct vector ray = canvas_ray(cover->canvas, (double)x, (double)y);
    for (size_t i = 0; i < cover->scene->count; i++) {
        if (view_covers(cover, cover->latest, x, y, ray))
            return true;
        cover->latest = (cover->latest + 1) % cover->scene->count;
    }
    return false;
}

static size_t node_before(ptrdiff_t first, size_t size, ptrdiff_t pixel)
{
    return min_size((size_t)(pixel - first) * (NODES - 1) / max_size(size - 1, 1), NODES - 2);
}

bool is_in_hole(const struct cover *cover, ptrdiff_t x, ptrdiff_t y)
{
    const size_t column = node_before(cover->part.x, cover->part.width, x);
    const size_t row = node_before(cover->part.y, cover->part.height, y);
    const struct span columns = span_around(column, 2, NODES), rows = span_around(row, 2, NODES);
    bool near_hole = false;
    for (size_t j = rows.first; j < rows.end; j++) {
        for (size_t i = columns.first; i < columns.end; i++) {
            if (cover->node[j * NODES + i] == NODE_OPEN)
                return false;
            near_hole = near_hole || cover->node[j * NODES + i] == NODE_HOLE;
        }
    }
    return near_hole;
}

static bool is_near_pole(const struct cover *cover, ptrdiff_t row)
{
    const double y = (double)node_at(cover->part.y, cover->part.height, row);
    return cover->canvas->wraps && cover->canvas->projection == PYR_EQUIRECTANGULAR &&
           fabs(y) / cover->canvas->scale > SMALL_CAP;
}

static bool reaches_outside(const struct cover *cover, struct rectangle box)
{
    const bool is_cap = is_near_pole(cover, box.y) &&
                        is_near_pole(cover, rectangle_bottom(box) - 1) && box.height < NODES / 2;
    return (!cover->canvas->wraps && (box.x == 0 || rectangle_right(box) == NODES)) ||
           (!is_cap && (box.y == 0 || rectangle_bottom(box) == NODES));
}

/* In a full turn, the two ends of a row are neighbours. */
static void open_across_join(const struct regions *gaps, bool *open)
{
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t row = 0; row < NODES; row++) {
            const uint32_t left = gaps->label[row * NODES],
                           right = gaps->label[row * NODES + NODES - 1];
            if (left && right && open[left] != open[right])
                grew = open[left] = open[right] = true;
        }
    }
}

bool survey_cover(struct cover *cover, const struct canvas *canvas, const struct scene *scene)
{
    pyr_job *job = scene->job;
    *cover = (struct cover){canvas, scene, canvas->part,
                            .node = job_alloc(job, NODES, NODES * sizeof *cover->node)};
    const struct small_picture map = small_picture_new(job, (struct size){NODES, NODES}, 1);
    if (!map.row)
        return false;
    for (ptrdiff_t row = 0; row < NODES; row++) {
        for (ptrdiff_t column = 0; column < NODES; column++)
            map.samples[row * NODES + column] =
                is_covered(cover, node_at(cover->part.x, cover->part.width, column),
                           node_at(cover->part.y, cover->part.height, row))
                    ? 0.F
                    : 1.F;
        buffer_page_out_all(job);
    }
    const struct regions gaps = find_regions(job, &map, 0.5F);
    bool *open = job_alloc(job, gaps.count + 1, sizeof *open); /* by label */
    if (!open)
        return false;
    for (size_t i = 0; i < gaps.count; i++)
        open[i + 1] = reaches_outside(cover, gaps.region[i].box);
    if (canvas->wraps)
        open_across_join(&gaps, open);
    for (size_t i = 0; i < small_area(&map); i++)
        cover->node[i] = !gaps.label[i]        ? NODE_COVERED
                         : open[gaps.label[i]] ? NODE_OPEN
                                               : NODE_HOLE;
    return true;
}

/* The area of slivers, which may lie between the nodes but must lie along some view's outline. */
static double area_of_slivers(struct cover *cover, struct rectangle crop)
{
    const struct scene *scene = cover->scene;
    double area = 0;
    for (size_t view = 0; view < scene->count; view++) {
        const struct camera *camera = &scene->cameras[view];
        const double pixel = camera_scale(camera) / cover->canvas->scale;
        for (int i = 0; i < 4 * OUTLINE_STEPS; i++) {
            const struct point p =
                canvas_place(cover->canvas, outline_ray(scene, view, i, 0.75 * pixel));
            const struct rectangle at = {lround(p.x), lround(p.y), 1, 1};
            if (rectangle_area(rectangle_intersection(crop, at)) && !is_covered(cover, at.x, at.y))
                area += camera_radius_unit(camera) / pixel / OUTLINE_STEPS;
        }
        buffer_page_out_all(scene->job);
    }
    return area;
}

double share_of_holes(struct cover *cover, struct rectangle crop)
{
    const size_t x = 3 * ceil_div(cover->part.width, NODES - 1),
                 y = 3 * ceil_div(cover->part.height, NODES - 1);
    const struct rectangle near = {crop.x - (ptrdiff_t)x, crop.y - (ptrdiff_t)y, crop.width + 2 * x,
                                   crop.height + 2 * y};
    double holes = 0, all = 0;
    for (ptrdiff_t row = 0; row < NODES; row++) {
        for (ptrdiff_t column = 0; column < NODES; column++) {
            const struct rectangle node = {node_at(cover->part.x, cover->part.width, column),
                                           node_at(cover->part.y, cover->part.height, row), 1, 1};
            const double inside = (double)rectangle_area(rectangle_intersection(near, node));
            all += inside;
            holes += cover->node[row * NODES + column] == NODE_HOLE ? inside : 0;
        }
    }
    return holes > 0 ? holes / all : area_of_slivers(cover, crop) / (double)rectangle_area(crop);
}
