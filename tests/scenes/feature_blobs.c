/*
 * feature_blobs WIDTH HEIGHT SEED [GAIN OFFSET [H0 ... H7]] > FILE.pgm
 *
 * A view of a plane strewn with elliptical blobs. Pixel (x, y) shows the point H (x, y, 1), which
 * is computed and not interpolated, so two views are related by exactly that homography.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { CELL = 16, BLOBS_A_CELL = 3 };

static double uniform(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return (double)(z >> 11) * 0x1p-53;
}

/* A cell's blobs end within one cell of it. Here x and y count from its corner. */
static double blobs_of_cell(uint64_t state, double x, double y)
{
    double sum = 0;
    for (int i = 0; i < BLOBS_A_CELL; i++) {
        const double dx = x - CELL * uniform(&state), dy = y - CELL * uniform(&state);
        const double radius = 5 + 5 * uniform(&state), shear = uniform(&state) - 0.5;
        const double height = uniform(&state) - 0.5, u = dx + shear * dy;
        const double rest = fmax(0, 1 - (u * u + dy * dy) / (radius * radius));
        sum += 0.6 * height * rest * rest * rest;
    }
    return sum;
}

static double plane(uint64_t seed, double x, double y)
{
    const int64_t column = (int64_t)floor(x / CELL), row = (int64_t)floor(y / CELL);
    double sum = 0.5;
    for (int64_t j = row - 1; j <= row + 1; j++)
        for (int64_t i = column - 1; i <= column + 1; i++)
            sum += blobs_of_cell((seed << 40) + (uint64_t)(j * 100003 + i), x - (double)(i * CELL),
                                 y - (double)(j * CELL));
    return sum;
}

int main(int argc, char **argv)
{
    double number[] = {0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0, 0, 0};
    if (argc != 4 && argc != 6 && argc != 14)
        return 2;
    for (int i = 1; i < argc; i++)
        number[i - 1] = strtod(argv[i], NULL);
    const int width = (int)number[0], height = (int)number[1];
    const double gain = number[3], offset = number[4], *h = number + 5;
    printf("P5\n%d %d\n255\n", width, height);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const double w = h[6] * x + h[7] * y + 1;
            const double value = plane((uint64_t)number[2], (h[0] * x + h[1] * y + h[2]) / w,
                                       (h[3] * x + h[4] * y + h[5]) / w);
            putchar((int)lround(255 * fmin(fmax(gain * value + offset, 0), 1)));
        }
    }
    return fflush(stdout) != 0;
}
