/*
 * Fitting a fused picture into 0..1. Bands from different frames add up to more than any one frame
 * spans, so the collapse overshoots white and black, and clipping it would lose detail.
 *
 * The overshoot's envelope is the fourth root of its blurred fourth power. That is close to the
 * local peak, yet small round a lone spark. The envelope sets the length of a shoulder and a toe
 * for each pixel's tone curve. Mid-tones stay as they are, even beside a highlight, so there is no
 * halo; and where nothing overshoots, white stays white.
 */
#include "fuse/bracket.h"

enum { ENVELOPE_SIDE = 32 };              /* the most samples along its short side */
static const double envelope_sigma = 1.5; /* in those samples */
static const float peak_to_mean = 1.5F;   /* makes up for what the blur takes off a peak */

static void overshoot_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const size_t step = rows->input[0].from->channels >= 3 ? rows->stride : 0;
    float *out = row;
    fuse_kernels()->overshoot(out, out + rows->stride, cursor_row(cursor->input[0], y), step,
                              rows->width);
}

/* Two channels: how far the picture lies above white, and below black, round each place. */
static struct rows *envelope_of(struct rows *picture, size_t halvings, enum pyr_border border)
{
    static const struct rows_ops ops = {.row = overshoot_row};
    struct rows *visible = rows_premultiply(picture);
    struct rows *powers = rows_from(visible, &ops, 2, NULL, 0);
    struct rows *mean = map_blur(map_reduce(powers, halvings, border), envelope_sigma, border);
    return rows_map(point_kernels()->threshold,
                    rows_map(fuse_kernels()->fourth_root, mean, peak_to_mean),
                    1.01F * peak_to_mean * LEAST_OVERSHOOT);
}

static void shoulder_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    float *out = row;
    cursor_copy_row(cursor->input[0], y, out);
    const float *envelope = cursor_row(cursor->input[1], y);
    for (size_t c = 0; c < colour_channels(rows->channels); c++, out += rows->stride)
        fuse_kernels()->shoulder(out, out, envelope, envelope + rows->stride, rows->width);
}

struct rows *fit_range(const struct fusion *fusion, struct rows *picture)
{
    static const struct rows_ops ops = {.row = shoulder_row};
    if (!picture)
        return NULL;
    const enum pyr_border border = fusion->plan->scheme.border;
    const size_t halvings = halvings_to(min_size(picture->width, picture->height), ENVELOPE_SIDE);
    struct rows *envelope = map_expand(map_keep(envelope_of(picture, halvings, border)),
                                       size_of(picture), halvings, border);
    return rows_like(picture, &ops, picture->channels, (struct link[]){{picture, 0}, {envelope, 0}},
                     2, NULL, 0);
}
