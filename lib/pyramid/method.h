/* A method is a size rule, a down and an up. Everything else is written once, over these. */
#ifndef PYRAMID_METHOD_H
#define PYRAMID_METHOD_H

#include "ops/resample.h"

/* In each call, `level` is the finer of the two levels. Channels are filtered alike. */
struct method {
    const char *word;
    struct size (*coarser)(const struct pyr_scheme *scheme, struct size size, size_t level);
    /* The default count of levels for a level 0 of this size, and the most that it allows. */
    size_t (*usual_levels)(const struct pyr_scheme *scheme, struct size size);
    size_t (*most_levels)(const struct pyr_scheme *scheme, struct size size);
    /* The variance that `down` adds, in squared pixels of level 0. */
    double (*variance)(const struct pyr_scheme *scheme, size_t level);

    struct rows *(*down)(const struct pyr_scheme *scheme, struct rows *fine, size_t level);
    /* base + sign x up(coarse), where the sign is 1 or -1. A NULL base is zero, with sign 1. */
    struct rows *(*up)(const struct pyr_scheme *scheme, struct rows *coarse, struct size fine,
                       size_t level, struct rows *base, float sign);
};

const struct method *method_of(const struct pyr_scheme *scheme);

/* What `up` does after it has enlarged, for a method that cannot do both in one pass. */
struct rows *add_to_base(struct rows *base, float sign, struct rows *rows);

#endif
