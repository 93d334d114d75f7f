/* JPEG's colour conversion, against JFIF's formulas. tests/format/jpeg.bats compares libjpeg. */
#include <math.h>

#include "harness.h"
#include "kernel/ycbcr.h"

/* Half of them are 0 or 255, where rounding could overflow. */
static uint8_t *input_bytes(struct trial *t, size_t count)
{
    uint8_t *bytes = scratch(t, count);
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)(random_below(2) ? random_below(256) : UINT8_MAX * random_below(2));
    return bytes;
}

static void check_conversion(struct trial *t)
{
    const uint8_t *rgb = input_bytes(t, 3 * t->size);
    uint8_t *planes[3];
    for (size_t c = 0; c < 3; c++)
        planes[c] = result(t, t->size, 0);
    ycbcr_kernels_for(t->isa)->from_rgb(planes, rgb, t->size);
    for (size_t x = 0; x < t->size; x++, rgb += 3) {
        const double y = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
        const double exact[3] = {y, 128 + (rgb[2] - y) / 1.772, 128 + (rgb[0] - y) / 1.402};
        for (size_t c = 0; c < 3; c++)
            EXPECT(t, fabs(planes[c][x] - exact[c]) < 0.505, "is not the formula");
    }
}

static void check_subsampling(struct trial *t)
{
    const size_t count = 2 * t->size;
    const uint8_t *a = input_bytes(t, 2 * count), *b = input_bytes(t, 2 * count);
    uint8_t *out = result(t, count, 0);
    ycbcr_kernels_for(t->isa)->subsample(out, a, b, count);
    for (size_t x = 0; x < count; x++, a += 2, b += 2)
        EXPECT(t, out[x] == (a[0] + a[1] + b[0] + b[1] + (x % 2 ? 2 : 1)) / 4, "is not the mean");
}

int main(void)
{
    compare_at_all_sizes("from_rgb", check_conversion, NULL);
    compare_at_all_sizes("subsample", check_subsampling, NULL);
    return verdict();
}
