/*
 * Push-pull interpolation (Gortler et al. 1996). The weighted values S and their weights W are
 * reduced to a single pixel. Going back up, each level keeps its own mean as far as it has weight,
 * and takes the rest from the level above:
 *
 *     F(l) = t S(l) / W(l) + (1 - t) EXPAND(F(l + 1)),  t = min(1, 4 W(l)), or W(0) at level 0.
 */
#include "ops/burt.h"

enum { MOST_LEVELS = 22 }; /* enough to reduce PYR_MAX_SIDE to one pixel */

struct rows *rows_fill(struct rows *values, struct rows *weight, enum pyr_border border)
{
    struct rows *sum[MOST_LEVELS] = {rows_multiply(values, weight)}, *total[MOST_LEVELS] = {weight};
    size_t l = 0;
    for (; l + 1 < MOST_LEVELS && sum[l] && sum[l]->width * sum[l]->height > 1; l++) {
        sum[l + 1] = rows_store(rows_reduce(sum[l], BINOMIAL_CENTER_WEIGHT, border));
        total[l + 1] = rows_store(rows_reduce(total[l], BINOMIAL_CENTER_WEIGHT, border));
    }
    struct rows *filled = rows_divide(sum[l], total[l]);
    while (filled && l--) {
        struct rows *above = rows_expand(rows_store(filled), sum[l]->width, sum[l]->height,
                                         BINOMIAL_CENTER_WEIGHT, border, NULL, 1);
        filled = l ? rows_mix(above, rows_divide(sum[l], total[l]),
                              rows_clamp(rows_scale(total[l], 4), 1))
                   : rows_multiply_add(sum[0], rows_complement(weight), above);
    }
    return filled;
}
