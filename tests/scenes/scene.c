/*
 * Makes pictures for the tests, the demo and the benchmarks, on standard output.
 *
 *   scene apple|orange W H               a fruit on a table; the two line up
 *   scene land W H [SEED [X Y]]          a textured ground with pebbles, seen from (X, Y) on
 *   scene disc W H                       a grey mask: white in the middle
 *   scene noise W H SEED CHANNELS MAXVAL uniform noise, as PAM
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "scenery.h"

/* (x, y) is from the centre, in radii of the fruit; `pixel` is a pixel's width in those units. */
static struct colour fruit(int is_apple, double x, double y, double pixel)
{
    const double grain = fractal(x * 2, y * 26, 40, 3), fall = hypot(x - 0.16, y - 0.2);
    struct colour table =
        is_apple ? (struct colour){0.2, 0.3, 0.4} : (struct colour){0.56, 0.6, 0.58};
    table = shade(table, (1 + 0.16 * grain) * (0.5 + 0.5 * ease((fall - 0.85) / 0.45)));
    const double r = hypot(x, y), z = sqrt(fmax(1 - r * r, 0));
    const double u = 2 * x / (1 + z), v = 2 * y / (1 + z); /* on the surface */
    struct colour skin = {0.98, 0.56, 0.08};
    double bump = 0;
    if (is_apple) {
        const double around = atan2(x, z + 0.3), streak = fractal(around * 9, v * 0.9, 3, 4);
        skin = mix((struct colour){0.72, 0.06, 0.09}, (struct colour){0.9, 0.66, 0.22},
                   ease(0.18 + 0.55 * streak - 0.2 * y));
        skin = mix(skin, (struct colour){0.95, 0.8, 0.55},
                   0.6 * ease((noise(u * 42, v * 42, 9) - 0.42) * 16));
    } else {
        bump = noise(u * 30, v * 30, 5) - noise(u * 30 + 0.4, v * 30 + 0.4, 5);
    }
    const double facing = fmax(-0.25 * x - 0.45 * y + 0.857 * z + 0.16 * bump, 0);
    skin = mix(shade(skin, 0.35 + 0.68 * facing), (struct colour){1, 0.97, 0.9},
               0.55 * pow(fmin(facing, 1), is_apple ? 70 : 24));
    return mix(skin, table, ease((r - 1) / pixel / 1.5 + 0.5));
}

static void write_noise(long width, long height, long channels, long maxval)
{
    static const char *const types[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    printf("P7\nWIDTH %ld\nHEIGHT %ld\nDEPTH %ld\nMAXVAL %ld\nTUPLTYPE %s\nENDHDR\n", width, height,
           channels, maxval, types[(channels - 1) & 3]);
    for (long y = 0; y < height; y++) {
        for (long i = 0; i < width * channels; i++) {
            const int sample = (int)(random_at(i, y, 0) * (double)(maxval + 1));
            if (maxval > 255)
                putchar_unlocked(sample >> 8);
            putchar_unlocked(sample & 255);
        }
    }
}

static void write_scene(const char *kind, long width, long height, long left, long top)
{
    const double pixel = 1 / (0.38 * fmin((double)width, (double)height));
    printf("P%d\n%ld %ld\n255\n", *kind == 'd' ? 5 : 6, width, height);
    for (long y = 0; y < height; y++) {
        for (long x = 0; x < width; x++) {
            const double u = ((double)x - (double)(width - 1) / 2) * pixel;
            const double v = ((double)y - (double)(height - 1) / 2) * pixel;
            if (*kind == 'd') {
                put_byte(u * u + v * v < 0.85);
                continue;
            }
            const struct colour c = *kind == 'l' ? land((double)(left + x), (double)(top + y))
                                                 : fruit(*kind == 'a', u, v, pixel);
            put_byte(c.r), put_byte(c.g), put_byte(c.b);
        }
    }
}

int main(int argc, char **argv)
{
    long n[5] = {0};
    for (int i = 2; i < argc && i < 7; i++)
        n[i - 2] = strtol(argv[i], NULL, 10);
    if (argc < 4 || !strstr("apple orange land disc noise", argv[1])) {
        (void)fputs("scene: see the top of scene.c for usage\n", stderr);
        return 2;
    }
    seed = (uint32_t)n[2];
    if (*argv[1] == 'n')
        write_noise(n[0], n[1], n[3], n[4]);
    else
        write_scene(argv[1], n[0], n[1], n[3], n[4]);
    return fflush(stdout) != 0;
}
