/*
 * Where a frame ends, the fusion would lose its exposure, and tone and contrast would step. So the
 * gap is filled with what the other frames show there, re-exposed to match (tone_match.c), plus a
 * smooth continuation of whatever difference the curve leaves. The fusion sees a whole bracket.
 *
 * The gaps are filled from a composite, which is built in the same way: it is the best exposed
 * frame, extended by each other one in turn. Curves and differences are found on thumbnails, and
 * applied once at full size.
 */
#include <stdint.h>

#include "align/survey.h"
#include "fuse/fusion.h"
#include "graph/scheduler.h"

enum { OFFSET_HALVINGS = 2 }; /* from a thumbnail */

struct extension {
    const struct tone_match *match;
    struct rows *offset;
};

struct gaps {
    size_t index; /* of the frame */
    struct extension of_composite, of_frame;
};

struct gap_filler {
    const struct fusion *fusion;
    struct frame_stack given;
    struct gaps *in_order, **by_index;
    struct shelf *shelf;
    size_t least_area;      /* that a frame covers, in its thumbnail */
    struct rows *composite; /* a thumbnail during the survey; then at full size, and packed */
};

static enum pyr_border border_of(const struct gap_filler *c)
{
    return c->fusion->plan->scheme.border;
}

/* A kept thumbnail whose alpha is 0 or 1. */
static struct rows *solid_thumbnail(struct rows *frame)
{
    struct rows *thumbnail = rows_store(tone_thumbnail(frame));
    struct rows *solid = rows_above(rows_alpha(thumbnail), OPAQUE_ALPHA);
    return map_keep(rows_join_channels(rows_colour(thumbnail), solid));
}

static size_t covered_area(const struct rows *thumbnail)
{
    size_t area = 0;
    for (size_t y = 0; thumbnail && y < thumbnail->height; y++) {
        const float *alpha = kept_plane(thumbnail, y, thumbnail->channels - 1);
        for (size_t x = 0; x < thumbnail->width; x++)
            area += alpha[x] > 0;
    }
    return area;
}

static struct extension find_extension(const struct gap_filler *c, struct rows *base,
                                       struct rows *filler)
{
    struct rows *shared = map_keep(rows_multiply(rows_alpha(base), rows_alpha(filler)));
    const struct tone_match *match = match_tones(filler, base, shared);
    struct rows *residual =
        rows_subtract(rows_colour(base), re_exposed(rows_colour(filler), match));
    struct rows *offset = map_keep(map_spread(residual, shared, OFFSET_HALVINGS, border_of(c)));
    rows_discard(shared);
    return (struct extension){shelf_put(c->shelf, match, sizeof *match),
                              shelf_put_rows(c->shelf, offset)};
}

/* The base over the re-exposed filler. They are `halvings` larger than the thumbnails. */
static struct rows *extend(struct rows *base, struct rows *filler, const struct extension *e,
                           size_t halvings, enum pyr_border border)
{
    if (!base || !filler)
        return NULL;
    struct rows *own = rows_alpha(base), *either = rows_max(own, rows_alpha(filler));
    struct rows *offset = map_expand(e->offset, size_of(base), halvings + OFFSET_HALVINGS, border);
    struct rows *replacement = rows_add(re_exposed(rows_colour(filler), e->match), offset);
    return rows_join_channels(rows_mix(replacement, rows_colour(base), rows_divide(own, either)),
                              either);
}

/* Frames are ordered outward from the reference, since neighbours are likeliest to overlap. */
static void order_frames(struct gap_filler *c, size_t reference)
{
    const size_t count = c->given.count;
    size_t place = 0;
    for (size_t distance = 0; distance < count; distance++) {
        if (distance <= reference)
            c->in_order[place++].index = reference - distance;
        if (distance && reference + distance < count)
            c->in_order[place++].index = reference + distance;
    }
    for (size_t i = 0; i < count; i++)
        c->by_index[c->in_order[i].index] = &c->in_order[i];
}

static bool fold_composite(struct gap_filler *c, void (*step)(void *context, size_t place))
{
    const struct fold fold = {.result = &c->composite, .count = 1, .step = step, .context = c};
    return graph_fold(c->given.frames->job, &fold, c->given.count);
}

static void survey_frame(void *context, size_t place)
{
    struct gap_filler *c = context;
    struct gaps *g = &c->in_order[place];
    struct rows *thumbnail = solid_thumbnail(frame_rows(&c->given, g->index));
    c->least_area = min_size(c->least_area, covered_area(thumbnail));
    if (place)
        g->of_composite = find_extension(c, c->composite, thumbnail);
    c->composite =
        place ? map_keep(extend(c->composite, thumbnail, &g->of_composite, 0, border_of(c)))
              : thumbnail;
    g->of_frame = find_extension(c, thumbnail, c->composite);
}

/* Finds every extension. Returns whether some frame has a gap. */
static bool survey_gaps(struct gap_filler *c)
{
    const bool has_gap =
        fold_composite(c, survey_frame) && c->least_area < covered_area(c->composite);
    rows_discard(c->composite);
    c->composite = NULL;
    return has_gap;
}

static struct rows *extend_at_full_size(const struct gap_filler *c, struct rows *base,
                                        struct rows *filler, const struct extension *e)
{
    struct rows *rows = base ? extend(base, filler, e, tone_halvings(base), border_of(c)) : NULL;
    return image_has_white(c->fusion->plan) ? rows_clamp(rows, 1) : rows;
}

static void add_to_composite(void *context, size_t place)
{
    struct gap_filler *c = context;
    const struct gaps *g = &c->in_order[place];
    struct rows *rows = frame_rows(&c->given, g->index);
    if (place)
        rows = extend_at_full_size(c, unpack_accumulator(c->fusion, c->composite, 0), rows,
                                   &g->of_composite);
    /* A copy, since the fold frees its result, and the frame may be the caller's. */
    c->composite = pack_accumulator(c->fusion, rows_scale(rows, 1), 0);
}

static void filled_rows(const void *state, struct span indices, struct rows **rows)
{
    const struct gap_filler *c = state;
    if (!frame_stack_rows(&c->given, indices, rows))
        return;
    for (size_t i = indices.first; i < indices.end; i++, rows++)
        *rows = rows_store(extend_at_full_size(
            c, *rows, unpack_accumulator(c->fusion, c->composite, 0), &c->by_index[i]->of_frame));
}

bool fill_gaps(struct fusion *fusion)
{
    struct frame_stack *stack = &fusion->stack;
    pyr_job *job = stack->frames->job;
    if (!stack->traits.alpha)
        return job_ok(job);
    const struct gap_filler start = {.fusion = fusion,
                                     .given = *stack,
                                     .in_order = job_alloc(job, stack->count, sizeof(struct gaps)),
                                     .by_index =
                                         job_alloc(job, stack->count, sizeof(struct gaps *)),
                                     .shelf = shelf_new(job, 0),
                                     .least_area = SIZE_MAX};
    struct gap_filler *c = job_copy(job, &start, sizeof start);
    if (!c)
        return false;
    order_frames(c, default_reference(stack->frames));
    if (survey_gaps(c) && fold_composite(c, add_to_composite)) {
        stack->get_rows = filled_rows;
        stack->state = c;
    }
    return job_ok(job);
}
