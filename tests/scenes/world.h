/* A mottled world all round one spot, and cameras that view it. It shares no code with pyr. */
#ifndef TESTS_WORLD_H
#define TESTS_WORLD_H

#include <math.h>
#include <stdint.h>

#define RADIAN (3.14159265358979323846 / 180)

struct shot {
    double width, height;
    double focal;            /* pixels */
    double yaw, pitch, roll; /* degrees: right, up and clockwise */
    double barrel;     /* a pixel at radius r looks along r (1 + barrel r^2); a corner has 1 */
    double gain, red;  /* of all samples, and further of the red ones */
    double vignetting; /* samples are multiplied by exp(-vignetting r^2) */
    double shoulder;   /* then a sample v becomes v / (1 + shoulder v^4)^(1/4) */
    double seed;       /* chooses the world */
    double grain;      /* its finest detail, as a number of spots to a radian */
    double contrast;
    double fisheye; /* if not 0, the angle of a ray grows as its radius does */
    double circle;  /* if not 0, the radius beyond which the picture is black */
    double x, y, z; /* the camera's position, which matters only with a floor or a wall */
    double floor;   /* if not 0, a floor lies at this y; all else is infinitely far */
    double wall;    /* if not 0, the world is a flat original at z = 1 */
    double lamp;    /* samples are multiplied by exp(lamp x), where x is 1 in a corner */
    double sun;     /* the world is brighter by exp(sun z) */
    double sky;     /* if not 0, there are clouds above this y of a ray */
    double drift;   /* degrees by which those have moved */
    double sea;     /* if not 0, it chooses the waves that fill all below 3 degrees up */
    double noise;   /* its spread, in each sample */
    double stars;   /* if not 0, the world is a night sky, with this many stars to a radian */
};

static inline struct shot plain_shot(void)
{
    return (struct shot){
        .width = 240, .height = 180, .focal = 260, .gain = 1, .red = 1, .grain = 56, .contrast = 1};
}

static inline double lattice_value(const long at[3], uint32_t salt)
{
    uint32_t h = (uint32_t)at[0] * 0x9e3779b1U ^ (uint32_t)at[1] * 0x85ebca77U ^
                 (uint32_t)at[2] * 0x27d4eb2fU ^ salt * 0xc2b2ae3dU;
    h = (h ^ h >> 16) * 0x7feb352dU;
    h = (h ^ h >> 15) * 0x846ca68bU;
    return (h ^ h >> 16) / 4294967296.0 - 0.5;
}

/* Smooth noise in -0.5..0.5. */
static inline double solid_noise(const double ray[3], double frequency, uint32_t salt)
{
    long cell[3];
    double share[3], sum = 0;
    for (int k = 0; k < 3; k++) {
        const double at = ray[k] * frequency + 1000.37, t = at - (double)(long)at;
        cell[k] = (long)at;
        share[k] = t * t * (3 - 2 * t);
    }
    for (int corner = 0; corner < 8; corner++) {
        const long at[3] = {cell[0] + corner % 2, cell[1] + corner / 2 % 2, cell[2] + corner / 4};
        double weight = 1;
        for (int k = 0; k < 3; k++)
            weight *= at[k] > cell[k] ? share[k] : 1 - share[k];
        sum += weight * lattice_value(at, salt);
    }
    return sum;
}

/* From 0.1 to 0.7. */
static inline void land_colour(const struct shot *shot, const double ray[3], double colour[3])
{
    const uint32_t salt = 3 * (uint32_t)shot->seed;
    const double fine = solid_noise(ray, shot->grain, salt);
    const double coarse = solid_noise(ray, shot->grain / 3.3, salt + 1);
    for (int c = 0; c < 3; c++)
        colour[c] = 0.4 + shot->contrast * (0.35 * fine + (0.25 - 0.1 * c) * coarse);
}

static inline void turn_in_plane(double *from, double *toward, double degrees)
{
    const double c = cos(degrees * RADIAN), s = sin(degrees * RADIAN), u = *from, v = *toward;
    *from = c * u - s * v;
    *toward = s * u + c * v;
}

/* Each cell of a lattice has a star somewhere near its middle, of any brightness. */
static inline double star_light(const struct shot *shot, const double ray[3])
{
    long cell[3];
    double star[3], length = 0, square = 0;
    for (int k = 0; k < 3; k++)
        cell[k] = (long)floor(ray[k] * shot->stars);
    for (int k = 0; k < 3; k++) {
        star[k] = (double)cell[k] + 0.5 + 0.6 * lattice_value(cell, (uint32_t)k);
        length += star[k] * star[k];
    }
    length = sqrt(length);
    for (int k = 0; k < 3; k++)
        square += pow((star[k] / length - ray[k]) * shot->focal, 2);
    const double magnitude = lattice_value(cell, 3) + 0.5;
    return fabs(length - shot->stars) < 0.3 ? (0.1 + 0.7 * magnitude * magnitude) * exp(-square / 2)
                                            : 0;
}

/* The colour along a unit vector from the camera's position. */
static inline void world_colour(const struct shot *shot, const double ray[3], double colour[3])
{
    double at[3] = {ray[0], ray[1], ray[2]};
    if (shot->wall != 0 || (shot->floor != 0 && ray[1] > 0)) {
        const double t =
            shot->wall != 0 ? (1 - shot->z) / ray[2] : (shot->floor - shot->y) / ray[1];
        const double point[3] = {shot->x + t * ray[0], shot->y + t * ray[1], shot->z + t * ray[2]};
        const double length = sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]);
        for (int k = 0; k < 3; k++)
            at[k] = shot->wall != 0 ? point[k] : point[k] / length;
    }
    const int is_sky = shot->sky != 0 && ray[1] < shot->sky;
    turn_in_plane(&at[2], &at[0], is_sky ? shot->drift : 0);
    at[2] += shot->sea != 0 && ray[1] > -0.05 ? shot->sea : 0;
    land_colour(shot, at, colour);
    for (int c = 0; c < 3; c++) {
        colour[c] = is_sky ? colour[c] + 0.1 + 0.1 * c : colour[c] * exp(shot->sun * ray[2]);
        colour[c] = shot->stars != 0 ? 0.1 + star_light(shot, ray) : colour[c];
    }
}

/* The unit vector along which a pixel looks: x right, y down, z ahead. Returns the pixel's r^2. */
static inline double shot_ray(const struct shot *shot, double x, double y, double ray[3])
{
    x -= (shot->width - 1) / 2;
    y -= (shot->height - 1) / 2;
    const double square =
        4 * (x * x + y * y) / (shot->width * shot->width + shot->height * shot->height);
    const double scale = (1 + shot->barrel * square) / shot->focal;
    const double radius = sqrt(x * x + y * y) * scale + 1e-12;
    const double angle = shot->fisheye != 0 ? radius : atan(radius);
    ray[0] = x * scale / radius * sin(angle);
    ray[1] = y * scale / radius * sin(angle);
    ray[2] = cos(angle);
    turn_in_plane(&ray[0], &ray[1], shot->roll);
    turn_in_plane(&ray[1], &ray[2], shot->pitch);
    turn_in_plane(&ray[2], &ray[0], shot->yaw);
    return square;
}

static inline void shot_colour(const struct shot *shot, double x, double y, double colour[3])
{
    double ray[3];
    const double square = shot_ray(shot, x, y, ray), corner = hypot(shot->width, shot->height) / 2;
    const double across = (x - (shot->width - 1) / 2) / corner;
    const int is_lit = shot->circle == 0 || sqrt(square) * corner < shot->circle;
    const double gain = is_lit * shot->gain * exp(shot->lamp * across - shot->vignetting * square);
    world_colour(shot, ray, colour);
    for (int c = 0; c < 3; c++) {
        const long at[3] = {lround(x), lround(y), lround(shot->yaw)};
        const double v = colour[c] * gain * (c ? 1 : shot->red) +
                         sqrt(12) * shot->noise * lattice_value(at, (uint32_t)c);
        colour[c] = fmin(v / sqrt(sqrt(1 + shot->shoulder * v * v * v * v)), 1);
    }
}

#endif
