/*
 * The chain rule through three maps: the source's lens backwards, the rotations, and the target's
 * lens. A change of the source that would move a pixel by d instead moves that pixel's ideal
 * place by -inverse(J) d, where J is the distortion's Jacobian. Turning the source by w moves the
 * ray by w x ray, and turning the target does the opposite.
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

/*
 * How the target's pixel moves if the ray, which is `own` in its axes, moves by d in the world's.
 */
static struct point pixel_change(const struct camera *target, const struct local_distortion *local,
                                 struct vector own, struct vector d)
{
    const struct vector moved = rotate_back(&target->rotation, d);
    return jacobian_times(local,
                          lenses[target->lens].place_change(own, local->u, target->focal, moved));
}

bool reproject(const struct camera *source, const struct camera *target, struct point pixel,
               struct reprojection *result)
{
    static const struct vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const struct local_distortion from = local_distortion(source, camera_undistort(source, pixel));
    const struct lens *lens = &lenses[source->lens];
    const struct vector ray = rotate(&source->rotation, lens->ray(from.u, source->focal));
    const struct vector own = rotate_back(&target->rotation, ray);
    struct point u;
    if (!lenses[target->lens].place(own, target->focal, &u) ||
        !camera_distort(target, u, &result->place))
        return false;
    const struct local_distortion to = local_distortion(target, u);
    lens_derivatives(&to, result->by_target);
    lens_derivatives(&from, result->by_source);
    const struct vector along_x = lens->ray_change(from.u, source->focal, (struct point){1, 0});
    const struct vector along_y = lens->ray_change(from.u, source->focal, (struct point){0, 1});
    const struct point by_x = pixel_change(target, &to, own, rotate(&source->rotation, along_x));
    const struct point by_y = pixel_change(target, &to, own, rotate(&source->rotation, along_y));
    for (size_t k = CAMERA_ZOOM; k < CAMERA_PARAMETERS; k++) {
        const struct point d = inverse_jacobian_times(&from, result->by_source[k]);
        result->by_source[k] =
            (struct point){-d.x * by_x.x - d.y * by_y.x, -d.x * by_x.y - d.y * by_y.y};
    }
    for (size_t k = CAMERA_TURN_X; k <= CAMERA_TURN_Z; k++) {
        const struct point d = pixel_change(target, &to, own, vector_cross(axes[k], ray));
        result->by_source[k] = d;
        result->by_target[k] = (struct point){-d.x, -d.y};
    }
    return true;
}
