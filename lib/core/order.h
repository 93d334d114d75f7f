/* Comparisons for qsort. Each returns -1, 0 or 1. */
#ifndef CORE_ORDER_H
#define CORE_ORDER_H

/* A double holds every size, index and coordinate exactly, so this compares those too. */
static inline int compare_numbers(double a, double b)
{
    return (a > b) - (a < b);
}

static inline int ascending_floats(const void *a, const void *b)
{
    return compare_numbers(*(const float *)a, *(const float *)b);
}

static inline int ascending_doubles(const void *a, const void *b)
{
    return compare_numbers(*(const double *)a, *(const double *)b);
}

#endif
