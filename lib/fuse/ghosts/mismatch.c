/*
 * Where nothing has moved, a frame is its guide through a tone curve (tone_match.c), plus noise.
 * Alignment is never exact, so what is compared is the range of the samples round each place. The
 * evidence of movement is the gap between the ranges, over a threshold that follows the noise.
 *
 * A moving thing matches its background here and there by chance, and must still be taken whole.
 * So a region of weak evidence counts if it holds any that is strong (hysteresis), and the gaps in
 * the mask are closed. Before that, the curve is estimated again without what has moved.
 */
#include <string.h>

#include "fuse/ghosts/ghosts.h"
#include "graph/scheduler.h"
#include "kernel/ghost.h"
#include "kernel/maths.h"
#include "measure/regions.h"
#include "ops/border.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

/*
 * The threshold is about two deviations of the noise, as its median or its lower quartile give
 * that. The quartile holds though most of the scene moves.
 */
static const float medians = 3, quartiles = 7, least_mismatch = 0.035F;
static const float unlike_threshold = 0.1F; /* aligned photographs have up to 0.06 */

/* Evidence, in squared thresholds. Real brackets from a tripod reach 6, and people over 600. */
static const float weak = 0.5F, strong = 2, plain = 8;

static const float impossible_excess = 0.5F;
static const double mismatch_sigma = 1.2; /* in pixels of a thumbnail */

/* A cell counts as moving if 1/6 of its near neighbourhood moves, or nearly half of a wide one. */
static const double narrow_sigma = 1, dilation_sigma = 3, closing_sigma = 3;
static const float dilation_share = 1.0F / 6, closing_share = 0.45F;
enum { CLOSING_HALVINGS = 2 };

struct rows *dilated(struct rows *mask, enum pyr_border border)
{
    return rows_ramp(map_blur(rows_store(mask), dilation_sigma, border), dilation_share / 10,
                     dilation_share);
}

static struct rows *closed(struct rows *mask, enum pyr_border border)
{
    if (!mask)
        return NULL;
    struct rows *wide =
        map_blur(map_reduce(rows_store(mask), CLOSING_HALVINGS, border), closing_sigma, border);
    wide = map_expand(wide, size_of(mask), CLOSING_HALVINGS, border);
    return rows_max(mask, rows_ramp(wide, closing_share, closing_share + 0.1F));
}

/* Every fourth sample each way is enough to measure the noise. */
static float threshold_of(const struct comparison *c)
{
    struct rows *few[] = {c->guide, c->frame, c->shared};
    for (size_t i = 0; i < COUNT(few); i++)
        few[i] = rows_decimate(rows_decimate(few[i]));
    struct histogram histogram;
    if (!histogram_measure(&histogram,
                           rows_multiply(tone_mismatch(few[0], few[1], c->match), few[2])))
        return least_mismatch;
    return larger(smaller(medians * histogram_quantile(&histogram, 0.5),
                          quartiles * histogram_quantile(&histogram, 0.25)),
                  least_mismatch);
}

enum { SCRATCH_LINES = 7 }; /* three with a border, and the extremes of two pictures */

static size_t line_pitch(const struct rows *rows)
{
    return rows->stride + 2 * (size_t)PLANE_BLOCK;
}

static struct neighbourhood neighbourhood_of(struct cursor *cursor, size_t input, size_t y,
                                             size_t channel)
{
    const struct rows *rows = cursor->rows;
    const size_t pitch = line_pitch(rows);
    float *line = (float *)cursor->scratch + PLANE_BLOCK, *least = line + (3 + 2 * input) * pitch;
    const float *window[3];
    border_rows(cursor->input[input], (ptrdiff_t)y - 1, COUNT(window), PYR_MIRROR, window);
    const float *here = window[1] + channel * rows->stride;
    for (size_t i = 0; i < COUNT(window); i++, line += pitch) {
        window[i] = memcpy(line, window[i] + channel * rows->stride, rows->width * sizeof *line);
        border_fill(line, rows->width, 1, 1, PYR_MIRROR);
    }
    ghost_kernels()->extremes(least, least + pitch, window, rows->width);
    return (struct neighbourhood){here, least, least + pitch};
}

static void mismatch_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct tone_match *const *match = rows->state;
    memset(out, 0, rows->row_bytes);
    for (size_t c = 0; c < rows->input->from->channels; c++) {
        const struct neighbourhood pair[] = {neighbourhood_of(cursor, 0, y, c),
                                             neighbourhood_of(cursor, 1, y, c)};
        ghost_kernels()->mismatch(out, pair, &(*match)->difference[c], rows->width);
    }
}

static struct span mismatch_reach(const struct rows *rows, size_t input, struct span span)
{
    (void)input;
    return border_span((ptrdiff_t)span.first - 1, (ptrdiff_t)span.end, rows->height, PYR_MIRROR);
}

static struct rows *mismatch_of(const struct comparison *c)
{
    static const struct rows_ops ops = {.row = mismatch_row, .reach = mismatch_reach};
    const struct link links[] = {{c->guide, 3}, {c->frame, 3}};
    return rows_with_scratch(rows_like(c->guide, &ops, 1, links, COUNT(links), &c->match,
                                       sizeof(const struct tone_match *)),
                             SCRATCH_LINES * line_pitch(c->guide) * sizeof(float));
}

static struct small_picture find_evidence(const struct comparison *c, float threshold)
{
    struct rows *mismatch = rows_scale(rows_multiply(mismatch_of(c), c->shared), 1 / threshold);
    struct rows *squared = rows_store(rows_multiply(mismatch, mismatch));
    struct rows *evidence = map_keep(
        map_reduce(map_blur(squared, mismatch_sigma, c->border), CELL_HALVINGS, c->border));
    const struct small_picture copy = small_picture_copy(evidence, (struct sampling){.step = 1});
    rows_discard(evidence);
    return copy;
}

/* A mask of cells, with no margin; or NULL. */
static struct rows *find_moved(struct comparison *c)
{
    pyr_job *job = c->guide->job;
    const float threshold = threshold_of(c);
    const struct small_picture map = find_evidence(c, threshold);
    c->is_unlike = threshold > unlike_threshold;
    const struct regions found = find_regions(job, &map, weak);
    size_t moving = 0;
    float peak = 0;
    for (size_t i = 0; i < found.count; i++) {
        moving += found.region[i].peak > strong;
        peak = larger(found.region[i].peak, peak);
    }
    for (size_t i = 0; moving && i < small_area(&map); i++)
        map.samples[i] = found.label[i] && found.region[found.label[i] - 1].peak > strong ? 1 : 0;
    /* Among many weak regions, which rough alignment leaves, a few are strong by chance. */
    c->is_plain = peak > plain || 2 * moving > found.count;
    return moving ? small_picture_rows(job, &map) : NULL;
}

/* Where a frame is black it could give only noise, so the margin is narrow there. */
static struct rows *with_margin(const struct comparison *c, struct rows *mask)
{
    struct rows *darker = rows_min(rows_luma(c->guide), rows_luma(c->frame));
    struct rows *lit =
        rows_ramp(map_reduce(darker, CELL_HALVINGS, c->border), BLACK_LEVEL / 2, BLACK_LEVEL);
    struct rows *narrow = rows_ramp(map_blur(mask, narrow_sigma, c->border), 0.02F, 0.2F);
    return rows_max(narrow, rows_multiply(lit, closed(dilated(mask, c->border), c->border)));
}

/*
 * Kept: what is left for the curve. A few moved pixels would bend its ends, so it leaves out the
 * margin too, unless that covers nearly all.
 */
static struct rows *still_part(const struct comparison *c, struct rows *mask)
{
    struct rows *wide = map_keep(closed(dilated(mask, c->border), c->border));
    size_t clear = 0;
    for (size_t y = 0; wide && y < wide->height; y++)
        for (size_t x = 0; x < wide->width; x++)
            clear += kept_plane(wide, y, 0)[x] < 0.5F;
    const bool leaves_enough = wide && clear > wide->width * wide->height / 8;
    struct rows *moved =
        map_expand(leaves_enough ? wide : mask, size_of(c->guide), CELL_HALVINGS, c->border);
    return map_keep(rows_multiply(rows_complement(moved), c->shared));
}

/* Kept. What is far brighter in the darker frame has moved, and would bend the curve's top. */
static struct rows *plausible_part(const struct comparison *c, bool guide_is_darker)
{
    struct rows *excess =
        guide_is_darker ? rows_subtract(c->guide, c->frame) : rows_subtract(c->frame, c->guide);
    return map_keep(rows_multiply(
        rows_complement(rows_above(rows_greatest_channel(excess), impossible_excess)), c->shared));
}

struct comparison compare_exposures(struct rows *guide, struct rows *frame, bool guide_is_darker,
                                    enum pyr_border border)
{
    struct comparison c = {.border = border};
    if (!guide || !frame)
        return c;
    c.guide = rows_store(rows_colour(guide));
    c.frame = rows_store(rows_colour(frame));
    c.shared = rows_above(rows_multiply(rows_alpha(guide), rows_alpha(frame)), OPAQUE_ALPHA);
    struct rows *const kept[] = {c.guide, c.frame, c.shared};
    if (!graph_run_and_keep(guide->job, kept, COUNT(kept)))
        return c;
    struct rows *plausible = plausible_part(&c, guide_is_darker);
    c.match = match_tones(c.guide, c.frame, plausible);
    rows_discard(plausible);
    struct rows *moved = find_moved(&c);
    if (moved) {
        struct rows *still = still_part(&c, moved);
        c.match = match_tones(c.guide, c.frame, still);
        rows_discard(still);
        c.moved = map_keep(with_margin(&c, find_moved(&c)));
    }
    return c;
}
