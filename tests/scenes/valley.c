/*
 * Photographs a valley under a bright sky, for the demo and the README's figure. The scene is a
 * formula in the direction of view, and its range of light is more than one exposure can hold.
 *
 *   valley W H YAW STOPS     writes a PPM file to standard output; the yaw is in degrees
 */
#include <stdio.h>
#include <stdlib.h>

#include "scenery.h"

static const struct colour haze = {0.75, 0.85, 1};

/* Angles are in radians: the bearing to the right, and the slope as a tangent above the horizon. */
static struct colour sky(double bearing, double slope)
{
    const double cloud = fractal(bearing * 7, slope * 20, 60, 6);
    const struct colour clear = mix(haze, (struct colour){0.2, 0.42, 1}, ease(slope * 2.6));
    const struct colour lit = mix((struct colour){1.5, 1.42, 1.3}, (struct colour){0.6, 0.62, 0.7},
                                  ease(cloud * 1.8 - 0.1));
    return shade(mix(clear, lit, ease(cloud * 3 + 0.3)), 2.2);
}

/* Level ground in shadow, seen in perspective. */
static struct colour meadow(double bearing, double slope)
{
    const double distance = 130 / (0.06 - slope);
    const struct colour c = land(distance * sin(bearing) * 1.6, distance * cos(bearing));
    return (struct colour){0.16 * c.r * c.r, 0.18 * c.g * c.g, 0.12 * c.b * c.b};
}

/* The sky, three ridges from far to near, and the meadow. `pixel` is a pixel's angle. */
static struct colour light_from(double bearing, double slope, double pixel)
{
    struct colour c = sky(bearing, slope);
    for (uint32_t ridge = 0; ridge < 3; ridge++) {
        const double far = 1 - ridge / 2.0;
        const double crest =
            0.13 * far - 0.01 + (0.06 + 0.09 * far) * fractal(bearing * 5, 0, 70 + 10 * ridge, 6);
        const double rough = fractal(bearing * 45, slope * 60, 7 + ridge, 4);
        const struct colour rock = mix((struct colour){0.015, 0.04, 0.012}, haze, 0.3 * far * far);
        c = mix(c, shade(rock, 1 + 0.9 * rough), ease((crest - slope) / pixel / 1.5 + 0.5));
    }
    return mix(c, meadow(bearing, fmin(slope, 0)), ease((-0.06 - slope) * 40));
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        (void)fputs("usage: valley W H YAW STOPS\n", stderr);
        return 2;
    }
    const long width = strtol(argv[1], NULL, 10), height = strtol(argv[2], NULL, 10);
    const double yaw = strtod(argv[3], NULL) * M_PI / 180, gain = exp2(strtod(argv[4], NULL));
    const double focal = (double)width;
    printf("P6\n%ld %ld\n255\n", width, height);
    for (long y = 0; y < height; y++) {
        for (long x = 0; x < width; x++) {
            const double u = (double)x - (double)(width - 1) / 2;
            const double v = (double)(height - 1) / 2 - (double)y;
            const struct colour c =
                shade(light_from(yaw + atan2(u, focal), v / hypot(u, focal), 1 / focal), gain);
            put_byte(pow(c.r, 1 / 2.2)), put_byte(pow(c.g, 1 / 2.2)), put_byte(pow(c.b, 1 / 2.2));
        }
    }
    return fflush(stdout) != 0;
}
