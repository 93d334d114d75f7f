/* 3x3 matrices, for motions and for colours. */
#ifndef CORE_MATRIX_H
#define CORE_MATRIX_H

#include <stdbool.h>

struct matrix {
    double m[9]; /* row by row */
};

static inline struct matrix matrix_identity(void)
{
    return (struct matrix){{1, 0, 0, 0, 1, 0, 0, 0, 1}};
}

/* The product, which applies `right` first. */
struct matrix matrix_multiply(const struct matrix *left, const struct matrix *right);

/* Returns false, and leaves the result alone, if no finite inverse exists. It may work in place. */
bool matrix_invert(const struct matrix *matrix, struct matrix *inverse);

#endif
