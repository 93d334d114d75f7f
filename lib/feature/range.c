#include "feature/range.h"

#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/point.h"

#define FLAT_RANGE 0x1p-14F /* below this there is only rounding to see */

void range_include(struct range *range, const float *samples, size_t count)
{
    struct range r = *range;
    for (size_t i = 0; i < count; i++)
        r = (struct range){smaller(samples[i], r.least), larger(samples[i], r.greatest)};
    *range = r;
}

struct rows *rows_stretch_if_narrow(struct rows *grey)
{
    if (!grey)
        return NULL;
    const bool was_kept = grey->kept;
    graph_expect_runs(grey->job, 2);
    if (!graph_run_and_keep(grey->job, &grey, 1))
        return NULL;
    struct range range = {INFINITY, -INFINITY};
    for (size_t y = 0; y < grey->height && !(range.greatest - range.least > NARROW_RANGE); y++) {
        range_include(&range, rows_kept_row(grey, y), grey->width);
        rows_page_out_row(grey, y);
    }
    if (!was_kept)
        rows_release(grey);
    const float span = range.greatest - range.least;
    return span > FLAT_RANGE && span <= NARROW_RANGE
               ? rows_map(point_kernels()->scale, grey, 1 / span)
               : grey;
}
