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

struct colour {
    double r, g, b;
};

static uint32_t seed;

static double random_at(long x, long y, uint32_t salt)
{
    uint32_t h =
        (uint32_t)x * 0x9e3779b1U ^ (uint32_t)y * 0x85ebca77U ^ (salt + 1009 * seed) * 0xc2b2ae3dU;
    h = (h ^ h >> 16) * 0x7feb352dU;
    h = (h ^ h >> 15) * 0x846ca68bU;
    return (h ^ h >> 16) / 4294967296.0;
}

static double ease(double t)
{
    t = t < 0 ? 0 : t > 1 ? 1 : t;
    return t * t * (3 - 2 * t);
}

/* Smooth noise in -0.5..0.5, with features one unit wide. */
static double noise(double x, double y, uint32_t salt)
{
    const long i = (long)floor(x), j = (long)floor(y);
    const double u = ease(x - (double)i), v = ease(y - (double)j);
    return (1 - v) * ((1 - u) * random_at(i, j, salt) + u * random_at(i + 1, j, salt)) +
           v * ((1 - u) * random_at(i, j + 1, salt) + u * random_at(i + 1, j + 1, salt)) - 0.5;
}

static double fractal(double x, double y, uint32_t salt, uint32_t octaves)
{
    double sum = 0, weight = 1;
    for (uint32_t i = 0; i < octaves; i++) {
        sum += weight * noise(x, y, salt + i);
        x *= 2.1, y *= 2.1, weight *= 0.6;
    }
    return sum;
}

static struct colour mix(struct colour a, struct colour b, double t)
{
    return (struct colour){a.r + t * (b.r - a.r), a.g + t * (b.g - a.g), a.b + t * (b.b - a.b)};
}

static struct colour shade(struct colour c, double light)
{
    return (struct colour){c.r * light, c.g * light, c.b * light};
}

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

static struct colour land(double x, double y)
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

static void put_byte(double value)
{
    putchar_unlocked((int)(255 * fmin(fmax(value, 0), 1) + 0.5));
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
