/*
 * The panorama gets the colour space and metadata of the photograph that was taken first. Without a
 * time to go by, the colour tags decide, and then the order of the views, which follows their
 * content. So the order of the files never does.
 */
#include <stdlib.h>
#include <zlib.h>

#include "meta/exif.h"
#include "stitch/scene.h"

struct dated_picture {
    struct colour_tags_key {
        size_t icc_size, chunks_size;
        uint32_t icc, chunks;
        bool adobe_rgb, linear;
    } colour;
    double time; /* infinite if unknown */
    size_t view;
};

static int by_precedence(const void *left, const void *right)
{
    const struct dated_picture *a = left, *b = right;
    const struct colour_tags_key *p = &a->colour, *q = &b->colour;
    const int orders[] = {compare_numbers(a->time, b->time),
                          compare_numbers((double)q->icc_size, (double)p->icc_size),
                          compare_numbers(p->icc, q->icc),
                          compare_numbers((double)q->chunks_size, (double)p->chunks_size),
                          compare_numbers(p->chunks, q->chunks),
                          q->adobe_rgb - p->adobe_rgb,
                          q->linear - p->linear,
                          compare_numbers((double)a->view, (double)b->view)};
    return first_order(orders, COUNT(orders));
}

uint32_t digest_of(const void *data, size_t size)
{
    return (uint32_t)crc32_z(0, data, size);
}

static struct dated_picture dated_picture_of(const pyr_image *picture, size_t view)
{
    const struct colour_space *space = &picture->metadata.colour;
    const double time = camera_settings(&picture->metadata).time;
    return (struct dated_picture){{space->icc.size, space->png_chunks.size,
                                   digest_of(space->icc.data, space->icc.size),
                                   digest_of(space->png_chunks.data, space->png_chunks.size),
                                   space->adobe_rgb, space->linear},
                                  time != 0 ? time : (double)INFINITY,
                                  view};
}

bool scene_traits(const struct scene *scene, struct output_traits *traits)
{
    struct dated_picture *list = job_alloc(scene->job, scene->count, sizeof *list);
    for (size_t i = 0; i < scene->count && job_ok(scene->job); i++) {
        struct scope *scope = scope_begin(scene->job);
        const pyr_image *picture = pyr_frame(scene->frames, scene->views[i].frame);
        if (picture)
            list[i] = dated_picture_of(picture, i);
        scope_end(scope);
    }
    if (!job_ok(scene->job))
        return false;
    qsort(list, scene->count, sizeof *list, by_precedence);
    *traits = (struct output_traits){.positions_may_differ = true}; /* content places views */
    for (size_t i = 0; i < scene->count; i++)
        frame_add_traits(scene->frames, scene->views[list[i].view].frame, traits);
    return job_ok(scene->job);
}

const pyr_image *conform_reduced(const struct output_traits *traits, const pyr_image *picture,
                                 size_t divisor)
{
    struct rows *rows = picture_reduced(picture, divisor, REDUCE_EXACTLY).rows;
    const pyr_image *reduced = rows ? picture_like(picture, rows) : NULL;
    return reduced ? output_traits_conform(traits, reduced) : NULL;
}
