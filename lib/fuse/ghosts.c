/*
 * Where nothing has moved, a frame is its guide through a tone curve (tone_match.c), plus noise.
 * Places whose mismatch is well above the usual one are ghosts. They are grown a little, to take
 * in soft edges and chance matches, and left out of a second, better estimate of the curve.
 *
 * A ghost is not given a weight of zero, which would leave a patch with the tone of the other
 * frames. The re-exposed guide stands in for it, so the fusion sees a bracket of a still scene.
 *
 * Where the guide is clipped it has nothing to lend, and the frame keeps its own detail. Only if
 * something too dark to be clipped stands there, an intruder, do the frame's surroundings fill in.
 */
#include "fuse/ghosts.h"

#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/channels.h"
#include "ops/pack.h"
#include "ops/point.h"
#include "ops/quantiles.h"
#include "ops/small_map.h"

enum { MASK_HALVINGS = 1, LIFT_HALVINGS = 3 }; /* from a sample */
enum { ESTIMATES = 2 };

/* A ghost's mismatch is above this many median mismatches, and above the least. */
static const float medians_to_ghost = 6, least_mismatch = 0.035F;

/*
 * In pixels of a sample, and of the mask. Wherever 1 / growth of the surroundings moved, all did.
 */
static const double mismatch_sigma = 1.2, growth_sigma = 3;
static const float growth = 6;

/*
 * An intruder is this much darker than a clipped guide allows, in this share of its surroundings.
 */
static const float intruder_depth = 0.08F, intruder_share = 0.3F;

static const struct layout mask_layout = {.channels = 2, .type = PYR_DEPTH_8};

/* From 0 at `from` to 1 at `to`, and constant outside. */
static struct rows *ramp(struct rows *rows, float from, float to)
{
    const struct point_kernels *kernel = point_kernels();
    rows = rows_map(kernel->scale, rows_map(kernel->offset, rows, -from), 1 / (to - from));
    return rows_map(kernel->saturate, rows, 1);
}

static struct rows *largest_channel(struct rows *rows)
{
    struct rows *largest = rows_take_channels(rows, 0, 1);
    for (size_t c = 1; rows && c < rows->channels; c++)
        largest = rows_combine(point_kernels()->maximum, largest, rows_take_channels(rows, c, 1));
    return largest;
}

static float ghost_threshold(const struct rows *mismatch)
{
    struct histogram histogram;
    histogram_of(&histogram, mismatch);
    return larger(medians_to_ghost * histogram_quantile(&histogram, 0.5), least_mismatch);
}

/* The local variance of the luma. */
static struct rows *edge_power(struct rows *sample, enum pyr_border border)
{
    struct rows *grey = rows_store(rows_luma(sample));
    struct rows *detail = rows_subtract(grey, map_blur(grey, mismatch_sigma, border));
    return map_blur(rows_store(rows_multiply(detail, detail)), mismatch_sigma, border);
}

/* All of these rows are kept. */
struct pair {
    struct rows *guide, *frame; /* the samples' colour */
    struct rows *shared;        /* 1 where both are opaque */
    struct rows
        *tolerance; /* of the squared mismatch; an edge that both have never matches exactly */
    enum pyr_border border;
};

static struct rows *grown(struct rows *mask, enum pyr_border border)
{
    return ramp(map_blur(rows_store(mask), growth_sigma, border), 0.1F / growth, 1 / growth);
}

/* A kept mask, at MASK_HALVINGS below the samples. */
static struct rows *find_mask(const struct pair *p, const struct tone_match *match)
{
    struct rows *mismatch =
        map_keep(rows_multiply(tone_mismatch(p->guide, p->frame, match), p->shared));
    if (!mismatch)
        return NULL;
    const float threshold = ghost_threshold(mismatch), power = threshold * threshold;
    struct rows *squared = rows_store(largest_channel(rows_multiply(mismatch, mismatch)));
    struct rows *moved =
        ramp(rows_subtract(map_blur(squared, mismatch_sigma, p->border), p->tolerance), power,
             2 * power);
    struct rows *mask = map_keep(grown(map_reduce(moved, MASK_HALVINGS, p->border), p->border));
    rows_discard(mismatch);
    return mask;
}

static struct rows *clipped_share(struct rows *guide)
{
    return ramp(guide, SHOULDER_LEVEL, (SHOULDER_LEVEL + 1) / 2);
}

static struct rows *find_intruders(const struct pair *p, const struct tone_match *match)
{
    struct rows *too_dark = rows_subtract(re_exposed(p->guide, match), p->frame);
    struct rows *seen = largest_channel(
        rows_multiply(ramp(too_dark, intruder_depth / 2, intruder_depth), clipped_share(p->guide)));
    struct rows *share =
        map_blur(map_reduce(rows_multiply(seen, p->shared), MASK_HALVINGS, p->border), growth_sigma,
                 p->border);
    return grown(rows_map(point_kernels()->exceeds, share, intruder_share), p->border);
}

static struct rows *find_lift(const struct pair *p, const struct tone_match *match,
                              struct rows *still)
{
    struct rows *clipped = rows_multiply(clipped_share(p->guide), still);
    struct rows *beyond = rows_subtract(p->frame, re_exposed(p->guide, match));
    struct rows *lift = NULL;
    for (size_t c = 0; c < p->guide->channels; c++) {
        struct rows *spread =
            map_spread(rows_take_channels(beyond, c, 1), rows_take_channels(clipped, c, 1),
                       LIFT_HALVINGS, p->border);
        lift = c ? rows_join_channels(lift, spread) : spread;
    }
    return map_keep(lift);
}

struct ghosts find_ghosts(struct rows *guide, struct rows *frame, enum pyr_border border,
                          struct shelf *shelf)
{
    struct rows *both = rows_multiply(rows_alpha(guide), rows_alpha(frame));
    struct rows *edges = rows_combine(point_kernels()->minimum, edge_power(guide, border),
                                      edge_power(frame, border));
    const struct pair p = {map_keep(rows_colour(guide)), map_keep(rows_colour(frame)),
                           map_keep(rows_map(point_kernels()->exceeds, both, OPAQUE_ALPHA)),
                           map_keep(edges), border};
    struct rows *still = p.shared, *mask = NULL;
    const struct tone_match *match = NULL;
    for (size_t i = 0; i < ESTIMATES && still; i++) {
        match = match_tones(p.guide, p.frame, still);
        rows_discard(still == p.shared ? NULL : still);
        rows_discard(mask);
        mask = find_mask(&p, match);
        struct rows *moved = map_expand(mask, size_of(guide), MASK_HALVINGS, border);
        still = map_keep(rows_multiply(rows_complement(moved), p.shared));
    }
    if (!still)
        return (struct ghosts){0};
    struct rows *lift = find_lift(&p, match, still);
    struct rows *masks = rows_join_channels(mask, find_intruders(&p, match));
    masks = shelf_put_rows(shelf, map_keep(rows_pack(masks, &mask_layout, false)));
    return (struct ghosts){shelf_put(shelf, match, sizeof *match), masks,
                           shelf_put_rows(shelf, lift)};
}

/* The colour that a frame would have, if all were where the guide has it. */
static struct rows *stand_in(const struct ghosts *ghosts, struct rows *guide, struct rows *frame,
                             struct rows *intruders, struct rows *lift)
{
    const struct point_kernels *kernel = point_kernels();
    struct rows *lent = re_exposed(guide, ghosts->match);
    struct rows *own_lift = rows_map(kernel->saturate, rows_subtract(frame, lent), 1);
    return rows_multiply_add(lent, clipped_share(guide), rows_mix(own_lift, lift, intruders));
}

struct rows *without_ghosts(const struct ghosts *ghosts, struct rows *guide, struct rows *frame,
                            enum pyr_border border)
{
    if (!guide || !frame)
        return NULL;
    const size_t halvings = tone_halvings(frame);
    struct rows *masks = map_expand(rows_unpack(ghosts->masks, &mask_layout, false, NULL),
                                    size_of(frame), halvings + MASK_HALVINGS, border);
    struct rows *lift = map_expand(ghosts->lift, size_of(frame), halvings + LIFT_HALVINGS, border);
    struct rows *moved = rows_take_channels(masks, 0, 1), *colour = rows_colour(frame);
    struct rows *still =
        stand_in(ghosts, rows_colour(guide), colour, rows_take_channels(masks, 1, 1), lift);
    if (!has_alpha(frame->channels))
        return rows_store(rows_mix(colour, still, moved));
    moved = rows_multiply(moved, rows_alpha(guide));
    return rows_store(rows_join_channels(rows_mix(colour, still, moved), rows_alpha(frame)));
}
