/* The inverse is the adjugate over the determinant. */
#include "core/matrix.h"

#include <math.h>
#include <stddef.h>

struct matrix matrix_multiply(const struct matrix *left, const struct matrix *right)
{
    struct matrix product = {{0}};
    for (size_t row = 0; row < 3; row++)
        for (size_t column = 0; column < 3; column++)
            for (size_t k = 0; k < 3; k++)
                product.m[3 * row + column] += left->m[3 * row + k] * right->m[3 * k + column];
    return product;
}

/* Taking the other rows and columns in cyclic order gives the minor its sign. */
static double cofactor(const double *m, size_t row, size_t column)
{
    const size_t r1 = (row + 1) % 3, r2 = (row + 2) % 3;
    const size_t c1 = (column + 1) % 3, c2 = (column + 2) % 3;
    return m[3 * r1 + c1] * m[3 * r2 + c2] - m[3 * r1 + c2] * m[3 * r2 + c1];
}

bool matrix_invert(const struct matrix *matrix, struct matrix *inverse)
{
    double determinant = 0;
    for (size_t column = 0; column < 3; column++)
        determinant += matrix->m[column] * cofactor(matrix->m, 0, column);
    if (determinant == 0 || !isfinite(determinant))
        return false;
    struct matrix result;
    for (size_t i = 0; i < 9; i++) {
        result.m[i] = cofactor(matrix->m, i % 3, i / 3) / determinant;
        if (!isfinite(result.m[i]))
            return false;
    }
    *inverse = result;
    return true;
}
