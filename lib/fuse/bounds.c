/*
 * In scene light a band that holds the sun is far larger than the sky. Frames never weigh the same
 * in every band, so their sum rings, and goes below zero. But no frame shows such a ring, so each
 * sample is kept between the least and the greatest that any frame has there.
 */
#include "fuse/fusion.h"

enum { LEAST, GREATEST };

struct bounding {
    const struct fusion *fusion;
    struct rows **bound;
};

static void add_frame(void *context, struct span indices, struct rows *const *frame)
{
    const struct bounding *b = context;
    struct rows *least = rows_colour(in_plan_light(b->fusion, *frame)), *greatest = least;
    struct rows *hidden = rows_complement(rows_above(rows_alpha(*frame), 0));
    least = rows_add(least, rows_scale(hidden, BRIGHTEST_LIGHT));
    greatest = rows_add(greatest, rows_scale(hidden, -BRIGHTEST_LIGHT));
    b->bound[LEAST] = indices.first ? rows_min(b->bound[LEAST], least) : least;
    b->bound[GREATEST] = indices.first ? rows_max(b->bound[GREATEST], greatest) : greatest;
}

bool find_bounds_in_any_light(struct fusion *f)
{
    struct bounding b = {f, f->bound};
    return frames_fold(&f->stack, 0,
                       &(struct frame_fold){f->bound, COUNT(f->bound), 1, add_frame, &b});
}

bool find_bounds(struct fusion *f)
{
    return image_light(f->plan) != LIGHT_SCENE || find_bounds_in_any_light(f);
}

struct rows *within_bounds(const struct fusion *f, struct rows *rows)
{
    if (!rows || !f->bound[LEAST])
        return rows;
    struct rows *colour =
        rows_max(rows_min(rows_colour(rows), f->bound[GREATEST]), f->bound[LEAST]);
    if (!has_alpha(rows->channels))
        return colour;
    struct rows *alpha = rows_alpha(rows);
    return rows_join_channels(rows_multiply(colour, rows_above(alpha, 0)), alpha);
}
