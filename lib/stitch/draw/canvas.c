/*
 * The projections. With s the scale, a ray at longitude u and latitude v is drawn at
 *
 *     rectilinear       s tan u,  s tan v / cos u     straight lines stay straight
 *     cylindrical       s u,      s tan v             upright lines stay straight
 *     equirectangular   s u,      s v                 holds the whole sphere
 *
 * A tangent stretches the picture more and more, so each projection serves only up to some angle.
 */
#include <stdlib.h>

#include "core/buffer.h"
#include "stitch/panorama.h"

/*
 * How far views reach, in radians: x to the right and y downward, from the world's z axis. A
 * view's extremes lie on its outline, unless it holds a pole. The outline is sampled.
 */

struct vector outline_ray(const struct scene *scene, size_t view, int index, double margin)
{
    const struct camera *camera = &scene->cameras[view];
    const int side = index / OUTLINE_STEPS;
    const double along = (double)(index % OUTLINE_STEPS) / OUTLINE_STEPS - 0.5;
    const double x[] = {along, 0.5, -along, -0.5}, y[] = {-0.5, along, 0.5, -along};
    const struct point d = {x[side] * (double)camera->width, y[side] * (double)camera->height};
    const double length = sqrt(d.x * d.x + d.y * d.y);
    const double k = fmin(camera->image_circle > 0 ? camera->image_circle / length : 1, 1) *
                     (1 + margin / camera_radius_unit(camera));
    const struct point centre = camera_centre(camera);
    return view_ray(scene, view, (struct point){centre.x + k * d.x, centre.y + k * d.y});
}

/* Longitudes and latitudes. The former may pass pi; round a pole, they span 2 pi. */
static struct bounds bounds_on_sphere(const struct scene *scene, size_t view)
{
    const struct camera *camera = &scene->cameras[view];
    const struct vector centre = camera_ray(camera, camera_centre(camera));
    const double middle = atan2(centre.x, centre.z);
    struct bounds bounds = EMPTY_BOUNDS;
    for (int i = 0; i < 4 * OUTLINE_STEPS; i++) {
        const struct vector ray = outline_ray(scene, view, i, 0);
        const double x = middle + remainder(atan2(ray.x, ray.z) - middle, 2 * PI);
        const double y = atan2(ray.y, sqrt(ray.x * ray.x + ray.z * ray.z));
        bounds = bounds_with_point(bounds, (struct point){x, y});
    }
    for (int pole = -1; pole <= 1; pole += 2)
        if (camera_sees(camera, (struct vector){0, pole, 0}, -1))
            bounds = (struct bounds){-PI, PI, fmin(bounds.top, pole * PI / 2),
                                     fmax(bounds.bottom, pole * PI / 2)};
    return bounds;
}

/*
 * The angles whose tangents are x / z and y / z. They reach pi / 2 if the view leaves that plane.
 */
static struct bounds bounds_on_plane(const struct scene *scene, size_t view)
{
    struct bounds bounds = EMPTY_BOUNDS;
    for (int i = 0; i < 4 * OUTLINE_STEPS; i++) {
        const struct vector ray = outline_ray(scene, view, i, 0);
        const double x = atan2(ray.x, fmax(ray.z, 0)), y = atan2(ray.y, fmax(ray.z, 0));
        bounds = bounds_with_point(bounds, (struct point){x, y});
    }
    return bounds;
}

/* From one longitude rightward to another: from 0, below 2 pi. */
static double arc(double from, double to)
{
    return to - from - 2 * PI * floor((to - from) / (2 * PI));
}

/* Finds the longitude opposite the widest gap between the views. False if there is no gap. */
static bool middle_longitude(const struct bounds *view_bounds, size_t count, double *longitude)
{
    double widest = 0;
    for (size_t i = 0; i < count; i++) {
        const double edge = view_bounds[i].right + 1e-9;
        double gap = 2 * PI;
        for (const struct bounds *e = view_bounds; e < view_bounds + count; e++)
            gap = arc(e->left, edge) <= e->right - e->left ? 0 : fmin(gap, arc(edge, e->left));
        if (gap > widest) {
            widest = gap;
            *longitude = edge + gap / 2 + PI;
        }
    }
    return widest > 0;
}

/* Degrees from the centre: up to which a projection is chosen, and up to which it is allowed. */
#define AUTO_PLANE 50.0
#define AUTO_CYLINDER 55.0
#define WIDEST 75.0
#define STEEP 30.0 /* a narrow panorama that is aimed higher or lower has no horizon to keep */

enum { TURN_MULTIPLE = 16 }; /* of the pixels in a full turn, so that its pyramid wraps evenly */

struct vector canvas_ray(const struct canvas *canvas, double x, double y)
{
    const double u = (x + 0.5) / canvas->scale, v = (y + 0.5) / canvas->scale;
    if (canvas->projection == PYR_RECTILINEAR)
        return (struct vector){u, v, 1};
    if (canvas->projection == PYR_CYLINDRICAL)
        return (struct vector){sin(u), v, cos(u)};
    const double level = cos(v);
    return (struct vector){sin(u) * level, sin(v), cos(u) * level};
}

struct point canvas_place(const struct canvas *canvas, struct vector ray)
{
    const bool plane = canvas->projection == PYR_RECTILINEAR;
    const double level = plane ? ray.z : sqrt(ray.x * ray.x + ray.z * ray.z);
    const double u = plane ? ray.x / ray.z : atan2(ray.x, ray.z);
    const double v =
        canvas->projection == PYR_EQUIRECTANGULAR ? atan2(ray.y, level) : ray.y / level;
    return (struct point){u * canvas->scale - 0.5, v * canvas->scale - 0.5};
}

/* Fills in each view's bounds, and returns their union. */
static struct bounds measure(const struct scene *scene, enum pyr_projection projection,
                             struct bounds *view_bounds)
{
    struct bounds all = EMPTY_BOUNDS;
    for (size_t i = 0; i < scene->count; i++) {
        view_bounds[i] =
            projection == PYR_RECTILINEAR ? bounds_on_plane(scene, i) : bounds_on_sphere(scene, i);
        all = bounds_union(all, view_bounds[i]);
    }
    return all;
}

/* The largest angle, in degrees, of which a projection takes the tangent. */
static double largest_angle(const struct scene *scene, enum pyr_projection projection,
                            struct bounds *view_bounds)
{
    const struct bounds all = measure(scene, projection, view_bounds);
    const double across = projection == PYR_RECTILINEAR ? fmax(-all.left, all.right) : 0;
    return fmax(across, fmax(-all.top, all.bottom)) * (180 / PI);
}

/* Turns the view to the right, up and clockwise, so the cameras turn the other way. */
static void turn_view(struct scene *scene, struct euler_angles angles)
{
    const struct matrix view = rotation_from_angles(angles), rotation = rotation_inverse(&view);
    scene_turn(scene, &rotation);
}

static struct euler_angles chosen_turn(const struct pyr_stitch *o)
{
    return (struct euler_angles){o->yaw * (PI / 180), o->pitch * (PI / 180), o->roll * (PI / 180)};
}

static bool is_turned(const struct pyr_stitch *options)
{
    return options->yaw != 0 || options->pitch != 0 || options->roll != 0;
}

/* The longitude of the plainest view near the horizon, where a full turn is best cut open. */
static double plainest_longitude(const struct scene *scene)
{
    double least = INFINITY, longitude = 0;
    for (size_t i = 0; i < scene->count; i++) {
        const struct vector ahead =
            camera_ray(&scene->cameras[i], camera_centre(&scene->cameras[i]));
        const struct small_picture *t = &scene->views[i].thumbnail;
        double change = 0;
        for (size_t y = 0; y < t->height; y++)
            for (size_t x = t->width / 3; x < 2 * t->width / 3; x++)
                change += fabsf(small_row(t, y, 1)[x + 1] - small_row(t, y, 1)[x]);
        change /= (double)small_area(t) * scene->views[i].brightness;
        if (fabs(ahead.y) < sin(STEEP * (PI / 180)) && change < least) {
            least = change;
            longitude = atan2(ahead.x, ahead.z);
        }
        buffer_page_out_all(scene->job);
    }
    return longitude;
}

/* Turns the middle of the panorama to longitude 0. False for a full turn. */
static bool centre(struct scene *scene, struct bounds *view_bounds)
{
    double middle = 0;
    measure(scene, PYR_EQUIRECTANGULAR, view_bounds);
    const bool has_gap = middle_longitude(view_bounds, scene->count, &middle);
    turn_view(scene,
              (struct euler_angles){.yaw = has_gap ? middle : plainest_longitude(scene) + PI});
    return has_gap;
}

/* Whether a plane can hold the panorama. It is upright if it can be, or else faces the views. */
static bool fit_plane(struct scene *scene, double limit, double least_tilt,
                      struct bounds *view_bounds)
{
    if (largest_angle(scene, PYR_RECTILINEAR, view_bounds) <= limit)
        return true;
    const struct vector mean = vector_unit(sum_of_axes(scene, (struct vector){0, 0, 1}));
    if (is_turned(&scene->options) || fabs(mean.y) < sin(least_tilt * (PI / 180)))
        return false;
    const struct matrix facing = rotation_facing(mean, (struct vector){0, 1, 0});
    scene_turn(scene, &facing);
    if (largest_angle(scene, PYR_RECTILINEAR, view_bounds) <= limit)
        return true;
    const struct matrix back = rotation_inverse(&facing);
    scene_turn(scene, &back);
    return false;
}

static bool is_whole_sphere(const struct canvas *canvas, const struct scene *scene)
{
    return scene->options.fill_gaps && canvas->projection == PYR_EQUIRECTANGULAR;
}

static bool choose_projection(struct canvas *canvas, struct scene *scene,
                              struct bounds *view_bounds)
{
    const bool has_gap = centre(scene, view_bounds);
    turn_view(scene, chosen_turn(&scene->options));
    const double latitude = largest_angle(scene, PYR_CYLINDRICAL, view_bounds);
    const struct bounds all = measure(scene, PYR_EQUIRECTANGULAR, view_bounds);
    if (canvas->projection == PYR_PROJECTION_AUTO)
        canvas->projection = fit_plane(scene, AUTO_PLANE, STEEP, view_bounds) ? PYR_RECTILINEAR
                             : latitude <= AUTO_CYLINDER                      ? PYR_CYLINDRICAL
                                                                              : PYR_EQUIRECTANGULAR;
    else if (canvas->projection == PYR_RECTILINEAR && is_turned(&scene->options) &&
             !fit_plane(scene, WIDEST, 0, view_bounds))
        return job_fail(
            scene->job, NULL,
            "the turn takes the panorama over %.0f degrees from the centre, too far for "
            "the rectilinear projection; turn it less, or use another",
            WIDEST);
    else if (canvas->projection == PYR_RECTILINEAR && !fit_plane(scene, WIDEST, 0, view_bounds))
        return job_fail(scene->job, NULL,
                        "the panorama spans %.0f by %.0f degrees, too wide for the rectilinear "
                        "projection, which ends at %.0f; use the %s one",
                        fmin((all.right - all.left) * (180 / PI), 360),
                        (all.bottom - all.top) * (180 / PI), 2 * WIDEST,
                        latitude <= WIDEST ? "cylindrical" : "equirectangular");
    else if (canvas->projection == PYR_CYLINDRICAL && latitude > WIDEST)
        return job_fail(scene->job, NULL,
                        "the panorama reaches %.0f degrees from the horizon, too far for the "
                        "cylindrical projection, which ends at %.0f; use the equirectangular one",
                        latitude, WIDEST);
    const bool full_turn =
        is_turned(&scene->options) ? all.left <= -PI || all.right >= PI : !has_gap;
    canvas->wraps =
        is_whole_sphere(canvas, scene) || (full_turn && canvas->projection != PYR_RECTILINEAR);
    return true;
}

static bool choose_scale(struct canvas *canvas, const struct scene *scene)
{
    double *focals = job_alloc(scene->job, scene->count, sizeof *focals);
    if (!focals)
        return false;
    for (size_t i = 0; i < scene->count; i++)
        focals[i] = camera_scale(&scene->cameras[i]);
    qsort(focals, scene->count, sizeof *focals, ascending_doubles);
    canvas->scale = scene->options.factor * focals[(scene->count - 1) / 2];
    if (canvas->wraps || canvas->projection == PYR_EQUIRECTANGULAR)
        canvas->scale =
            fmax(round(2 * PI * canvas->scale / TURN_MULTIPLE), 1) * TURN_MULTIPLE / (2 * PI);
    return true;
}

/* The edges are rounded outward, unless they are whole already but for rounding errors. */
static struct rectangle bounding_rectangle(const struct canvas *canvas, struct bounds bounds)
{
    const double slack = 1e-6, far = 1e12;
    double edges[] = {bounds.left, bounds.right, bounds.top, bounds.bottom};
    for (size_t i = 0; i < COUNT(edges); i++) {
        const bool tangent = canvas->projection == PYR_RECTILINEAR ||
                             (canvas->projection == PYR_CYLINDRICAL && i >= 2);
        const double at =
            fmax(fmin(canvas->scale * (tangent ? tan(edges[i]) : edges[i]), far), -far);
        edges[i] = i % 2 ? fmax(ceil(at - slack), edges[i - 1] + 1) : floor(at + slack);
    }
    return (struct rectangle){(ptrdiff_t)edges[0], (ptrdiff_t)edges[2],
                              (size_t)(edges[1] - edges[0]), (size_t)(edges[3] - edges[2])};
}

bool canvas_choose(struct canvas *canvas, struct scene *scene)
{
    const bool flat = scene->options.flat;
    struct bounds *view_bounds = job_alloc(scene->job, scene->count, sizeof *view_bounds);
    *canvas = (struct canvas){.projection = flat ? PYR_RECTILINEAR : scene->options.projection};
    if (flat)
        turn_view(scene, chosen_turn(&scene->options));
    return view_bounds && (flat || choose_projection(canvas, scene, view_bounds)) &&
           choose_scale(canvas, scene);
}

bool canvas_measure(struct canvas *canvas, const struct scene *scene)
{
    struct bounds *view_bounds = job_alloc(scene->job, scene->count, sizeof *view_bounds);
    canvas->boxes = job_alloc(scene->job, scene->count, sizeof *canvas->boxes);
    if (!canvas->boxes)
        return false;
    struct bounds all = measure(scene, canvas->projection, view_bounds);
    if (canvas->wraps)
        all = (struct bounds){-PI, PI, all.top, all.bottom};
    if (is_whole_sphere(canvas, scene))
        all = (struct bounds){-PI, PI, -PI / 2, PI / 2};
    canvas->part = bounding_rectangle(canvas, all);
    for (size_t i = 0; i < scene->count; i++)
        canvas->boxes[i] = bounding_rectangle(canvas, view_bounds[i]);
    return job_check_size(scene->job, "the panorama", canvas->part.width, canvas->part.height);
}
