/*
 * Where a frame ends, the fusion would lose its exposure, and tone and contrast would step. So the
 * gap is filled with what the other frames show there, re-exposed to match (tone_match.c), plus a
 * smooth continuation of whatever difference the curve leaves. The fusion sees a whole bracket.
 *
 * The same extension first builds the donor: the best exposed frame, extended by each other one in
 * turn. Curves and differences are found on small samples, and applied once at full size.
 */
#include "fuse/coverage.h"

#include <stdint.h>

#include "align/survey.h"
#include "graph/fold.h"
#include "graph/scheduler.h"
#include "graph/shelf.h"
#include "measure/tone_match.h"
#include "ops/channels.h"
#include "ops/point.h"
#include "ops/small_map.h"

enum { OFFSET_HALVINGS = 2 }; /* from a sample */

struct extension {
    const struct tone_match *match;
    struct rows *offset;
};

struct gaps {
    size_t index; /* of the frame */
    struct extension of_donor, of_frame;
};

struct coverage {
    const struct fusion *fusion;
    struct frame_stack given;
    struct gaps *in_turn, **by_index;
    struct shelf *shelf;
    size_t least_area;  /* that a frame covers, in samples */
    struct rows *donor; /* a sample during the survey; then at full size, as held */
};

static enum pyr_border border_of(const struct coverage *c)
{
    return c->fusion->plan->scheme.border;
}

/* A kept sample whose alpha is 0 or 1. */
static struct rows *solid_sample(struct rows *frame)
{
    struct rows *sample = rows_store(tone_sample(frame));
    struct rows *solid = rows_map(point_kernels()->exceeds, rows_alpha(sample), OPAQUE_ALPHA);
    return map_keep(rows_join_channels(rows_colour(sample), solid));
}

static size_t covered_area(const struct rows *sample)
{
    size_t area = 0;
    for (size_t y = 0; sample && y < sample->height; y++) {
        const float *alpha =
            (const float *)rows_kept_row(sample, y) + (sample->channels - 1) * sample->stride;
        for (size_t x = 0; x < sample->width; x++)
            area += alpha[x] > 0;
    }
    return area;
}

static struct extension find_extension(const struct coverage *c, struct rows *base,
                                       struct rows *donor)
{
    struct rows *shared = map_keep(rows_multiply(rows_alpha(base), rows_alpha(donor)));
    const struct tone_match *match = match_tones(donor, base, shared);
    struct rows *left = rows_subtract(rows_colour(base), re_exposed(rows_colour(donor), match));
    struct rows *offset = map_keep(map_spread(left, shared, OFFSET_HALVINGS, border_of(c)));
    rows_discard(shared);
    return (struct extension){shelf_put(c->shelf, match, sizeof *match),
                              shelf_put_rows(c->shelf, offset)};
}

/* The base over the re-exposed donor. They are `halvings` larger than the samples. */
static struct rows *extend(struct rows *base, struct rows *donor, const struct extension *e,
                           size_t halvings, enum pyr_border border)
{
    if (!base || !donor)
        return NULL;
    struct rows *own = rows_alpha(base),
                *either = rows_combine(point_kernels()->maximum, own, rows_alpha(donor));
    struct rows *offset = map_expand(e->offset, size_of(base), halvings + OFFSET_HALVINGS, border);
    struct rows *stand_in = rows_add(re_exposed(rows_colour(donor), e->match), offset);
    return rows_join_channels(rows_mix(stand_in, rows_colour(base), rows_divide(own, either)),
                              either);
}

/* Frames take their turn outward from the reference, since neighbours are likeliest to overlap. */
static void order_frames(struct coverage *c, size_t reference)
{
    const size_t count = c->given.count;
    size_t turn = 0;
    for (size_t distance = 0; distance < count; distance++) {
        if (distance <= reference)
            c->in_turn[turn++].index = reference - distance;
        if (distance && reference + distance < count)
            c->in_turn[turn++].index = reference + distance;
    }
    for (size_t i = 0; i < count; i++)
        c->by_index[c->in_turn[i].index] = &c->in_turn[i];
}

static bool fold_donor(struct coverage *c, void (*step)(void *context, size_t turn))
{
    const struct fold fold = {.result = &c->donor, .count = 1, .step = step, .context = c};
    return graph_fold(c->given.frames->job, &fold, c->given.count);
}

static void survey_frame(void *context, size_t turn)
{
    struct coverage *c = context;
    struct gaps *g = &c->in_turn[turn];
    struct rows *sample = solid_sample(frame_rows(&c->given, g->index));
    watch_picture(c->given.watch, g->index, sample);
    c->least_area = min_size(c->least_area, covered_area(sample));
    if (turn)
        g->of_donor = find_extension(c, c->donor, sample);
    c->donor = turn ? map_keep(extend(c->donor, sample, &g->of_donor, 0, border_of(c))) : sample;
    g->of_frame = find_extension(c, sample, c->donor);
}

/* Finds every extension. Returns whether some frame has a gap. */
static bool survey_gaps(struct coverage *c)
{
    const bool has_gap = fold_donor(c, survey_frame) && c->least_area < covered_area(c->donor);
    rows_discard(c->donor);
    c->donor = NULL;
    return has_gap;
}

static struct rows *extend_at_full_size(const struct coverage *c, struct rows *base,
                                        struct rows *donor, const struct extension *e)
{
    struct rows *rows = base ? extend(base, donor, e, tone_halvings(base), border_of(c)) : NULL;
    return image_has_white(c->fusion->plan) ? rows_map(point_kernels()->saturate, rows, 1) : rows;
}

static void add_to_donor(void *context, size_t turn)
{
    struct coverage *c = context;
    const struct gaps *g = &c->in_turn[turn];
    struct rows *rows = frame_rows(&c->given, g->index);
    if (turn)
        rows = extend_at_full_size(c, from_held(c->fusion, c->donor, 0), rows, &g->of_donor);
    /* A copy, since the fold frees what it holds, and the frame may be the caller's. */
    c->donor = to_held(c->fusion, rows_map(point_kernels()->scale, rows, 1), 0);
}

static struct rows *completed_rows(void *state, size_t index)
{
    const struct coverage *c = state;
    return rows_store(extend_at_full_size(c, frame_rows(&c->given, index),
                                          from_held(c->fusion, c->donor, 0),
                                          &c->by_index[index]->of_frame));
}

bool complete_frames(struct fusion *fusion)
{
    struct frame_stack *stack = &fusion->stack;
    pyr_job *job = stack->frames->job;
    if (!stack->traits.alpha || fusion->plain)
        return job_ok(job);
    const struct coverage start = {.fusion = fusion,
                                   .given = *stack,
                                   .in_turn = job_alloc(job, stack->count, sizeof(struct gaps)),
                                   .by_index = job_alloc(job, stack->count, sizeof(struct gaps *)),
                                   .shelf = shelf_new(job),
                                   .least_area = SIZE_MAX};
    struct coverage *c = job_copy(job, &start, sizeof start);
    if (!c)
        return false;
    order_frames(c, default_reference(stack->frames));
    if (survey_gaps(c) && fold_donor(c, add_to_donor)) {
        stack->get_rows = completed_rows;
        stack->state = c;
    }
    return job_ok(job);
}
