/* The decoder shrinks by up to 8 if it can, and a Lanczos filter does the rest. */
#include "stitch/reduce.h"

#include "ops/channels.h"

enum { LARGEST_DECODER_DIVISOR = 8 };

static struct axis reduced_axis(size_t n, size_t divisor)
{
    return (struct axis){.size = ceil_div(n, divisor),
                         .origin = full_coordinate(0, (double)divisor),
                         .step = (double)divisor,
                         .filter = PYR_FILTER_LANCZOS};
}

static bool changes_nothing(struct axis axis, size_t n)
{
    return axis.size == n && axis.origin == 0 && axis.step == 1;
}

static struct rows *resampled(struct rows *in, struct axis x, struct axis y)
{
    if (!in || (changes_nothing(x, in->width) && changes_nothing(y, in->height)))
        return in;
    return rows_unpremultiply(rows_resample(rows_premultiply(in), x, y, PYR_MIRROR));
}

struct rows *rows_reduced(struct rows *in, size_t divisor)
{
    return in ? resampled(in, reduced_axis(in->width, divisor), reduced_axis(in->height, divisor))
              : NULL;
}

const pyr_image *reduced_picture(const pyr_image *picture, size_t divisor,
                                 const struct output_traits *traits)
{
    if (!image_ok(picture))
        return NULL;
    struct axis x = reduced_axis(picture->width, divisor);
    struct axis y = reduced_axis(picture->height, divisor);
    struct rows *rows = picture->level[0];
    if (picture->shrunk && divisor > 1)
        rows =
            picture->shrunk(picture, (unsigned)min_size(divisor, LARGEST_DECODER_DIVISOR), &x, &y);
    pyr_image *reduced = picture_like(picture, resampled(rows, x, y));
    return reduced ? output_traits_conform(traits, reduced) : NULL;
}
