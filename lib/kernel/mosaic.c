#include "kernel/mosaic.h"

#include "kernel/vector.h"

static void tally(float *sums, const float *row, size_t stride, size_t colours, float sign,
                  size_t count)
{
    const size_t step = colours == 3 ? stride : 0;
    EACH (x, blocks(count)) {
        const float alpha = clamp(row[colours * stride + x], 0, 1), visible = alpha > 0 ? 1.F : 0.F;
        const float r = visible * row[x], g = visible * row[step + x];
        const float b = visible * row[2 * step + x];
        sums[TALLY_RED * stride + x] += r;
        sums[TALLY_GREEN * stride + x] += g;
        sums[TALLY_BLUE * stride + x] += b;
        sums[TALLY_SLOPE * stride + x] += sign * (r + g + b);
        sums[TALLY_VISIBLE * stride + x] += visible;
        sums[TALLY_OPAQUE * stride + x] += alpha < 1 ? 0.F : 1.F;
        sums[TALLY_ALPHA * stride + x] += alpha;
    }
}

INLINE void add_colours(float *out, size_t stride, float *total, struct layer_stretch l,
                        size_t colours, bool scales, size_t count)
{
    EACH (x, count) {
        const float alpha = clamp(l.pixels[colours * l.pixel_stride + x], 0, 1);
        const float weight = l.field[3 * l.field_stride + x] * alpha;
        UNROLLED (c, colours) {
            const float colour = l.gain[c] * l.pixels[c * l.pixel_stride + x];
            const float field = l.field[c * l.field_stride + x];
            out[c * stride + x] += weight * (scales ? colour * field : colour + field);
        }
        total[x] += weight;
        out[colours * stride + x] = larger(out[colours * stride + x], weight > 0 ? alpha : 0);
    }
}

static void add_layer(float *out, size_t stride, float *total, const struct layer_stretch *layer,
                      size_t count)
{
    if (layer->colours == 3 && !layer->scales)
        add_colours(out, stride, total, *layer, 3, false, count);
    else if (layer->colours == 3)
        add_colours(out, stride, total, *layer, 3, true, count);
    else
        add_colours(out, stride, total, *layer, 1, layer->scales, count);
}

const struct mosaic_kernels TABLE(mosaic) = {.tally = tally, .add_layer = add_layer};
