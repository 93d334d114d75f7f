/*
 * Every frame is made to agree with a guide (ghosts.c). The next darker and the next brighter frame
 * follow the reference. Those beyond them follow that neighbour, once it is mended. So what moves
 * comes from the reference; or, where that is clipped, from the one neighbour that shows more.
 */
#include "fuse/deghost.h"

#include <math.h>

#include "align/survey.h"
#include "fuse/ghosts.h"
#include "graph/scheduler.h"

enum side { REFERENCE, DARKER, BRIGHTER, SIDES };

struct follower {
    size_t guide;
    struct ghosts ghosts;
};

struct deghosting {
    struct frame_stack given;
    enum pyr_border border;
    const struct tones *tones;
    struct follower *frame;
    struct shelf *shelf;
    /* The three guides, and their rows for the coming run, which all of its frames share. */
    size_t guide[SIDES];
    struct rows *rows[SIDES];
    size_t run;
};

static struct rows *reference_rows(struct deghosting *d)
{
    const size_t run = d->given.frames->job->runs_done + 1;
    if (d->run != run) {
        d->run = run;
        d->rows[REFERENCE] = frame_rows(&d->given, d->guide[REFERENCE]);
        d->rows[DARKER] = d->rows[BRIGHTER] = NULL;
    }
    return d->rows[REFERENCE];
}

static struct rows *mended(const struct deghosting *d, size_t index, struct rows *guide)
{
    return without_ghosts(&d->frame[index].ghosts, guide, frame_rows(&d->given, index), d->border);
}

static enum side side_led_by(const struct deghosting *d, size_t index)
{
    enum side side = REFERENCE;
    while (side < SIDES && d->guide[side] != index)
        side++;
    return side;
}

static struct rows *guide_rows(struct deghosting *d, enum side side)
{
    struct rows *reference = reference_rows(d);
    if (!d->rows[side])
        d->rows[side] = mended(d, d->guide[side], reference);
    return d->rows[side];
}

static struct rows *deghosted_rows(void *state, size_t index)
{
    struct deghosting *d = state;
    const enum side side = side_led_by(d, index);
    return side < SIDES ? guide_rows(d, side)
                        : mended(d, index, guide_rows(d, side_led_by(d, d->frame[index].guide)));
}

/* How much brighter a frame is than the reference. */
static double above_reference(const struct deghosting *d, size_t index)
{
    return tones_brightness(&d->tones[index]) - tones_brightness(&d->tones[d->guide[REFERENCE]]);
}

static enum side side_of(const struct deghosting *d, size_t index)
{
    return above_reference(d, index) < 0 ? DARKER : BRIGHTER;
}

static void choose_guides(struct deghosting *d)
{
    const size_t count = d->given.count, reference = d->guide[REFERENCE];

    for (size_t i = 0; i < count; i++) {
        size_t *nearest = &d->guide[side_of(d, i)];
        if (i != reference && (*nearest == reference ||
                               fabs(above_reference(d, i)) < fabs(above_reference(d, *nearest))))
            *nearest = i;
    }
    for (size_t i = 0; i < count; i++)
        d->frame[i].guide = side_led_by(d, i) < SIDES ? reference : d->guide[side_of(d, i)];
}

static void compare_follower(struct deghosting *d, size_t index, struct rows *guide)
{
    pyr_job *job = d->given.frames->job;
    struct scope *scope = scope_begin(job);
    struct rows *sample[] = {guide, tone_sample(frame_rows(&d->given, index))};
    if (graph_run_and_keep(job, sample, COUNT(sample))) {
        watch_picture(d->given.watch, d->frame[index].guide, guide);
        watch_picture(d->given.watch, index, sample[1]);
        d->frame[index].ghosts = find_ghosts(guide, sample[1], d->border, d->shelf);
    }
    scope_end(scope);
}

/* Finds the ghosts of every frame that follows the guide of one side. */
static void compare_followers(struct deghosting *d, enum side side)
{
    struct rows *guide = NULL;
    for (size_t i = 0; i < d->given.count && frames_ok(d->given.frames); i++) {
        if (i == d->guide[REFERENCE] || d->frame[i].guide != d->guide[side])
            continue;
        if (!guide)
            guide = tone_sample(guide_rows(d, side));
        compare_follower(d, i, guide);
    }
    rows_discard(guide);
}

bool frame_stack_deghost(struct frame_stack *stack, const size_t *chosen, enum pyr_border border)
{
    pyr_job *job = stack->frames->job;
    struct deghosting *d = job_alloc(job, 1, sizeof *d);
    struct follower *frame = job_alloc(job, stack->count, sizeof *frame);
    struct tones *tones = job_alloc(job, stack->count, sizeof *tones);
    if (!d || !frame || !tones || !survey_frames(stack->frames, 0, tones))
        return false;
    const size_t reference = chosen ? *chosen : best_reference(tones, stack->count);
    *d = (struct deghosting){*stack, border,         tones,
                             frame,  shelf_new(job), .guide = {reference, reference, reference}};
    choose_guides(d);
    for (enum side side = REFERENCE; side < SIDES; side++)
        if (side == REFERENCE || d->guide[side] != reference)
            compare_followers(d, side);
    stack->get_rows = deghosted_rows;
    stack->state = d;
    return job_ok(job);
}
