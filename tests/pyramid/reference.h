/* Runs a comparison with the model at many sizes, in every scheme and border. */
#ifndef TESTS_REFERENCE_H
#define TESTS_REFERENCE_H

#include <string.h>

#include "model.h"

#define TOLERANCE 3e-5
#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

static pyr_job *job;
static char context[200];

static const struct pyr_scheme schemes[] = {
    {.method = PYR_BURT, .center_weight = 0.4}, {.method = PYR_BURT, .center_weight = 0.6},
    {.method = PYR_RESAMPLE, .factor = 0.5},    {.method = PYR_RESAMPLE, .factor = 0.73},
    {.method = PYR_STACK, .sigma = 1.3},        {.method = PYR_HALF_OCTAVE},
};

/* The tall one is cut into several strips, and the rows of the wide one are filtered in pieces. */
static const long sizes[][2] = {{1, 1},   {1, 9},   {2, 2},     {8, 5},
                                {31, 27}, {64, 33}, {67, 1100}, {4100, 19}};

static inline struct plane noise(long w, long h)
{
    PLANE(p, w, h, random_unit());
    return p;
}

static inline const pyr_image *image_of(struct plane p)
{
    float *samples = (float *)(void *)blank(p.w, p.h).v;
    for (long i = 0; i < p.w * p.h; i++)
        samples[i] = (float)p.v[i];
    return pyr_from_floats(job, samples, (size_t)p.w, (size_t)p.h, 1);
}

static inline size_t levels_of(const pyr_image *image)
{
    struct pyr_shape shape = {.levels = 1};
    pyr_shape(image, 0, &shape);
    return shape.levels;
}

struct comparison {
    const char *name;
    void (*test)(struct plane noise, const struct pyr_scheme *);
};

static inline void run_comparison(const struct comparison *comparison)
{
    for (size_t n = 0; n < COUNT(sizes) * COUNT(schemes) * PYR_WRAP_X; n++) {
        struct pyr_scheme scheme = schemes[n % COUNT(schemes)];
        const long *size = sizes[n / COUNT(schemes) % COUNT(sizes)];
        scheme.border = (enum pyr_border)(1 + n / COUNT(schemes) / COUNT(sizes));
        const bool large = size[0] > 100 || size[1] > 100;
        scheme.levels = large ? 5 : 9;
        if (large && (n + scheme.border) % 3) /* a third of these, for time */
            continue;
        (void)snprintf(context, sizeof context, "%ldx%ld, scheme %zu, border %d", size[0], size[1],
                       n % COUNT(schemes), scheme.border);
        job = pyr_begin(&(struct pyr_settings){.threads = 3});
        comparison->test(noise(size[0], size[1]), &scheme);
        pyr_end(job);
        forget_planes();
    }
}

/* Returns the exit status. An unknown name runs no check, which is a failure. */
static inline int run_named(const struct comparison *list, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (!strcmp(list[i].name, name))
            run_comparison(&list[i]);
    return verdict();
}

#endif
