/*
 * The chain rule through three maps: the source's lens backwards, the rotations, and the target's
 * lens. A change of the source's lens that would move a pixel by d instead moves that pixel's ideal
 * place by -inverse(J) d, where J is the lens's Jacobian. Turning the source by w moves the ray by
 * w x ray, and turning the target does the opposite.
 */
#include "geometry/reprojection.h"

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

/* A lens near one ideal place u. Its Jacobian is factor I + bend u u'. */
struct local_lens {
    struct point u;
    double r, factor, bend;
};

static struct local_lens local_lens(const struct camera *camera, struct point u)
{
    const double square = u.x * u.x + u.y * u.y, r = sqrt(square) / camera_radius_unit(camera);
    const struct stretch stretch = camera_stretch(camera, r);
    return (struct local_lens){u, r, stretch.factor, square > 0 ? stretch.slope * r / square : 0};
}

static struct point through_lens(const struct local_lens *lens, struct point d)
{
    const double along = lens->bend * (lens->u.x * d.x + lens->u.y * d.y);
    return (struct point){lens->factor * d.x + along * lens->u.x,
                          lens->factor * d.y + along * lens->u.y};
}

/* The inverse, by the Sherman-Morrison formula. */
static struct point back_through_lens(const struct local_lens *lens, struct point d)
{
    const struct point u = lens->u;
    const double growth = lens->factor + lens->bend * (u.x * u.x + u.y * u.y);
    const double along = lens->bend * (u.x * d.x + u.y * d.y) / growth;
    return (struct point){(d.x - along * u.x) / lens->factor, (d.y - along * u.y) / lens->factor};
}

/* How the pixel of a fixed ray moves with each parameter of the lens. */
static void lens_derivatives(const struct local_lens *lens, struct point by[CAMERA_PARAMETERS])
{
    by[CAMERA_ZOOM] = through_lens(lens, lens->u);
    const double r = lens->r, powers[DISTORTION_TERMS] = {r * r * r, r * r, r};
    for (size_t k = 0; k < DISTORTION_TERMS; k++)
        by[CAMERA_A + k] = (struct point){lens->u.x * (powers[k] - 1), lens->u.y * (powers[k] - 1)};
    by[CAMERA_SHIFT_X] = (struct point){1, 0};
    by[CAMERA_SHIFT_Y] = (struct point){0, 1};
}

/*
 * How the target's pixel moves if the ray, which is `own` in its axes, moves by d in the world's.
 */
static struct point seen_moving(const struct camera *target, const struct local_lens *lens,
                                struct vector own, struct vector d)
{
    const struct vector moved = rotate_back(&target->rotation, d);
    const double depth = 1 / own.z;
    return through_lens(lens,
                        (struct point){(target->focal * moved.x - lens->u.x * moved.z) * depth,
                                       (target->focal * moved.y - lens->u.y * moved.z) * depth});
}

bool reproject(const struct camera *source, const struct camera *target, struct point pixel,
               struct reprojection *result)
{
    static const struct vector axes[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const struct local_lens from = local_lens(source, camera_undistort(source, pixel));
    const struct vector ray =
        rotate(&source->rotation, (struct vector){from.u.x, from.u.y, source->focal});
    if (!camera_project(target, ray, &result->place))
        return false;
    const struct vector own = rotate_back(&target->rotation, ray);
    const double scale = target->focal / own.z;
    const struct local_lens to = local_lens(target, (struct point){own.x * scale, own.y * scale});

    lens_derivatives(&to, result->by_target);
    lens_derivatives(&from, result->by_source);
    const struct point by_x = seen_moving(target, &to, own, rotate(&source->rotation, axes[0]));
    const struct point by_y = seen_moving(target, &to, own, rotate(&source->rotation, axes[1]));
    for (size_t k = CAMERA_ZOOM; k < CAMERA_PARAMETERS; k++) {
        const struct point d = back_through_lens(&from, result->by_source[k]);
        result->by_source[k] =
            (struct point){-d.x * by_x.x - d.y * by_y.x, -d.x * by_x.y - d.y * by_y.y};
    }
    for (size_t k = CAMERA_TURN_X; k <= CAMERA_TURN_Z; k++) {
        const struct point d = seen_moving(target, &to, own, vector_cross(axes[k], ray));
        result->by_source[k] = d;
        result->by_target[k] = (struct point){-d.x, -d.y};
    }
    return true;
}
