/* Vectors and rotations of space. x runs right, y down and z forward; angles are radians. */
#ifndef GEOMETRY_ROTATION_H
#define GEOMETRY_ROTATION_H

#include <math.h>

#include "geometry/motion.h"

struct vector {
    double x, y, z;
};

static inline double vector_dot(struct vector a, struct vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct vector vector_cross(struct vector a, struct vector b)
{
    return (struct vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* a + k b */
static inline struct vector vector_add_scaled(struct vector a, double k, struct vector b)
{
    return (struct vector){a.x + k * b.x, a.y + k * b.y, a.z + k * b.z};
}

/* The vector of length 1 in the same direction. Zero gives the z axis. */
static inline struct vector vector_unit(struct vector v)
{
    const double length = sqrt(vector_dot(v, v));
    return length > 0 ? (struct vector){v.x / length, v.y / length, v.z / length}
                      : (struct vector){0, 0, 1};
}

/* The matrix times the vector. */
static inline struct vector rotate(const struct matrix *rotation, struct vector v)
{
    const double *m = rotation->m;
    return (struct vector){m[0] * v.x + m[1] * v.y + m[2] * v.z,
                           m[3] * v.x + m[4] * v.y + m[5] * v.z,
                           m[6] * v.x + m[7] * v.y + m[8] * v.z};
}

/* Its transpose times the vector, which undoes a rotation. */
static inline struct vector rotate_back(const struct matrix *rotation, struct vector v)
{
    const double *m = rotation->m;
    return (struct vector){m[0] * v.x + m[3] * v.y + m[6] * v.z,
                           m[1] * v.x + m[4] * v.y + m[7] * v.z,
                           m[2] * v.x + m[5] * v.y + m[8] * v.z};
}

struct matrix rotation_inverse(const struct matrix *rotation);

/*
 * The rotation about a vector by 2 atan(length / 2), which is the length itself if that is small.
 */
struct matrix rotation_about(struct vector axis);

/* The rotation that takes the unit vector `forward` to z, and `down` as near to y as it can. */
struct matrix rotation_facing(struct vector forward, struct vector down);

/* Hugin's angles: roll clockwise about z, then pitch up about x, then yaw to the right about y. */
struct euler_angles {
    double yaw, pitch, roll;
};

struct matrix rotation_from_angles(struct euler_angles angles);
struct euler_angles rotation_angles(const struct matrix *rotation);

#endif
