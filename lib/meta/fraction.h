/* The unsigned rational numbers of TIFF and EXIF. */
#ifndef META_FRACTION_H
#define META_FRACTION_H

#include <stdint.h>

struct fraction {
    uint32_t numerator, denominator;
};

/* It is 0 if the denominator is. */
static inline double fraction_value(struct fraction fraction)
{
    return fraction.denominator ? (double)fraction.numerator / fraction.denominator : 0;
}

/* A quotient in lowest terms; rounded, if they would not fit. */
struct fraction fraction_of(uint64_t numerator, uint64_t denominator);

/* A fraction for a value that is not negative, to about nine digits. */
struct fraction fraction_near(double value);

#endif
