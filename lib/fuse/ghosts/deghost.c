/*
 * The frames are put in order of exposure, and neighbours are compared to find where anything has
 * moved (mismatch.c). Each such place gets a reference frame (references.c). Two sweeps, toward the
 * brighter frames and toward the darker, then make each frame agree with its guide: its neighbour
 * on the side of the reference, which agrees already (mend.c).
 *
 * So a frame keeps all that it shows truly, and the rest comes from the nearest exposure that does.
 * Thumbnails and mended frames wait on a shelf.
 */
#include "fuse/fusion.h"
#include "fuse/ghosts/ghosts.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "ops/quantiles.h"

struct exposure {
    size_t index;           /* of the frame */
    struct rows *thumbnail; /* on the shelf */
    struct rows *mended;    /* likewise; or NULL */
    struct rows *moved;     /* likewise: the cells that differ from the next darker frame */
};

struct deghosting {
    pyr_job *job;
    const struct pyr_fuse *options;
    struct frame_stack given;
    enum pyr_border border;
    struct shelf *shelf;
    struct exposure *by_index, **in_order;
    float greatest; /* luma of any frame */
    float gain;     /* takes that to white, if the samples have fewer bits than their files */
    struct references references; /* as places in the order */
};

static struct layout layout_of(const struct deghosting *d, enum pyr_depth depth)
{
    return (struct layout){.type = depth, .channels = output_traits_channels(&d->given.traits)};
}

static struct rows *packed_thumbnail(const struct deghosting *d, struct rows *frame)
{
    const struct layout layout = layout_of(d, PYR_DEPTH_16);
    return rows_pack(tone_thumbnail(frame), &layout, false);
}

static struct rows *unpacked(const struct deghosting *d, struct rows *bytes, enum pyr_depth depth)
{
    const struct layout layout = layout_of(d, depth);
    return rows_unpack(bytes, &layout, false, NULL);
}

static struct rows *scaled(struct rows *rows, float gain)
{
    return gain == 1 ? rows : rows_map_colour(point_kernels()->scale, rows, gain);
}

static struct rows *thumbnail_at(const struct deghosting *d, size_t place)
{
    return scaled(unpacked(d, d->in_order[place]->thumbnail, PYR_DEPTH_16), d->gain);
}

static struct rows *rows_of(const struct deghosting *d, const struct exposure *e)
{
    return e->mended ? unpacked(d, e->mended, d->given.traits.model.depth)
                     : frame_rows(&d->given, e->index);
}

static void deghosted_rows(const void *state, struct span indices, struct rows **rows)
{
    const struct deghosting *d = state;
    for (size_t i = indices.first; i < indices.end; i++)
        *rows++ = rows_of(d, &d->by_index[i]);
}

/* The mean of the visible luma, from two kept channels: luma times alpha, and alpha. */
static double brightness_of(const struct rows *kept, float *greatest)
{
    double sum[2] = {0, 0};
    for (size_t y = 0; y < kept->height; y++) {
        const float *luma = kept_plane(kept, y, 0), *alpha = luma + kept->stride;
        for (size_t x = 0; x < kept->width; x++) {
            sum[0] += luma[x];
            sum[1] += alpha[x];
            *greatest = larger(luma[x], *greatest);
        }
    }
    return sum[1] > 0 ? sum[0] / sum[1] : 0;
}

static void survey(struct deghosting *d, struct span indices, struct keyed *order)
{
    enum { BRIGHTNESS_HALVINGS = 2 };
    const size_t count = indices.end - indices.first;
    struct scope *scope = scope_begin(d->job);
    struct rows *targets[2 * MOST_FRAMES_A_STEP];
    for (size_t i = 0; i < count; i++) {
        targets[i] = rows_store(packed_thumbnail(d, frame_rows(&d->given, indices.first + i)));
        struct rows *grey = rows_with_channels(unpacked(d, targets[i], PYR_DEPTH_16), 2);
        targets[count + i] = map_reduce(rows_premultiply(grey), BRIGHTNESS_HALVINGS, PYR_MIRROR);
    }
    for (size_t i = graph_run_and_keep(d->job, targets, 2 * count) ? count : 0; i--;) {
        const size_t index = indices.first + i;
        d->by_index[index] =
            (struct exposure){.index = index, .thumbnail = shelf_put_rows(d->shelf, targets[i])};
        order[index] = (struct keyed){index, brightness_of(targets[count + i], &d->greatest)};
    }
    scope_end(scope);
}

static bool order_exposures(struct deghosting *d)
{
    const size_t count = d->given.count;
    struct keyed *order = job_alloc(d->job, count, sizeof *order);
    for (size_t i = 0; i < count && job_ok(d->job); i += MOST_FRAMES_A_STEP)
        survey(d, (struct span){i, min_size(i + MOST_FRAMES_A_STEP, count)}, order);
    if (!job_ok(d->job))
        return false;
    /* A power of 2 is undone exactly. */
    d->gain = 1;
    while (d->given.traits.model.depth == PYR_DEPTH_16 && d->greatest < FEWER_BITS_LEVEL &&
           d->gain < UINT8_MAX && 2 * d->gain * d->greatest <= 1)
        d->gain *= 2;
    sort_by_key(order, count);
    for (size_t place = 0; place < count; place++)
        d->in_order[place] = &d->by_index[order[place].index];
    return true;
}

/* Adds what has moved between a place and the one before it to `moved`. Returns if it is plain. */
static bool compare_neighbours(const struct deghosting *d, size_t place,
                               const struct small_picture *moved)
{
    struct scope *scope = scope_begin(d->job);
    const struct comparison c =
        compare_exposures(thumbnail_at(d, place - 1), thumbnail_at(d, place), true, d->border);
    d->in_order[place]->moved = shelf_put_rows(d->shelf, c.moved);
    for (size_t y = 0; c.moved && y < moved->height; y++) {
        const float *own = rows_kept_row(c.moved, y);
        float *all = moved->samples + y * moved->width;
        for (size_t x = 0; x < moved->width; x++)
            all[x] = larger(own[x], all[x]);
    }
    scope_end(scope);
    return c.is_plain && !(c.is_unlike && d->options->no_align);
}

static struct references find_references(const struct deghosting *d,
                                         const struct small_picture *moved, size_t chosen)
{
    const size_t count = d->given.count;
    struct candidate *candidates = job_alloc(d->job, count, sizeof *candidates);
    for (size_t place = 0; candidates && place < count; place++) {
        if (d->options->has_reference && d->in_order[place]->index == chosen)
            return (struct references){.main = place};
        candidates[place] = (struct candidate){thumbnail_at(d, place), d->in_order[place]->moved};
    }
    return job_ok(d->job) ? choose_references(moved, candidates, count) : (struct references){0};
}

/* The cells that have moved, and whose reference lies at the guide or beyond it; or NULL. */
static struct rows *cells_to_mend(const struct deghosting *d, struct rows *moved, size_t guide,
                                  size_t place)
{
    const struct small_picture *map = &d->references.map;
    if (!moved || !map->row)
        return moved;
    const float sign = guide < place ? -1 : 1;
    struct rows *side = rows_scale(small_picture_rows(d->job, map), sign);
    moved = map_keep(rows_multiply(moved, rows_above(side, sign * (float)place + 0.5F)));
    struct histogram histogram;
    return histogram_measure(&histogram, moved) && histogram.largest > 0 ? moved : NULL;
}

static void mend_frame(const struct deghosting *d, size_t guide, size_t place)
{
    struct exposure *own = d->in_order[place];
    const bool is_beyond_main =
        guide < place ? place > d->references.main : place < d->references.main;
    if (!(d->references.map.row || is_beyond_main) ||
        !(d->in_order[max_size(guide, place)]->moved || d->in_order[guide]->mended))
        return;
    struct scope *scope = scope_begin(d->job);
    const struct comparison c =
        compare_exposures(thumbnail_at(d, guide), thumbnail_at(d, place), guide < place, d->border);
    struct rows *cells = cells_to_mend(d, c.moved, guide, place);
    if (cells) {
        const struct layout layout = layout_of(d, d->given.traits.model.depth);
        struct rows *rows = mended(&c, cells, scaled(rows_of(d, d->in_order[guide]), d->gain),
                                   scaled(rows_of(d, own), d->gain));
        rows = rows_store(rows_pack(scaled(rows, 1 / d->gain), &layout, false));
        struct rows *const both[] = {rows, packed_thumbnail(d, unpacked(d, rows, layout.type))};
        if (graph_run_and_keep(d->job, both, COUNT(both))) {
            frames_forget(d->given.frames, own->index);
            own->mended = shelf_put_rows(d->shelf, both[0]);
            own->thumbnail = shelf_put_rows(d->shelf, both[1]);
        }
    }
    scope_end(scope);
}

bool deghost_frames(struct fusion *fusion, size_t *reference)
{
    struct frame_stack *stack = &fusion->stack;
    pyr_job *job = stack->frames->job;
    const size_t count = stack->count;
    const struct deghosting start = {.job = job,
                                     .options = fusion->options,
                                     .given = *stack,
                                     .border = fusion->plan->scheme.border,
                                     .shelf = shelf_new(job, frames_room(stack->frames)),
                                     .by_index = job_alloc(job, count, sizeof(struct exposure)),
                                     .in_order = job_alloc(job, count, sizeof(struct exposure *))};
    struct deghosting *d = job_copy(job, &start, sizeof start);
    if (!d || !order_exposures(d))
        return false;
    const struct small_picture moved =
        small_picture_new(job, cells_of(size_of(d->by_index->thumbnail)), 1);
    bool is_plain = false, differ = false;
    for (size_t place = 1; place < count && job_ok(job); place++) {
        is_plain |= compare_neighbours(d, place, &moved);
        differ |= d->in_order[place]->moved != NULL;
    }
    if (!job_ok(job) || !(fusion->options->deghost ? differ : is_plain))
        return false;
    d->references = find_references(d, &moved, *reference);
    for (size_t place = 1; place < count && job_ok(job); place++)
        mend_frame(d, place - 1, place);
    for (size_t place = count - 1; place-- && job_ok(job);)
        mend_frame(d, place + 1, place);
    *reference = d->in_order[d->references.main]->index;
    stack->get_rows = deghosted_rows;
    stack->state = d;
    return job_ok(job);
}
