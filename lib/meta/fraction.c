#include "meta/fraction.h"

#include <math.h>

struct fraction fraction_near(double value)
{
    uint32_t denominator = 1;
    value = fmin(value, UINT32_MAX);
    while (denominator < 1000000000 && value * denominator * 10 <= INT32_MAX &&
           value * denominator != round(value * denominator))
        denominator *= 10;
    return (struct fraction){(uint32_t)round(value * denominator), denominator};
}

struct fraction fraction_of(uint64_t numerator, uint64_t denominator)
{
    uint64_t divisor = numerator;
    for (uint64_t rest = denominator; rest;) {
        const uint64_t next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    if (!divisor || !denominator)
        return (struct fraction){0};
    numerator /= divisor;
    denominator /= divisor;
    if (numerator <= UINT32_MAX && denominator <= UINT32_MAX)
        return (struct fraction){(uint32_t)numerator, (uint32_t)denominator};
    return fraction_near((double)numerator / (double)denominator);
}
