/* Arithmetic on sizes. */
#ifndef CORE_UTIL_H
#define CORE_UTIL_H

#include <stddef.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)
#define PI 3.14159265358979323846

/* With sides up to 2^20, a size_t then holds any product of two sides and a pixel's bytes. */
_Static_assert(sizeof(size_t) >= 8, "pyr needs a 64-bit system");

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

static inline size_t ceil_div(size_t n, size_t divisor)
{
    return (n + divisor - 1) / divisor;
}

static inline size_t round_up(size_t n, size_t multiple)
{
    return ceil_div(n, multiple) * multiple;
}

/* The remainder in 0..period-1, also of a negative number. */
static inline size_t wrapped(ptrdiff_t n, size_t period)
{
    const ptrdiff_t rest = n % (ptrdiff_t)period;
    return rest < 0 ? (size_t)(rest + (ptrdiff_t)period) : (size_t)rest;
}

static inline size_t floor_log2(size_t n)
{
    size_t bits = 0;
    while (n >>= 1)
        bits++;
    return bits;
}

#endif
