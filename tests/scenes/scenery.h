/* Noise, colours and a pebbled ground, for the programs that make pictures. */
#ifndef TESTS_SCENERY_H
#define TESTS_SCENERY_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>

struct colour {
    double r, g, b;
};

static uint32_t seed;

static inline double random_at(long x, long y, uint32_t salt)
{
    uint32_t h =
        (uint32_t)x * 0x9e3779b1U ^ (uint32_t)y * 0x85ebca77U ^ (salt + 1009 * seed) * 0xc2b2ae3dU;
    h = (h ^ h >> 16) * 0x7feb352dU;
    h = (h ^ h >> 15) * 0x846ca68bU;
    return (h ^ h >> 16) / 4294967296.0;
}

static inline double ease(double t)
{
    t = t < 0 ? 0 : t > 1 ? 1 : t;
    return t * t * (3 - 2 * t);
}

/* Smooth noise in -0.5..0.5, with features one unit wide. */
static inline double noise(double x, double y, uint32_t salt)
{
    const long i = (long)floor(x), j = (long)floor(y);
    const double u = ease(x - (double)i), v = ease(y - (double)j);
    return (1 - v) * ((1 - u) * random_at(i, j, salt) + u * random_at(i + 1, j, salt)) +
           v * ((1 - u) * random_at(i, j + 1, salt) + u * random_at(i + 1, j + 1, salt)) - 0.5;
}

static inline double fractal(double x, double y, uint32_t salt, uint32_t octaves)
{
    double sum = 0, weight = 1;
    for (uint32_t i = 0; i < octaves; i++) {
        sum += weight * noise(x, y, salt + i);
        x *= 2.1, y *= 2.1, weight *= 0.6;
    }
    return sum;
}

static inline struct colour mix(struct colour a, struct colour b, double t)
{
    return (struct colour){a.r + t * (b.r - a.r), a.g + t * (b.g - a.g), a.b + t * (b.b - a.b)};
}

static inline struct colour shade(struct colour c, double light)
{
    return (struct colour){c.r * light, c.g * light, c.b * light};
}

static inline struct colour land(double x, double y)
{
    const struct colour moss = {0.25, 0.42, 0.2}, sand = {0.78, 0.66, 0.45};
    struct colour c = mix(moss, sand, ease(0.5 + 1.2 * noise(x / 150, y / 150, 1)));
    for (uint32_t layer = 0; layer < 2; layer++) {
        const double cell = layer ? 23 : 61;
        const long i = (long)floor(x / cell), j = (long)floor(y / cell);
        const uint32_t salt = 100 + 10 * layer;
        const double dx = x - cell * ((double)i + 0.3 + 0.4 * random_at(i, j, salt));
        const double dy = y - cell * ((double)j + 0.3 + 0.4 * random_at(i, j, salt + 1));
        const double radius = cell * (0.45 * random_at(i, j, salt + 2) - 0.17);
        const double tone = 0.1 + 0.8 * random_at(i, j, salt + 3);
        const struct colour pebble = {tone, 0.9 * tone,
                                      tone * (0.5 + 0.6 * random_at(i, j, salt + 4))};
        c = mix(pebble, c, ease((sqrt(dx * dx + dy * dy) - radius) / 1.5 + 0.5));
    }
    return shade(c, 1 + 0.42 * fractal(x / 40, y / 40, 20, 5));
}

static inline void put_byte(double value)
{
    putchar_unlocked((int)(255 * fmin(fmax(value, 0), 1) + 0.5));
}

#endif
