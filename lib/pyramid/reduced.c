#include "pyramid/reduced.h"

#include "ops/ops.h"

enum { LARGEST_SOURCE_DIVISOR = 8 };

void axes_from_full_size(struct sampling s, struct axis *x, struct axis *y)
{
    const struct point origin = from_full_size(s, (struct point){x->origin, y->origin});
    x->origin = origin.x;
    y->origin = origin.y;
    x->step /= s.step;
    y->step /= s.step;
}

size_t divisor_for(struct size size, size_t area, size_t side)
{
    size_t divisor = 1;
    for (; can_halve(size, area, side); divisor *= 2)
        size = (struct size){ceil_div(size.width, 2), ceil_div(size.height, 2)};
    return divisor;
}

static struct axis block_axis(size_t n, size_t divisor)
{
    return (struct axis){.size = ceil_div(n, divisor),
                         .origin = block_sampling((double)divisor).origin.x,
                         .step = (double)divisor,
                         .filter = PYR_FILTER_LANCZOS};
}

static struct rows *resample_to_blocks(struct reduced in, struct size full, size_t divisor)
{
    if (is_block_sampling(in.sampling, (double)divisor))
        return in.rows;
    struct axis x = block_axis(full.width, divisor), y = block_axis(full.height, divisor);
    axes_from_full_size(in.sampling, &x, &y);
    return rows_unpremultiply(rows_resample(rows_premultiply(in.rows), x, y, PYR_MIRROR));
}

struct rows *rows_in_blocks(struct rows *in, size_t divisor)
{
    return in ? resample_to_blocks((struct reduced){in, {.step = 1}}, size_of(in), divisor) : NULL;
}

static struct reduced reduced_at_source(const pyr_image *picture, size_t divisor)
{
    if (!picture->shortcuts || !picture->shortcuts->shrunk || divisor == 1)
        return (struct reduced){picture->level[0], {.step = 1}};
    /* The full-size pixels, as the source places them among its reduced samples. */
    struct axis x = {.step = 1}, y = {.step = 1};
    struct rows *rows = picture->shortcuts->shrunk(
        picture, (unsigned)min_size(divisor, LARGEST_SOURCE_DIVISOR), &x, &y);
    return (struct reduced){rows, {{-x.origin / x.step, -y.origin / y.step}, 1 / x.step}};
}

struct reduced picture_reduced(const pyr_image *picture, size_t divisor, enum reduction how)
{
    if (!image_ok(picture))
        return (struct reduced){.sampling.step = 1};
    const struct reduced first = reduced_at_source(picture, divisor);
    if (how == REDUCE_AT_SOURCE)
        return first;
    return (struct reduced){resample_to_blocks(first, source_size(picture), divisor),
                            block_sampling((double)divisor)};
}
