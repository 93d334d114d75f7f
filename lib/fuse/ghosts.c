/*
 * Where nothing has moved, a frame is its reference through a tone curve (tone_match.c), plus
 * noise. Places whose mismatch is well above the median are ghosts. Their mask is dilated, to take
 * in soft edges and chance matches, and left out of a second, better estimate of the curve.
 *
 * A ghost is not given a weight of zero, which would leave a patch with the tone of the other
 * frames. The re-exposed reference replaces it, so the fusion sees a bracket of a still scene.
 *
 * Where the reference is clipped, it cannot replace the frame's pixels, so the frame keeps its
 * excess over the re-exposed reference. The exception is an occluder, which is too dark to have
 * been clipped in the reference. There the excess is interpolated from the surroundings.
 */
#include "fuse/fusion.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/quantiles.h"

enum { MASK_HALVINGS = 1, EXCESS_HALVINGS = 3 }; /* from a thumbnail */
enum { ESTIMATES = 2 };

/* A ghost's mismatch is above this many median mismatches, and above the least. */
static const float medians_to_ghost = 6, least_mismatch = 0.035F;

static const double mismatch_sigma = 1.2; /* in pixels of a thumbnail */

/* Dilation of the mask: a pixel counts as moving if 1/6 of its neighbourhood moves. */
static const double dilation_sigma = 3; /* in pixels of the mask */
static const float dilation_share = 1.0F / 6;

/* An occluder is this much darker than a clipped reference implies, over this share of an area. */
static const float occluder_depth = 0.08F, occluder_share = 0.3F;

static const struct layout mask_layout = {.channels = 2, .type = PYR_DEPTH_8};

/* From 0 at `from` to 1 at `to`, and constant outside. */
static struct rows *ramp(struct rows *rows, float from, float to)
{
    rows = rows_scale(rows_offset(rows, -from), 1 / (to - from));
    return rows_clamp(rows, 1);
}

static struct rows *largest_channel(struct rows *rows)
{
    struct rows *largest = rows_take_channels(rows, 0, 1);
    for (size_t c = 1; rows && c < rows->channels; c++)
        largest = rows_max(largest, rows_take_channels(rows, c, 1));
    return largest;
}

static float ghost_threshold(const struct rows *mismatch)
{
    struct histogram histogram;
    histogram_of(&histogram, mismatch);
    return larger(medians_to_ghost * histogram_quantile(&histogram, 0.5), least_mismatch);
}

/* The local variance of the luma. */
static struct rows *edge_power(struct rows *thumbnail, enum pyr_border border)
{
    struct rows *grey = rows_store(rows_luma(thumbnail));
    struct rows *detail = rows_subtract(grey, map_blur(grey, mismatch_sigma, border));
    return map_blur(rows_store(rows_multiply(detail, detail)), mismatch_sigma, border);
}

/* All of these rows are kept. */
struct exposure_pair {
    struct rows *reference, *frame; /* the thumbnails' colour */
    struct rows *shared;            /* 1 where both are opaque */
    struct rows *tolerance;         /* of the squared mismatch, since edges never match exactly */
    enum pyr_border border;
};

static struct rows *dilated(struct rows *mask, enum pyr_border border)
{
    return ramp(map_blur(rows_store(mask), dilation_sigma, border), dilation_share / 10,
                dilation_share);
}

/* A kept mask, at MASK_HALVINGS below the thumbnails. */
static struct rows *find_mask(const struct exposure_pair *p, const struct tone_match *match)
{
    struct rows *mismatch =
        map_keep(rows_multiply(tone_mismatch(p->reference, p->frame, match), p->shared));
    if (!mismatch)
        return NULL;
    const float threshold = ghost_threshold(mismatch), power = threshold * threshold;
    struct rows *squared = rows_store(largest_channel(rows_multiply(mismatch, mismatch)));
    struct rows *moved =
        ramp(rows_subtract(map_blur(squared, mismatch_sigma, p->border), p->tolerance), power,
             2 * power);
    struct rows *mask = map_keep(dilated(map_reduce(moved, MASK_HALVINGS, p->border), p->border));
    rows_discard(mismatch);
    return mask;
}

static struct rows *clipped_share(struct rows *reference)
{
    return ramp(reference, SHOULDER_LEVEL, (SHOULDER_LEVEL + 1) / 2);
}

static struct rows *find_occluders(const struct exposure_pair *p, const struct tone_match *match)
{
    struct rows *too_dark = rows_subtract(re_exposed(p->reference, match), p->frame);
    struct rows *seen = largest_channel(rows_multiply(
        ramp(too_dark, occluder_depth / 2, occluder_depth), clipped_share(p->reference)));
    struct rows *share =
        map_blur(map_reduce(rows_multiply(seen, p->shared), MASK_HALVINGS, p->border),
                 dilation_sigma, p->border);
    return dilated(rows_above(share, occluder_share), p->border);
}

static struct rows *find_excess(const struct exposure_pair *p, const struct tone_match *match,
                                struct rows *still)
{
    struct rows *clipped = rows_multiply(clipped_share(p->reference), still);
    struct rows *difference = rows_subtract(p->frame, re_exposed(p->reference, match));
    struct rows *excess = NULL;
    for (size_t c = 0; c < p->reference->channels; c++) {
        struct rows *spread =
            map_spread(rows_take_channels(difference, c, 1), rows_take_channels(clipped, c, 1),
                       EXCESS_HALVINGS, p->border);
        excess = c ? rows_join_channels(excess, spread) : spread;
    }
    return map_keep(excess);
}

struct ghosts find_ghosts(struct rows *reference, struct rows *frame, enum pyr_border border,
                          struct shelf *shelf)
{
    struct rows *both = rows_multiply(rows_alpha(reference), rows_alpha(frame));
    struct rows *edges = rows_min(edge_power(reference, border), edge_power(frame, border));
    const struct exposure_pair p = {map_keep(rows_colour(reference)), map_keep(rows_colour(frame)),
                                    map_keep(rows_above(both, OPAQUE_ALPHA)), map_keep(edges),
                                    border};
    struct rows *still = p.shared, *mask = NULL;
    const struct tone_match *match = NULL;
    for (size_t i = 0; i < ESTIMATES && still; i++) {
        match = match_tones(p.reference, p.frame, still);
        rows_discard(still == p.shared ? NULL : still);
        rows_discard(mask);
        mask = find_mask(&p, match);
        struct rows *moved = map_expand(mask, size_of(reference), MASK_HALVINGS, border);
        still = map_keep(rows_multiply(rows_complement(moved), p.shared));
    }
    if (!still)
        return (struct ghosts){0};
    struct rows *excess = find_excess(&p, match, still);
    struct rows *masks = rows_join_channels(mask, find_occluders(&p, match));
    masks = shelf_put_rows(shelf, map_keep(rows_pack(masks, &mask_layout, false)));
    return (struct ghosts){shelf_put(shelf, match, sizeof *match), masks,
                           shelf_put_rows(shelf, excess)};
}

/* The colour that a frame would have, if all were where the reference has it. */
static struct rows *replacement(const struct ghosts *ghosts, struct rows *reference,
                                struct rows *frame, struct rows *occluders, struct rows *excess)
{
    struct rows *predicted = re_exposed(reference, ghosts->match);
    struct rows *own_excess = rows_clamp(rows_subtract(frame, predicted), 1);
    return rows_multiply_add(predicted, clipped_share(reference),
                             rows_mix(own_excess, excess, occluders));
}

struct rows *without_ghosts(const struct ghosts *ghosts, struct rows *reference, struct rows *frame,
                            enum pyr_border border)
{
    if (!reference || !frame)
        return NULL;
    const size_t halvings = tone_halvings(frame);
    struct rows *masks = map_expand(rows_unpack(ghosts->masks, &mask_layout, false, NULL),
                                    size_of(frame), halvings + MASK_HALVINGS, border);
    struct rows *excess =
        map_expand(ghosts->excess, size_of(frame), halvings + EXCESS_HALVINGS, border);
    struct rows *moved = rows_take_channels(masks, 0, 1), *colour = rows_colour(frame);
    struct rows *still = replacement(ghosts, rows_colour(reference), colour,
                                     rows_take_channels(masks, 1, 1), excess);
    if (!has_alpha(frame->channels))
        return rows_store(rows_mix(colour, still, moved));
    moved = rows_multiply(moved, rows_alpha(reference));
    return rows_store(rows_join_channels(rows_mix(colour, still, moved), rows_alpha(frame)));
}
