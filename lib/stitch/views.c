/*
 * Reads each photograph once, at no more than about a megapixel, for its features and thumbnail.
 * The views are then sorted by their content, so that neither the order nor the names of the files
 * affect any later stage. Copies of one picture end up side by side, and all but one are dropped.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "meta/exif.h"
#include "stitch/scene.h"

enum { MOST_REDUCED_PIXELS = 1100000, MOST_THUMBNAIL_PIXELS = 16000 };
enum { LARGEST_BATCH = 4 }; /* views that are decoded at once, since each takes one thread */

static const char *name_of(const pyr_image *picture, size_t frame)
{
    char name[32];
    (void)snprintf(name, sizeof name, "picture %zu", frame);
    return picture->name ? picture->name : job_copy(picture->job, name, strlen(name) + 1);
}

static struct rows *thumbnail_rows(struct rows *reduced, size_t divisor)
{
    return rows_store(rows_with_channels(rows_in_blocks(reduced, divisor), THUMBNAIL_CHANNELS));
}

/* Describes a view, and the two sets of rows that are wanted of it: its luma and its thumbnail. */
static void begin_view(const struct scene *scene, const struct output_traits *traits, size_t frame,
                       struct rows *rows[2])
{
    const pyr_image *picture = pyr_frame(scene->frames, frame);
    if (!picture)
        return;
    const size_t divisor = divisor_for(source_size(picture), MOST_REDUCED_PIXELS, 0);
    const pyr_image *small = conform_reduced(traits, picture, divisor);
    if (!small)
        return;
    struct rows *reduced = rows_store(small->level[0]);
    const size_t further = divisor_for(size_of(reduced), MOST_THUMBNAIL_PIXELS, 0);
    rows[0] = rows_store(scale_space_luma(small));
    rows[1] = thumbnail_rows(reduced, further);
    const struct camera_settings settings = camera_settings(&picture->metadata);
    scene->views[frame] = (struct view){
        .frame = frame,
        .name = name_of(picture, frame),
        .width = picture->width,
        .height = picture->height,
        .orientation = picture->metadata.stored_orientation,
        .stated_focal = camera_focal_pixels(&settings, picture->width, picture->height),
        .millimetres = settings.focal_length,
        .unit = (double)divisor,
        .thumbnail.sampling = block_sampling((double)(divisor * further)),
        .gain = {1, 1, 1}};
}

static void read_batch(const struct scene *scene, const struct output_traits *traits, size_t first,
                       size_t count)
{
    struct rows *rows[2 * LARGEST_BATCH] = {NULL};
    for (size_t i = 0; i < count; i++)
        begin_view(scene, traits, first + i, &rows[2 * i]);
    graph_run_and_keep(scene->job, rows, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const pyr_image *picture = pyr_frame(scene->frames, first + i);
        struct view *view = &scene->views[first + i];
        if (picture && rows[2 * i] && rows[2 * i + 1]) {
            view->thumbnail = small_picture_copy(rows[2 * i + 1], view->thumbnail.sampling);
            view_find_features(view, rows[2 * i], picture->depth);
        }
        rows_discard(rows[2 * i]);
        rows_discard(rows[2 * i + 1]);
    }
}

static int compare_content(const struct view *a, const struct view *b)
{
    const int sizes[] = {compare_numbers((double)b->width, (double)a->width),
                         compare_numbers((double)b->height, (double)a->height),
                         compare_numbers((double)b->keypoints.count, (double)a->keypoints.count)};
    int order = first_order(sizes, COUNT(sizes));
    for (size_t y = 0; !order && y < a->thumbnail.height; y++)
        for (size_t x = 0; !order && x < a->thumbnail.width; x++)
            for (size_t c = 0; !order && c < THUMBNAIL_CHANNELS; c++)
                order = compare_numbers((double)small_row(&a->thumbnail, y, c)[x],
                                        (double)small_row(&b->thumbnail, y, c)[x]);
    return order;
}

static int by_content(const void *left, const void *right)
{
    const struct view *a = left, *b = right;
    const int order = compare_content(a, b);
    return order ? order : compare_numbers((double)a->frame, (double)b->frame);
}

static bool drop_copies(struct scene *scene)
{
    struct view *views = scene->views;
    if (!compare_content(&views[0], &views[scene->count - 1]))
        return job_fail(scene->job, views[1].name,
                        "is the same picture as %s; a panorama needs at least two that differ",
                        views[0].name);
    size_t kept = 1;
    for (size_t i = 1; i < scene->count; i++) {
        if (compare_content(&views[kept - 1], &views[i])) {
            views[kept++] = views[i];
            continue;
        }
        scene->outcomes[views[i].frame].reason = "it is the same picture as another";
        job_warn(scene->job, views[i].name, "left out: it is the same picture as %s",
                 views[kept - 1].name);
    }
    scene->count = kept;
    return true;
}

static void adopt_traits(struct scene *scene, const struct output_traits *traits)
{
    scene->space = traits->model.metadata.colour;
    scene->highlights = image_has_white(&traits->model) ? HIGHLIGHTS_CLIPPED : HIGHLIGHTS_OPEN;
}

bool scene_conform_thumbnails(struct scene *scene, const struct output_traits *traits)
{
    const struct colour_space before = scene->space;
    adopt_traits(scene, traits);
    if (before.linear == scene->space.linear && colour_space_same_tags(&before, &scene->space))
        return true;
    for (struct view *view = scene->views; view < scene->views + scene->count; view++) {
        const pyr_image *small =
            conform_reduced(traits, pyr_frame(scene->frames, view->frame), (size_t)view->unit);
        if (!small)
            return false;
        struct rows *rows = thumbnail_rows(rows_store(small->level[0]),
                                           (size_t)(view->thumbnail.sampling.step / view->unit));
        view->thumbnail = small_picture_copy(map_keep(rows), view->thumbnail.sampling);
        rows_discard(rows);
    }
    return job_ok(scene->job);
}

bool scene_read_views(struct scene *scene)
{
    pyr_job *job = scene->job;
    scene->count = pyr_frame_count(scene->frames);
    scene->views = job_alloc(job, scene->count, sizeof *scene->views);
    if (!scene->views)
        return false;
    if (scene->count < 2)
        return job_fail(job, pyr_frame(scene->frames, 0)->name,
                        "is only one picture; a panorama needs at least two");
    for (size_t i = 0; i < scene->count; i++)
        scene->views[i].frame = i;
    struct output_traits traits;
    if (!scene_traits(scene, &traits))
        return false;
    adopt_traits(scene, &traits);
    const size_t batch = min_size(job->settings.threads, LARGEST_BATCH);
    for (size_t first = 0; first < scene->count && job_ok(job); first += batch) {
        const size_t left = scene->count - first;
        graph_expect_runs(job, left + ceil_div(left, batch));
        read_batch(scene, &traits, first, min_size(batch, left));
    }
    if (!job_ok(job))
        return false;
    qsort(scene->views, scene->count, sizeof *scene->views, by_content);
    return drop_copies(scene);
}
