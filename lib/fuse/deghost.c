/*
 * Every frame is made to agree with a reference (ghosts.c). The next darker and the next brighter
 * frame take the main reference. Once deghosted, each is the reference of the frames beyond it. So
 * what moves comes from the main reference; or, where that is clipped, from one of those two.
 */
#include <math.h>

#include "align/survey.h"
#include "fuse/fusion.h"
#include "graph/scheduler.h"

enum role { MAIN, DARKER, BRIGHTER, ROLES }; /* of a reference */

struct deghosted_frame {
    enum role compared_with;
    struct ghosts ghosts;
};

struct deghosting {
    struct frame_stack given;
    enum pyr_border border;
    const struct tones *tones;
    struct deghosted_frame *frame;
    struct shelf *shelf;
    size_t reference[ROLES]; /* the main one's index stands for a neighbour that does not exist */
};

/* ROLES for a frame that is no reference. */
static enum role role_of(const struct deghosting *d, size_t index)
{
    enum role role = MAIN;
    while (role < ROLES && d->reference[role] != index)
        role++;
    return role;
}

static struct rows *deghosted(const struct deghosting *d, size_t index, struct rows *reference)
{
    return without_ghosts(&d->frame[index].ghosts, reference, frame_rows(&d->given, index),
                          d->border);
}

/* `made` starts as NULLs. It lets the frames of one run share the references' decoders. */
static struct rows *reference_rows(const struct deghosting *d, enum role role,
                                   struct rows *made[ROLES])
{
    if (!made[MAIN])
        made[MAIN] = frame_rows(&d->given, d->reference[MAIN]);
    if (!made[role])
        made[role] = deghosted(d, d->reference[role], made[MAIN]);
    return made[role];
}

static void deghosted_rows(const void *state, struct span indices, struct rows **rows)
{
    const struct deghosting *d = state;
    struct rows *made[ROLES] = {NULL};
    for (size_t i = indices.first; i < indices.end; i++) {
        const enum role role = role_of(d, i);
        *rows++ = role < ROLES
                      ? reference_rows(d, role, made)
                      : deghosted(d, i, reference_rows(d, d->frame[i].compared_with, made));
    }
}

/* How much brighter a frame is than the main reference. */
static double above_main(const struct deghosting *d, size_t index)
{
    return tones_brightness(&d->tones[index]) - tones_brightness(&d->tones[d->reference[MAIN]]);
}

static enum role side_of(const struct deghosting *d, size_t index)
{
    return above_main(d, index) < 0 ? DARKER : BRIGHTER;
}

static void choose_references(struct deghosting *d)
{
    const size_t count = d->given.count, first = d->reference[MAIN];
    for (size_t i = 0; i < count; i++) {
        size_t *nearest = &d->reference[side_of(d, i)];
        if (i != first &&
            (*nearest == first || fabs(above_main(d, i)) < fabs(above_main(d, *nearest))))
            *nearest = i;
    }
    for (size_t i = 0; i < count; i++)
        d->frame[i].compared_with = role_of(d, i) < ROLES ? MAIN : side_of(d, i);
}

/* `reference` is a thumbnail, which the first call computes and keeps. */
static void compare_frame(struct deghosting *d, size_t index, struct rows *reference)
{
    pyr_job *job = d->given.frames->job;
    struct scope *scope = scope_begin(job);
    struct rows *both[] = {reference, tone_thumbnail(frame_rows(&d->given, index))};
    if (graph_run_and_keep(job, both, COUNT(both))) {
        d->frame[index].ghosts = find_ghosts(reference, both[1], d->border, d->shelf);
    }
    scope_end(scope);
}

/* Finds the ghosts of every frame that has this reference. */
static void compare_frames(struct deghosting *d, enum role role)
{
    struct rows *thumbnail = NULL, *made[ROLES] = {NULL};
    for (size_t i = 0; i < d->given.count && frames_ok(d->given.frames); i++) {
        if (i == d->reference[MAIN] || d->frame[i].compared_with != role)
            continue;
        if (!thumbnail)
            thumbnail = tone_thumbnail(reference_rows(d, role, made));
        compare_frame(d, i, thumbnail);
    }
    rows_discard(thumbnail);
}

bool deghost_frames(struct fusion *fusion, const size_t *reference)
{
    struct frame_stack *stack = &fusion->stack;
    pyr_job *job = stack->frames->job;
    struct deghosting *d = job_alloc(job, 1, sizeof *d);
    struct deghosted_frame *frame = job_alloc(job, stack->count, sizeof *frame);
    struct tones *tones = job_alloc(job, stack->count, sizeof *tones);
    if (!d || !frame || !tones || !survey_frames(stack->frames, 0, tones))
        return false;
    const size_t first = reference ? *reference : best_reference(tones, stack->count);
    fusion->reference = first;
    *d = (struct deghosting){.given = *stack,
                             .border = fusion->plan->scheme.border,
                             .tones = tones,
                             .frame = frame,
                             .shelf = shelf_new(job),
                             .reference = {first, first, first}};
    choose_references(d);
    for (enum role role = MAIN; role < ROLES; role++)
        compare_frames(d, role);
    stack->get_rows = deghosted_rows;
    stack->state = d;
    return job_ok(job);
}
