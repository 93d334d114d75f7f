/*
 * The chain rule through three maps: the source's lens backwards, the rotations, and the target's
 * lens. A change of the source that would move a pixel by d instead moves that pixel's ideal
 * place by -inverse(J) d, where J is the distortion's Jacobian. Turning the source by w moves the
 * ray by w x ray, and turning the target does the opposite. Between the two cameras, a direction
 * passes through the linear maps seen_from_origin and seen_from.
 */
#include "geometry/camera.h"

void camera_change(struct camera *camera, const double step[CAMERA_PARAMETERS])
{
    const struct matrix turn = rotation_about(
        (struct vector){step[CAMERA_TURN_X], step[CAMERA_TURN_Y], step[CAMERA_TURN_Z]});
    const double half = step[CAMERA_ZOOM] / 2, root = half + sqrt(1 + half * half);
    camera->rotation = matrix_multiply(&turn, &camera->rotation);
    camera->focal *= root * root; /* exp(step), to second order */
    for (size_t k = 0; k < DISTORTION_TERMS; k++)
        camera->distortion[k] += step[CAMERA_A + k];
    camera->shift.x += step[CAMERA_SHIFT_X];
    camera->shift.y += step[CAMERA_SHIFT_Y];
    camera->position = vector_add_scaled(
        camera->position, 1,
        (struct vector){step[CAMERA_MOVE_X], step[CAMERA_MOVE_Y], step[CAMERA_MOVE_Z]});
}

/* The distortion near one ideal place u. Its Jacobian is factor I + radial u u'. */
struct local_distortion {
    struct point u;
    double r, factor, radial;
};

static struct local_distortion local_distortion(const struct camera *camera, struct point u)
{
    const double square = u.x * u.x + u.y * u.y, r = sqrt(square) / camera_radius_unit(camera);
    const struct distortion distortion = camera_distortion(camera, r);
    return (struct local_distortion){u, r, distortion.factor,
                                     square > 0 ? distortion.slope * r / square : 0};
}

static struct point jacobian_times(const struct local_distortion *local, struct point d)
{
    const double along = local->radial * (local->u.x * d.x + local->u.y * d.y);
    return (struct point){local->factor * d.x + along * local->u.x,
                          local->factor * d.y + along * local->u.y};
}

/* The inverse, by the Sherman-Morrison formula. */
static struct point inverse_jacobian_times(const struct local_distortion *local, struct point d)
{
    const struct point u = local->u;
    const double radial_slope = local->factor + local->radial * (u.x * u.x + u.y * u.y);
    const double along = local->radial * (u.x * d.x + u.y * d.y) / radial_slope;
    return (struct point){(d.x - along * u.x) / local->factor, (d.y - along * u.y) / local->factor};
}

/* How the pixel of a fixed ray moves with each parameter of the lens. */
static void lens_derivatives(const struct local_distortion *local,
                             struct point by[CAMERA_PARAMETERS])
{
    by[CAMERA_ZOOM] = jacobian_times(local, local->u);
    const double r = local->r, powers[DISTORTION_TERMS] = {r * r * r, r * r, r};
    for (size_t k = 0; k < DISTORTION_TERMS; k++)
        by[CAMERA_A + k] =
            (struct point){local->u.x * (powers[k] - 1), local->u.y * (powers[k] - 1)};
    by[CAMERA_SHIFT_X] = (struct point){1, 0};
    by[CAMERA_SHIFT_Y] = (struct point){0, 1};
}

/* A point as the target sees it. */
struct sight {
    const struct camera *camera;
    struct vector own; /* its direction, in the camera's axes */
    struct local_distortion local;
};

/* How its pixel moves if its direction changes by d, in the world's axes. */
static struct point pixel_change(const struct sight *sight, struct vector d)
{
    const struct camera *camera = sight->camera;
    const struct vector moved = rotate_back(&camera->rotation, d);
    return jacobian_times(&sight->local, lenses[camera->lens].place_change(
                                             sight->own, sight->local.u, camera->focal, moved));
}

/* The same, if its direction from the source changes by d. */
static struct point change_from(const struct camera *source, const struct sight *sight,
                                struct vector d)
{
    return pixel_change(sight, seen_from(sight->camera, seen_from_origin(source, d)));
}

bool reproject(const struct camera *source, const struct camera *target, struct point pixel,
               struct reprojection *result)
{
    static const struct vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, zero;
    const struct local_distortion from = local_distortion(source, camera_undistort(source, pixel));
    const struct lens *lens = &lenses[source->lens];
    const struct vector leaving = rotate(&source->rotation, lens->ray(from.u, source->focal));
    const struct vector ray = seen_from_origin(source, leaving), arriving = seen_from(target, ray);
    struct sight sight = {.camera = target, .own = rotate_back(&target->rotation, arriving)};
    struct point u;
    if (!lenses[target->lens].place(sight.own, target->focal, &u) ||
        !camera_distort(target, u, &result->place))
        return false;
    sight.local = local_distortion(target, u);
    lens_derivatives(&sight.local, result->by_target);
    lens_derivatives(&from, result->by_source);
    const struct vector along_x = lens->ray_change(from.u, source->focal, (struct point){1, 0});
    const struct vector along_y = lens->ray_change(from.u, source->focal, (struct point){0, 1});
    const struct point by_x = change_from(source, &sight, rotate(&source->rotation, along_x));
    const struct point by_y = change_from(source, &sight, rotate(&source->rotation, along_y));
    for (size_t k = CAMERA_ZOOM; k <= CAMERA_SHIFT_Y; k++) {
        const struct point d = inverse_jacobian_times(&from, result->by_source[k]);
        result->by_source[k] =
            (struct point){-d.x * by_x.x - d.y * by_y.x, -d.x * by_x.y - d.y * by_y.y};
    }
    for (size_t k = 0; k < COUNT(axes); k++) {
        result->by_source[CAMERA_TURN_X + k] =
            change_from(source, &sight, vector_cross(axes[k], leaving));
        result->by_target[CAMERA_TURN_X + k] =
            pixel_change(&sight, vector_cross(arriving, axes[k]));
        /* The point stays in the plane, so a source that nears it slides that along its ray. */
        const struct vector step = vector_add_scaled(zero, ray.z, axes[k]);
        const double slide = axes[k].z / (1 - source->position.z);
        result->by_source[CAMERA_MOVE_X + k] =
            pixel_change(&sight, vector_add_scaled(step, -slide, leaving));
        result->by_target[CAMERA_MOVE_X + k] =
            pixel_change(&sight, vector_add_scaled(zero, -1, step));
    }
    return true;
}
