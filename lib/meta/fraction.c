#include "meta/fraction.h"

#include <math.h>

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
    const double value = fmin((double)numerator / (double)denominator, UINT32_MAX);
    const double below = floor(UINT32_MAX / fmax(value, 1));
    return (struct fraction){(uint32_t)fmin(round(value * below), UINT32_MAX), (uint32_t)below};
}
