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

/* The colour along a unit vector, from 0.1 to 0.7. */
static inline void world_colour(const struct shot *shot, const double ray[3], double colour[3])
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

/* The unit vector along which a pixel looks: x right, y down, z ahead. Returns the pixel's r^2. */
static inline double shot_ray(const struct shot *shot, double x, double y, double ray[3])
{
    x -= (shot->width - 1) / 2;
    y -= (shot->height - 1) / 2;
    const double square =
        4 * (x * x + y * y) / (shot->width * shot->width + shot->height * shot->height);
    const double scale = (1 + shot->barrel * square) / shot->focal;
    const double length = sqrt((x * x + y * y) * scale * scale + 1);
    ray[0] = x * scale / length;
    ray[1] = y * scale / length;
    ray[2] = 1 / length;
    turn_in_plane(&ray[0], &ray[1], shot->roll);
    turn_in_plane(&ray[1], &ray[2], shot->pitch);
    turn_in_plane(&ray[2], &ray[0], shot->yaw);
    return square;
}

static inline void shot_colour(const struct shot *shot, double x, double y, double colour[3])
{
    double ray[3];
    const double gain = shot->gain * exp(-shot->vignetting * shot_ray(shot, x, y, ray));
    world_colour(shot, ray, colour);
    for (int c = 0; c < 3; c++) {
        const double v = colour[c] * gain * (c ? 1 : shot->red);
        colour[c] = fmin(v / sqrt(sqrt(1 + shot->shoulder * v * v * v * v)), 1);
    }
}

#endif
