/*
 * Two tests of a field. Where a sample is hidden in B, or was matched by chance, the flow from B
 * to A does not lead back to it (Sundaram, Brox and Keutzer 2010). And where the pictures are
 * unrelated, their gradients do not correlate, though the field was chosen to make them.
 */
#include "flow/flow.h"
#include "graph/scheduler.h"
#include "kernel/fuse.h"
#include "ops/ops.h"
#include "ops/warp.h"

/* A round trip that misses by this many samples, or by this share of its length, counts half. */
static const float least_miss = 1, relative_miss = 0.05F;

static const double slope_sigma = 0.7, window_sigma = 3;
static const float faint_slope = 0.001F; /* of the range of tones, for each sample */
static const float chance_correlation = 0.5F;

static struct rows *product(struct rows *a, struct rows *b)
{
    struct rows *each = rows_multiply(a, b);
    return rows_add(rows_take_channels(each, 0, 1), rows_take_channels(each, 1, 1));
}

static struct rows *without_margin(const struct flow_level *level, size_t picture)
{
    return rows_crop(level->rows[picture], FLOW_MARGIN, FLOW_MARGIN, level->size.width,
                     level->size.height, PYR_ZERO);
}

static struct rows *local_mean(struct rows *rows)
{
    return rows_gaussian_blur(rows_store(rows), window_sigma, PYR_MIRROR);
}

static void compare_gradients(struct field_checks *checks, struct rows *a, struct rows *b)
{
    const float faint = faint_slope * faint_slope;
    a = rows_store(rows_gradient(rows_store(a), slope_sigma));
    b = rows_store(rows_gradient(rows_store(b), slope_sigma));
    struct rows *of_a = rows_store(rows_offset(local_mean(product(a, a)), faint));
    struct rows *of_b = rows_store(rows_offset(local_mean(product(b, b)), faint));
    struct rows *root = rows_map(fuse_kernels()->fourth_root, rows_multiply(of_a, of_b), 1);
    struct rows *correlation = rows_divide(local_mean(product(a, b)), rows_multiply(root, root));
    checks->likeness = rows_ramp(correlation, chance_correlation, 1);
    checks->flatness = rows_divide(rows_constant_like(a, 1, faint), rows_max(of_a, of_b));
}

struct field_checks check_field(const struct flow_pair *pair, struct rows *field,
                                struct rows *alpha_b)
{
    struct field_checks checks = {0};
    const struct flow_pair reversed = flow_pair_reversed(pair);
    struct rows *back = field ? find_field(&reversed) : NULL;
    if (!back)
        return checks;
    const struct warp warp = {.width = field->width,
                              .height = field->height,
                              .field = field,
                              .bound = field_bound(field),
                              .coverage = true};
    struct rows *in_b = rows_join_channels(back, without_margin(pair->level, 1));
    struct rows *warped =
        rows_store(rows_warp(alpha_b ? rows_join_channels(in_b, alpha_b) : in_b, &warp));
    struct rows *miss = rows_add(field, rows_take_channels(warped, 0, 2));
    struct rows *tolerance = rows_offset(
        rows_scale(product(field, field), relative_miss * relative_miss), least_miss * least_miss);
    struct rows *returns = rows_divide(tolerance, rows_add(tolerance, product(miss, miss)));
    checks.returns = rows_multiply(returns, rows_alpha(warped));
    compare_gradients(&checks, without_margin(pair->level, 0), rows_take_channels(warped, 2, 1));
    return checks;
}
