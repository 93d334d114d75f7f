/* Where the views look: through their bends, and against each other. */
#include "stitch/match/match.h"

enum { UNBENDING_STEPS = 4 }; /* of a fixed-point iteration; a bend changes slowly */

/* Beyond the mesh, the bend stays as it is at the edge. */
static struct point bend_at(const struct small_picture *bend, struct point pixel)
{
    if (!bend->row)
        return (struct point){0, 0};
    return (struct point){small_clamped(bend, pixel, 0), small_clamped(bend, pixel, 1)};
}

bool view_project(const struct scene *scene, size_t view, struct vector ray, struct point *pixel)
{
    if (!camera_project(&scene->cameras[view], ray, pixel))
        return false;
    const struct point bend = bend_at(&scene->views[view].bend, *pixel);
    *pixel = (struct point){pixel->x + bend.x, pixel->y + bend.y};
    return true;
}

struct vector view_ray(const struct scene *scene, size_t view, struct point pixel)
{
    const struct small_picture *mesh = &scene->views[view].bend;
    struct point rigid = pixel;
    for (size_t step = 0; mesh->row && step < UNBENDING_STEPS; step++) {
        const struct point bend = bend_at(mesh, rigid);
        rigid = (struct point){pixel.x - bend.x, pixel.y - bend.y};
    }
    return camera_ray(&scene->cameras[view], rigid);
}

static bool motion_of_fit(const struct view_mapping *mapping, struct point pixel,
                          struct local_motion *motion)
{
    const struct scene *scene = mapping->context;
    const size_t a = (size_t)(mapping->a - scene->views), b = (size_t)(mapping->b - scene->views);
    const double h = WINDOW_SAMPLES * mapping->a->detail.sampling.step / 3;
    struct point to, right, below;
    if (!view_transfer(scene, a, b, pixel, &to) || !camera_contains(&scene->cameras[b], to, 0) ||
        !view_transfer(scene, a, b, (struct point){pixel.x + h, pixel.y}, &right) ||
        !view_transfer(scene, a, b, (struct point){pixel.x, pixel.y + h}, &below))
        return false;
    *motion = (struct local_motion){
        to,
        {(right.x - to.x) / h, (below.x - to.x) / h, (right.y - to.y) / h, (below.y - to.y) / h}};
    return true;
}

struct view_mapping mapping_of_fit(const struct scene *scene, size_t a, size_t b)
{
    /* Views that lie on each other have nothing that could be told from an overlay. */
    const struct point centre = camera_centre(&scene->cameras[a]);
    struct point to;
    const bool moved = !view_transfer(scene, a, b, centre, &to) ||
                       sqrt(squared_distance(to, centre)) > INLIER_ERROR * scene->views[b].unit;
    return (struct view_mapping){&scene->views[a], &scene->views[b],    motion_of_fit, scene, moved,
                                 EMPTY_BOUNDS,     !scene->options.flat};
}

struct vector sum_of_axes(const struct scene *scene, struct vector axis)
{
    struct vector sum = {0};
    for (size_t i = 0; i < scene->count; i++)
        sum = vector_add_scaled(sum, 1, rotate(&scene->cameras[i].rotation, axis));
    return sum;
}

void scene_turn(struct scene *scene, const struct matrix *rotation)
{
    for (struct camera *camera = scene->cameras; camera < scene->cameras + scene->count; camera++) {
        camera->rotation = matrix_multiply(rotation, &camera->rotation);
        camera->position = rotate(rotation, camera->position);
    }
}

struct vector scene_point(const struct scene *scene, struct vector ray)
{
    return scene->options.flat ? (struct vector){ray.x / ray.z, ray.y / ray.z, 1}
                               : vector_unit(ray);
}

const struct footprint *scene_footprints(const struct scene *scene)
{
    struct footprint *list = job_alloc(scene->job, scene->count, sizeof *list);
    for (size_t i = 0; list && i < scene->count; i++) {
        const struct camera *camera = &scene->cameras[i];
        list[i].centre = scene_point(scene, view_ray(scene, i, camera_centre(camera)));
        for (size_t k = 0; k < 4; k++) {
            const struct point corner = {k % 2 ? (double)camera->width : -1,
                                         k / 2 ? (double)camera->height : -1};
            const struct vector point = scene_point(scene, view_ray(scene, i, corner));
            list[i].radius = fmax(list[i].radius, 1.02 * footprint_distance(&list[i], point));
        }
        list[i].radius =
            camera->image_circle > 0 ? 2 : list[i].radius; /* its corners mean nothing */
    }
    return list;
}

static bool may_overlap(const struct footprint *a, const struct footprint *b)
{
    const struct vector d = vector_add_scaled(a->centre, -1, b->centre);
    return a != b && vector_dot(d, d) < (a->radius + b->radius) * (a->radius + b->radius);
}

size_t scene_neighbours(const struct scene *scene, const struct footprint *footprints, size_t view,
                        size_t list[MOST_NEIGHBOURS])
{
    size_t all = 0, count = 0;
    for (size_t i = 0; i < scene->count; i++)
        all += may_overlap(&footprints[view], &footprints[i]);
    const size_t step = max_size(ceil_div(all, MOST_NEIGHBOURS), 1);
    for (size_t i = 0, seen = view; i < scene->count; i++)
        if (may_overlap(&footprints[view], &footprints[i]) && seen++ % step == 0)
            list[count++] = i;
    return count;
}
