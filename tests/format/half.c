/* Every half float, against the definition of IEEE 754's binary16. */
#include "format/half.h"

#include "../support/check.h"

enum { INFINITE_HALF = 0x7c00, SIGN = 0x8000 };

static float defined_value(uint32_t half)
{
    const int exponent = (int)(half >> 10), fraction = (int)(half & 1023);
    return (float)(exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24));
}

int main(void)
{
    for (uint32_t half = 0; half < INFINITE_HALF; half++) {
        const float value = defined_value(half), tie = (value + defined_value(half + 1)) / 2;
        CHECK(float_of_half(half, 0) == value && float_of_half(half | SIGN, 0) == -value, "%x",
              half);
        CHECK(half_of_float(value) == half && half_of_float(-value) == (half | SIGN), "%x", half);
        CHECK(half_of_float(tie) == (value == LARGEST_HALF ? half : half + half % 2), "%x", half);
    }
    CHECK(float_of_half(INFINITE_HALF | SIGN, 7) == -7, "an infinity");
    CHECK(isnan(float_of_half(INFINITE_HALF + 1, 7)), "NaN");
    return verdict();
}
