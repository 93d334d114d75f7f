/* Builds rotation matrices, and takes them apart into yaw, pitch and roll. */
#include "geometry/rotation.h"

#define PARALLEL 1e-9 /* the sine of an angle that counts as none */

struct matrix rotation_inverse(const struct matrix *rotation)
{
    const double *m = rotation->m;
    return (struct matrix){{m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]}};
}

/*
 * The matrix of the quaternion (1, axis / 2). It needs no sine, so every CPU gives the same bits.
 */
struct matrix rotation_about(struct vector axis)
{
    const double x = axis.x / 2, y = axis.y / 2, z = axis.z / 2;
    const double k = 2 / (1 + x * x + y * y + z * z);
    return (struct matrix){{1 - k * (y * y + z * z), k * (x * y - z), k * (x * z + y),
                            k * (x * y + z), 1 - k * (x * x + z * z), k * (y * z - x),
                            k * (x * z - y), k * (y * z + x), 1 - k * (x * x + y * y)}};
}

struct matrix rotation_facing(struct vector forward, struct vector down)
{
    struct vector right = vector_cross(down, forward);
    if (vector_dot(right, right) < PARALLEL * PARALLEL)
        right = vector_cross((struct vector){down.y, -down.z, down.x}, forward);
    const struct vector x = vector_unit(right), y = vector_cross(forward, x);
    return (struct matrix){{x.x, x.y, x.z, y.x, y.y, y.z, forward.x, forward.y, forward.z}};
}

struct matrix rotation_from_angles(struct euler_angles angles)
{
    const double cy = cos(angles.yaw), sy = sin(angles.yaw);
    const double cp = cos(angles.pitch), sp = sin(angles.pitch);
    const double cr = cos(angles.roll), sr = sin(angles.roll);
    const struct matrix yaw = {{cy, 0, sy, 0, 1, 0, -sy, 0, cy}};
    const struct matrix pitch = {{1, 0, 0, 0, cp, -sp, 0, sp, cp}};
    const struct matrix roll = {{cr, -sr, 0, sr, cr, 0, 0, 0, 1}};
    const struct matrix tilt = matrix_multiply(&pitch, &roll);
    return matrix_multiply(&yaw, &tilt);
}

struct euler_angles rotation_angles(const struct matrix *rotation)
{
    const double *m = rotation->m, level = sqrt(m[2] * m[2] + m[8] * m[8]);
    const double pitch = atan2(-m[5], level);
    if (level < PARALLEL) /* at a pole, yaw and roll turn about one axis */
        return (struct euler_angles){atan2(-m[6], m[0]), pitch, 0};
    return (struct euler_angles){atan2(m[2], m[8]), pitch, atan2(m[3], m[4])};
}
