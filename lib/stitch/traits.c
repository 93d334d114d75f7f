/*
 * The panorama gets the colour space and metadata of the photograph that was taken first. Without a
 * time to go by, the colour tags decide, and then the order of the views, which follows their
 * content. So the order of the files never does.
 */
#include <stdlib.h>
#include <string.h>

#include "meta/exif.h"
#include "stitch/scene.h"

struct dated_picture {
    const pyr_image *picture;
    double time; /* infinite if unknown */
    size_t view;
};

static int longer_first(struct blob a, struct blob b)
{
    if (a.size != b.size)
        return a.size > b.size ? -1 : 1;
    return a.size ? memcmp(a.data, b.data, a.size) : 0;
}

static int by_precedence(const void *left, const void *right)
{
    const struct dated_picture *a = left, *b = right;
    const struct colour_space *p = &a->picture->metadata.colour, *q = &b->picture->metadata.colour;
    const int orders[] = {compare_numbers(a->time, b->time),
                          longer_first(p->icc, q->icc),
                          longer_first(p->png_chunks, q->png_chunks),
                          q->adobe_rgb - p->adobe_rgb,
                          q->linear - p->linear,
                          compare_numbers((double)a->view, (double)b->view)};
    return first_order(orders, COUNT(orders));
}

bool scene_traits(const struct scene *scene, struct output_traits *traits)
{
    struct dated_picture *list = job_alloc(scene->job, scene->count, sizeof *list);
    if (!list)
        return false;
    for (size_t i = 0; i < scene->count; i++) {
        const pyr_image *picture = pyr_frame(scene->frames, scene->views[i].frame);
        if (!picture)
            return false;
        const double time = camera_settings(&picture->metadata).time;
        list[i] = (struct dated_picture){picture, time != 0 ? time : (double)INFINITY, i};
    }
    qsort(list, scene->count, sizeof *list, by_precedence);
    *traits = (struct output_traits){.positions_may_differ = true}; /* content places views */
    for (size_t i = 0; i < scene->count; i++)
        if (!output_traits_add_any_size(traits, list[i].picture))
            return false;
    return job_ok(scene->job);
}

const pyr_image *conform_reduced(const struct output_traits *traits, const pyr_image *picture,
                                 size_t divisor)
{
    struct rows *rows = picture_reduced(picture, divisor, REDUCE_EXACTLY).rows;
    const pyr_image *reduced = rows ? picture_like(picture, rows) : NULL;
    return reduced ? output_traits_conform(traits, reduced) : NULL;
}
