#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/ops.h"

#define FLAT_RANGE 0x1p-14F /* below this there is only rounding to see */
enum { PIXELS_PER_OUTLIER = 10000 };

/*
 * The greatest sample less the least, if that is at most NARROW_RANGE; else some larger value. A
 * few bright outliers in dark data, such as hot pixels or a burnt-in label, are ignored.
 */
static float span_of_data(const struct rows *grey)
{
    const size_t allowed = grey->width * grey->height / PIXELS_PER_OUTLIER;
    struct range all = {INFINITY, -INFINITY}, dark = all;
    size_t outliers = 0;
    for (size_t y = 0;
         y < grey->height && (outliers <= allowed || all.greatest - all.least <= NARROW_RANGE);
         y++) {
        const float *row = rows_kept_row(grey, y);
        point_kernels()->widen(&all, row, grey->width);
        for (size_t x = 0; x < grey->width; x++) {
            if (row[x] > NARROW_RANGE)
                outliers++;
            else
                dark = (struct range){smaller(row[x], dark.least), larger(row[x], dark.greatest)};
        }
        rows_page_out_row(grey, y);
    }
    return outliers <= allowed ? dark.greatest - dark.least : all.greatest - all.least;
}

struct rows *rows_stretch_if_narrow(struct rows *grey)
{
    if (!grey)
        return NULL;
    const bool was_kept = grey->kept;
    graph_expect_runs(grey->job, 2);
    if (!map_keep(grey))
        return NULL;
    const float span = span_of_data(grey);
    if (!was_kept)
        rows_release(grey);
    return span > FLAT_RANGE && span <= NARROW_RANGE ? rows_scale(grey, 1 / span) : grey;
}
