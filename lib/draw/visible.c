/*
 * Bands and gradients are faint, so each level is scaled to fill the range. Scaling by the largest
 * sample would let a few outliers darken the rest. The peak is instead a high percentile.
 */
#include "draw/draw.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/ops.h"
#include "ops/quantiles.h"

enum { OUTLIERS = 200, MOST_OVERLOAD = 8 }; /* one sample in 200 may clip, by 8 times at most */
#define FAINTEST (1 / 2048.F)               /* below this there is only rounding to see */

/* The peak of the absolute samples of kept rows, without outliers. */
static float typical_peak(const struct rows *kept)
{
    struct histogram sizes;
    histogram_of(&sizes, kept);
    const float typical = histogram_at_rank(&sizes, sizes.total - 1 - sizes.total / OUTLIERS);
    return larger(clamp(typical, sizes.largest / MOST_OVERLOAD, sizes.largest), FAINTEST);
}

/* Red at 0 degrees, green at 120 and blue at 240. */
static void hue_row(struct cursor *cursor, size_t y, void *row)
{
    const struct rows *rows = cursor->rows;
    const float *angle = cursor_row(cursor->input[0], y);
    for (size_t c = 0; c < 3; c++) {
        float *out = (float *)row + c * rows->stride;
        for (size_t x = 0; x < rows->width; x++) {
            const float turns = angle[x] * (float)(0.5 / PI) - (float)c / 3;
            out[x] = clamp(2 - 6 * fabsf(turns - nearest(turns)), 0, 1);
        }
    }
}

static struct rows *hues(const pyr_image *image, size_t level)
{
    static const struct rows_ops ops = {.row = hue_row};
    struct rows *angle = image->level[level];
    if (angle->channels > 1)
        job_misuse(image->job, NULL, "a hue shows one angle, not one a channel; use PFM or TIFF");
    return rows_from(angle, &ops, 3, NULL, 0);
}

static struct rows *visible_level(const pyr_image *image, size_t level, float scale)
{
    const bool is_angle = image->kind == PYR_ANGLE, is_signed = level_is_signed(image, level);
    if (is_angle && !image->strength)
        return hues(image, level);
    if (!is_signed && image->kind != PYR_MAGNITUDE)
        return rows_flatten(encoded_rows(image, image->level[level]), 1);

    struct rows *rows = is_angle ? image->strength[level] : image->level[level];
    if (scale == 0)
        scale = (is_signed && !is_angle ? 0.5F : 1) / typical_peak(rows);
    rows = rows_scale(rows_colour(rows), scale);
    if (is_angle)
        return rows_multiply(hues(image, level), rows_clamp(rows, 1));
    return is_signed ? rows_offset(rows, 128 / 255.F) : rows;
}

/* One run, because a file is read once. */
static bool keep_all(const pyr_image *image)
{
    const size_t levels = image_levels(image), count = image->strength ? 2 * levels : levels;
    struct rows **all = job_alloc(image->job, count, sizeof(struct rows *));
    for (size_t i = 0; all && i < count; i++)
        all[i] = i < levels ? image->level[i] : image->strength[i - levels];
    graph_expect_runs(image->job, 2);
    return graph_run_and_keep(image->job, all, count);
}

const pyr_image *visible_image(const pyr_image *image, double scale)
{
    const bool measures = scale == 0 && (image->kind == PYR_LAPLACIAN || is_gradient(image->kind));
    pyr_image *visible = image_like(image, PYR_PICTURE, image_levels(image));
    if (!visible || (measures && !keep_all(image)))
        return NULL;
    visible->pixels_changed = true;
    image_set_linear(visible, false);
    visible->overshoots = true;
    visible->shows_floats = image->depth == PYR_DEPTH_FLOAT &&
                            (image->kind == PYR_PICTURE || image->kind == PYR_GAUSSIAN);
    if (visible->depth == PYR_DEPTH_FLOAT)
        visible->depth = PYR_DEPTH_16;
    for (size_t l = 0; l < image_levels(image); l++)
        visible->level[l] = visible_level(image, l, (float)scale);
    return image_done(visible);
}
