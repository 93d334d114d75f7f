/* Comparisons for qsort. Each returns -1, 0 or 1. */
#ifndef CORE_ORDER_H
#define CORE_ORDER_H

#include <stddef.h>

/* A double holds every size, index and coordinate exactly, so this compares those too. */
static inline int compare_numbers(double a, double b)
{
    return (a > b) - (a < b);
}

/* For sorting by several keys: the first of their comparisons that is not a tie. */
static inline int first_order(const int *orders, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (orders[i])
            return orders[i];
    return 0;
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
