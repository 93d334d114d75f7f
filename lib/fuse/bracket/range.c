/*
 * Fitting a fused picture into 0..1. Bands from different frames add up to more than any one frame
 * spans, so the collapse overshoots white and black, and clipping it would lose detail.
 *
 * The overshoot's envelope is the fourth root of its blurred fourth power. That is close to the
 * local peak, yet small round a lone spark. The envelope sets the length of a shoulder and a toe
 * for each pixel's tone curve. Mid-tones stay as they are, even beside a highlight, so there is no
 * halo; and where nothing overshoots, white stays white.
 */
#include "fuse/bracket/bracket.h"
#include "graph/scheduler.h"
#include "kernel/filter.h"

enum { ENVELOPE_SIDE = 64 };            /* the most samples along its short side */
static const double envelope_sigma = 3; /* in those samples */
static const float peak_to_mean = 1.5F; /* makes up for what the blur takes off a peak */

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

/* The envelope at full width, but with only its own few rows, which lie `step` rows apart. */
struct envelope {
    const struct rows *kept;
    double step;
    const bool *overshoots; /* for each piece of each row: whether it or that below is above 0 */
};

enum { PIECE = 8 * PLANE_BLOCK }; /* columns; most pieces of most pictures need no work */

static void shoulder_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const struct envelope *e = rows->state;
    const size_t last = e->kept->height - 1, above = min_size((size_t)((double)y / e->step), last);
    const float *const between[] = {rows_kept_row(e->kept, above),
                                    rows_kept_row(e->kept, min_size(above + 1, last))};
    const float t = (float)((double)y / e->step - (double)above), weight[] = {1 - t, t};
    float *out = row, *over = cursor->scratch, *under = over + PIECE;
    cursor_copy_row(cursor->input[0], y, out);
    for (size_t x = 0; x < rows->width; x += PIECE) {
        const size_t count = min_size(PIECE, rows->width - x);
        if (!e->overshoots[above * ceil_div(rows->width, PIECE) + x / PIECE])
            continue;
        filter_kernels()->weigh(over, between, x, weight, 2, count);
        filter_kernels()->weigh(under, between, rows->stride + x, weight, 2, count);
        fuse_kernels()->shoulder(out + x, rows->channels >= 3 ? rows->stride : 0, over, under,
                                 count);
    }
}

static const bool *find_pieces(const struct rows *kept)
{
    const size_t pieces = ceil_div(kept->width, PIECE);
    bool *overshoots = job_alloc(kept->job, kept->height, pieces * sizeof *overshoots);
    for (size_t y = 0; overshoots && y < kept->height; y++) {
        for (size_t i = 0; i < pieces; i++) {
            struct range range = {0, 0};
            for (size_t c = 0; c < kept->channels; c++)
                point_kernels()->widen(&range, kept_plane(kept, y, c) + i * PIECE,
                                       min_size(PIECE, kept->width - i * PIECE));
            if (range.greatest > 0)
                overshoots[y * pieces + i] = overshoots[(y ? y - 1 : 0) * pieces + i] = true;
        }
    }
    return overshoots;
}

struct rows *fit_range(struct rows *picture, struct rows *small, enum pyr_border border)
{
    static const struct rows_ops ops = {.row = shoulder_row};
    if (!picture || !small)
        return NULL;
    const size_t halvings = halvings_to(min_size(small->width, small->height), ENVELOPE_SIDE);
    struct rows *map = envelope_of(small, halvings, border);
    if (!map)
        return NULL;
    const double scale = (double)((size_t)1 << halvings);
    const struct axis across = {.size = picture->width,
                                .step = (double)small->width / (double)picture->width / scale};
    const struct axis down = bilinear_axis(map->height, map->height);
    if (!(map = map_keep(rows_resample(map, across, down, map_border(border)))))
        return NULL;
    const struct envelope envelope = {map, scale * (double)picture->height / (double)small->height,
                                      find_pieces(map)};
    return rows_with_scratch(rows_from(picture, &ops, SAME_CHANNELS, &envelope, sizeof envelope),
                             2 * sizeof(float[PIECE]));
}
