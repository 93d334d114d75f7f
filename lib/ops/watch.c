#include "ops/watch.h"

#include <math.h>
#include <stdatomic.h>

#include "kernel/point.h"

/* Masks of class labels hold 0 and 1, or a few more, out of 255. */
#define FAINT (4.5F / 255)
#define WHITE 0.9999F

/* Threads compute rows in any order, and some more than once. */
struct watch {
    struct mask_warnings warnings;
    atomic_bool *seen; /* one for each row */
    atomic_size_t rows_seen;
    atomic_bool above_zero, above_faint, below_white;
};

static void look_at(struct watch *watch, const float *samples, size_t width)
{
    struct range range = {INFINITY, -INFINITY};
    point_kernels()->widen(&range, samples, width);
    if (range.greatest > 0)
        watch->above_zero = true;
    if (range.greatest > (watch->warnings.relative ? 0 : FAINT))
        watch->above_faint = true;
    if (range.least < WHITE)
        watch->below_white = true;
}

static void conclude(pyr_job *job, const struct watch *watch)
{
    const struct mask_warnings *w = &watch->warnings;
    if (!watch->above_faint)
        job_warn(job, w->name, "%s%s", w->if_black,
                 watch->above_zero ? "; it reaches under 2% of white, so if it holds 0 and 1, "
                                     "make that 0 and 255"
                                   : "");
    else if (!watch->below_white && w->if_white)
        job_warn(job, w->name, "%s", w->if_white);
}

static void watch_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    struct watch *watch = rows->state;
    cursor_copy_row(cursor->input[0], y, out);
    const bool settled = watch->above_faint && (watch->below_white || !watch->warnings.if_white);
    if (settled || !job_ok(rows->job) || atomic_exchange(&watch->seen[y], true))
        return;
    look_at(watch, (const float *)out + (rows->channels - 1) * rows->stride, rows->width);
    if (++watch->rows_seen == rows->height)
        conclude(rows->job, watch);
}

struct rows *rows_watch_mask(struct rows *rows, struct mask_warnings warnings)
{
    static const struct rows_ops ops = {.row = watch_row};
    if (!rows)
        return NULL;
    const struct watch watch = {.warnings = warnings,
                                .seen = job_alloc(rows->job, rows->height, sizeof *watch.seen)};
    return rows_like(rows, &ops, rows->channels, &(struct link){rows, 0}, 1, &watch, sizeof watch);
}
