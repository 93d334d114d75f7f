/*
 * A sharp filter rings by a few percent of an edge's height. Beside the sun, that is many times the
 * light of the sky, and makes black rings. So a sharp pixel is trusted only while it stays near the
 * soft one, by a share of that one's light: the scale of the scene does not matter. All channels of
 * a pixel fade together, which keeps its hue.
 */
#include "kernel/maths.h"
#include "ops/resample.h"

#define TRUSTED 0.25F /* up to this share, the sharp pixel is taken as it is */
#define RINGING 0.75F /* from this share on, the soft one is */

static void mix_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *sharp = cursor_row(cursor->input[0], y), *soft = cursor_row(cursor->input[1], y);
    const size_t end = rows->channels * rows->stride;
    float *out = row;
    for (size_t x = 0; x < rows->stride; x++) {
        float share = 0;
        for (size_t i = x; i < end; i += rows->stride)
            share = larger(fabsf(sharp[i] - soft[i]) / larger(fabsf(soft[i]), 1e-30F), share);
        const float trust = smaller(larger((RINGING - share) / (RINGING - TRUSTED), 0), 1);
        for (size_t i = x; i < end; i += rows->stride)
            out[i] = soft[i] + trust * (sharp[i] - soft[i]);
    }
}

struct rows *rows_without_ringing(struct rows *sharp, struct rows *soft)
{
    static const struct rows_ops ops = {.row = mix_row};
    if (!sharp || !soft || sharp == soft)
        return soft ? sharp : NULL;
    return rows_like(sharp, &ops, sharp->channels, (struct link[]){{sharp, 0}, {soft, 0}}, 2, NULL,
                     0);
}
