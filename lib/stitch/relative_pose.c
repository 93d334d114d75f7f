/*
 * Two cameras at one spot see the same rays, so the second's focal length is the one at which its
 * rays spread as widely as the first's. Spread falls about as 1 / focal^2, which gives a
 * fixed-point iteration. The rotation aligns the two mean rays, and is then a least-squares turn
 * about them.
 */
#include "stitch/scene.h"

enum { SCALE_STEPS = 4 };

/* The rays of some points, in axes whose z is their mean. */
struct ray_set {
    struct matrix facing; /* takes the world to those axes */
    struct vector rays[POSE_POINTS];
    double spread; /* their summed squared distance from z */
};

static struct ray_set ray_set_of(const struct camera *camera, const struct correspondence *sample,
                                 size_t count, bool second)
{
    struct ray_set set = {0};
    struct vector sum = {0};
    for (size_t i = 0; i < count; i++) {
        set.rays[i] = camera_ray(camera, second ? sample[i].b : sample[i].a);
        sum = vector_add_scaled(sum, 1, set.rays[i]);
    }
    set.facing = rotation_facing(vector_unit(sum), (struct vector){0, 1, 0});
    for (size_t i = 0; i < count; i++) {
        set.rays[i] = rotate(&set.facing, set.rays[i]);
        set.spread += set.rays[i].x * set.rays[i].x + set.rays[i].y * set.rays[i].y;
    }
    return set;
}

/* Turns the second camera so that the mean rays coincide, and then about them to fit the rest. */
void fit_rotation(const struct camera *from, struct camera *to, const struct correspondence *sample,
                  size_t count)
{
    to->rotation = matrix_identity();
    const struct ray_set a = ray_set_of(from, sample, count, false),
                         b = ray_set_of(to, sample, count, true);
    struct vector sum = {0};
    for (size_t i = 0; i < count; i++) {
        sum.x += b.rays[i].x * a.rays[i].x + b.rays[i].y * a.rays[i].y;
        sum.y += b.rays[i].x * a.rays[i].y - b.rays[i].y * a.rays[i].x;
    }
    const struct vector turn =
        sum.x != 0 || sum.y != 0 ? vector_unit(sum) : (struct vector){1, 0, 0};
    const struct matrix twist = {{turn.x, -turn.y, 0, turn.y, turn.x, 0, 0, 0, 1}};
    const struct matrix twisted = matrix_multiply(&twist, &b.facing);
    const struct matrix back = rotation_inverse(&a.facing);
    to->rotation = matrix_multiply(&back, &twisted);
}

void fit_focal(const struct camera *from, struct camera *to, const struct correspondence *sample,
               size_t count)
{
    const double wanted = ray_set_of(from, sample, count, false).spread;
    to->focal = from->focal;
    for (int i = 0; i < SCALE_STEPS && wanted > 0; i++)
        to->focal *= fmin(fmax(sqrt(ray_set_of(to, sample, count, true).spread / wanted), 0.5), 2);
}

/* As complex numbers, b - centre = shift + m w, where w is the point's place on the original. */
void fit_scan(const struct camera *from, struct camera *to, const struct correspondence *sample,
              size_t count)
{
    struct correspondence list[POSE_POINTS];
    const struct point centre = camera_centre(to);
    for (size_t i = 0; i < count; i++) {
        const struct vector ray = camera_ray(from, sample[i].a);
        list[i] =
            (struct correspondence){{from->focal * ray.x / ray.z, from->focal * ray.y / ray.z},
                                    {sample[i].b.x - centre.x, sample[i].b.y - centre.y},
                                    1};
    }
    struct matrix motion = matrix_identity();
    motion_refit(motion_model(MOTION_SIMILARITY), list, count, &motion);
    const struct vector turn = vector_unit((struct vector){motion.m[0], motion.m[3], 0});
    to->focal = from->focal * (turn.x * motion.m[0] + turn.y * motion.m[3]);
    to->rotation = (struct matrix){{turn.x, turn.y, 0, -turn.y, turn.x, 0, 0, 0, 1}};
    to->shift = (struct point){motion.m[2], motion.m[5]};
}
