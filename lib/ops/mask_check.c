#include <math.h>
#include <stdatomic.h>

#include "ops/ops.h"

/* Masks of class labels hold 0 and 1, or a few more, out of 255. */
#define FAINT (4.5F / 255)
#define WHITE 0.9999F

/* Threads compute rows in any order, and some more than once. */
struct mask_check {
    struct mask_warnings warnings;
    atomic_bool *seen; /* one for each row */
    atomic_size_t rows_seen;
    atomic_bool has_zero, above_zero, above_faint, below_white;
};

static void add_row(struct mask_check *check, const float *samples, size_t width)
{
    struct range range = {INFINITY, -INFINITY};
    point_kernels()->widen(&range, samples, width);
    if (range.least <= 0)
        check->has_zero = true;
    if (range.greatest > 0)
        check->above_zero = true;
    if (range.greatest > (check->warnings.relative ? 0 : FAINT))
        check->above_faint = true;
    if (range.least < WHITE)
        check->below_white = true;
}

static void warn(pyr_job *job, const struct mask_check *check)
{
    const struct mask_warnings *w = &check->warnings;
    if (!check->above_zero)
        job_warn(job, w->name, "%s", w->if_black);
    else if (!check->above_faint && check->has_zero)
        job_fail(job, w->name,
                 "%s: it reaches under 2%% of white; if it holds 0 and 1, make that 0 and 255",
                 w->if_black);
    else if (!check->below_white && w->if_white)
        job_warn(job, w->name, "%s", w->if_white);
}

static void check_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    struct mask_check *check = rows->state;
    cursor_copy_row(cursor->input[0], y, out);
    const bool settled = check->above_faint && (check->below_white || !check->warnings.if_white);
    if (settled || !job_ok(rows->job) || atomic_exchange(&check->seen[y], true))
        return;
    add_row(check, (const float *)out + (rows->channels - 1) * rows->stride, rows->width);
    if (++check->rows_seen == rows->height)
        warn(rows->job, check);
}

struct rows *rows_check_mask(struct rows *rows, struct mask_warnings warnings)
{
    static const struct rows_ops ops = {.row = check_row};
    if (!rows)
        return NULL;
    const struct mask_check check = {
        .warnings = warnings, .seen = job_alloc(rows->job, rows->height, sizeof *check.seen)};
    return rows_from(rows, &ops, rows->channels, &check, sizeof check);
}
