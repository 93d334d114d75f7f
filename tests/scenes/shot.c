/*
 * Photographs a scene that is a formula, so that the motion between two shots is known exactly.
 *
 *   shot [NAME=VALUE]...     writes a PAM file to standard output
 *
 * The scene's point (x, y) appears where this matrix takes it, in coordinates about the centre:
 *
 *     zoom cos(turn)   -zoom sin(turn)   x
 *     zoom sin(turn)    zoom cos(turn)   y
 *     tilt              0                1
 *
 * With where=1 it prints instead, for five points of an unmoved shot, "x y" and their place in this
 * one. `blur` is the sigma of a defocus; `intruder` is the place of a square from another scene;
 * and with alpha, the columns before `hidden` are transparent, and hide a pattern that never moves.
 */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "../support/check.h"
#include "core/util.h"

enum { WAVES = 48 };

static double width = 320, height = 240, channels = 3, maxval = 255, white = 1, seed = 1;
static double shift_x, shift_y, turn, zoom = 1, tilt, stops, blur, intruder, hidden, where;

static struct wave {
    double u, v, phase, amplitude;
} waves[WAVES];

static void parse(const char *argument)
{
    static const struct {
        const char *name;
        double *value;
    } settings[] = {
        {"width=", &width}, {"height=", &height}, {"channels=", &channels}, {"maxval=", &maxval},
        {"white=", &white}, {"seed=", &seed},     {"x=", &shift_x},         {"y=", &shift_y},
        {"turn=", &turn},   {"zoom=", &zoom},     {"tilt=", &tilt},         {"stops=", &stops},
        {"blur=", &blur},   {"hidden=", &hidden}, {"intruder=", &intruder}, {"where=", &where}};
    for (size_t i = 0; i < COUNT(settings); i++) {
        const size_t length = strlen(settings[i].name);
        if (!strncmp(argument, settings[i].name, length)) {
            *settings[i].value = strtod(argument + length, NULL);
            return;
        }
    }
    abort();
}

/* Wavelengths run from 6 to 150 pixels. A Gaussian blur only weakens each wave. */
static void make_waves(void)
{
    random_state = (uint64_t)seed;
    for (size_t i = 0; i < WAVES; i++) {
        const double k = 2 * PI / (6 * pow(25, (double)i / WAVES)), angle = 2 * PI * random_unit();
        waves[i] = (struct wave){k * cos(angle), k * sin(angle), 2 * PI * random_unit(),
                                 0.02 * exp(-k * k * blur * blur / 2)};
    }
}

static double scene(double x, double y)
{
    double light = 0.25;
    for (const struct wave *w = waves; w < waves + WAVES; w++)
        light += w->amplitude * sinf((float)(w->u * x + w->v * y + w->phase));
    return fmax(light, 0);
}

/* The light at a pixel: the inverse of the matrix, solved for x and y. */
static double light_at(double column, double row)
{
    const double u = column - (width - 1) / 2, v = row - (height - 1) / 2;
    const double c = zoom * cos(turn * PI / 180), s = zoom * sin(turn * PI / 180);
    const double a = c - tilt * u, b = s - tilt * v, determinant = a * c + b * s;
    const double p = u - shift_x, q = v - shift_y;
    if (intruder > 0 && fabs(column - intruder) < height / 5 && fabs(v) < height / 5)
        return scene(column - intruder + 1000, v);
    return scene((c * p + s * q) / determinant, (a * q - b * p) / determinant);
}

static void print_places(void)
{
    static const double points[][2] = {{0, 0}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
    const double c = zoom * cos(turn * PI / 180), s = zoom * sin(turn * PI / 180);
    const double left = (width - 1) / 2, top = (height - 1) / 2;
    for (size_t i = 0; i < COUNT(points); i++) {
        const double x = points[i][0] * width / 4, y = points[i][1] * height / 4, w = 1 + tilt * x;
        printf("%f %f %f %f\n", x + left, y + top, (c * x - s * y + shift_x) / w + left,
               (s * x + c * y + shift_y) / w + top);
    }
}

static void put_sample(double value)
{
    const long sample = lround(fmin(fmax(value, 0), 1) * maxval);
    if (maxval > UINT8_MAX)
        putchar((int)(sample >> 8));
    putchar((int)(sample & UINT8_MAX));
}

static void print_picture(void)
{
    static const char *const types[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
    const size_t count = (size_t)channels, colours = count < 3 ? 1 : 3;
    printf("P7\nWIDTH %.0f\nHEIGHT %.0f\nDEPTH %zu\nMAXVAL %.0f\nTUPLTYPE %s\nENDHDR\n", width,
           height, count, maxval, types[count - 1]);
    for (size_t y = 0; y < (size_t)height; y++) {
        for (size_t x = 0; x < (size_t)width; x++) {
            const bool shown = (double)x >= hidden;
            const double light = shown ? light_at((double)x, (double)y) * exp2(stops)
                                       : (double)((x / 5 + y / 7) % 2);
            const double grey = pow(light, 1 / 2.2);
            for (size_t c = 0; c < colours; c++)
                put_sample(white * fmin(grey * (1 - 0.1 * (double)c), 1));
            if (count > colours)
                put_sample(shown);
        }
    }
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        parse(argv[i]);
    make_waves();
    if (where > 0)
        print_places();
    else
        print_picture();
    return fflush(stdout) != 0;
}
