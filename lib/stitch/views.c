/*
 * Reads each photograph once, at no more than about a megapixel, for its features and thumbnail.
 * The views are then sorted by their content, so that neither the order nor the names of the files
 * affect any later stage. Copies of one picture end up side by side, and all but one are dropped.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "kernel/maths.h"
#include "meta/exif.h"
#include "stitch/match/match.h"

#define UNLIT 0.07F /* a sample outside a lens's image circle is darker, even with flare */

enum { MOST_REDUCED_PIXELS = 1100000, MOST_THUMBNAIL_PIXELS = 16000 };
enum { LARGEST_BATCH = 4 }; /* views that are decoded at once, since each takes one thread */

struct view view_of(struct scope *owner, const pyr_image *picture, size_t frame)
{
    char number[32];
    (void)snprintf(number, sizeof number, "picture %zu", frame);
    const char *name = picture->name ? picture->name : number;
    char *copy = scope_alloc(owner, strlen(name) + 1, 1);
    const struct camera_settings settings = camera_settings(&picture->metadata);
    const struct size size = source_size(picture);
    const size_t divisor = divisor_for(size, MOST_REDUCED_PIXELS, 0);
    const size_t further =
        divisor_for((struct size){ceil_div(size.width, divisor), ceil_div(size.height, divisor)},
                    MOST_THUMBNAIL_PIXELS, 0);
    return (struct view){.frame = frame,
                         .name = copy ? memcpy(copy, name, strlen(name) + 1) : "",
                         .width = size.width,
                         .height = size.height,
                         .orientation = picture->metadata.stored_orientation,
                         .stated_focal = camera_focal_pixels(&settings, size.width, size.height),
                         .millimetres = settings.focal_length,
                         .unit = (double)divisor,
                         .thumbnail.sampling = block_sampling((double)(divisor * further)),
                         .gain = {1, 1, 1}};
}

const pyr_image *view_picture(const struct scene *scene, const struct view *view)
{
    return view->fused ? view->fused : pyr_frame(scene->frames, view->frame);
}

static struct rows *thumbnail_rows(const struct view *view, struct rows *reduced)
{
    const size_t divisor = (size_t)(view->thumbnail.sampling.step / view->unit);
    return rows_store(
        rows_with_channels(rows_in_blocks(rows_store(reduced), divisor), THUMBNAIL_CHANNELS));
}

void view_begin(struct view *view, const pyr_image *picture, const struct output_traits *traits,
                struct rows *rows[VIEW_ROWS])
{
    const pyr_image *small = conform_reduced(traits, picture, (size_t)view->unit);
    rows[VIEW_THUMBNAIL] = small ? thumbnail_rows(view, small->level[0]) : NULL;
    rows[VIEW_LUMA] = rows_store(scale_space_luma(small));
}

static double lit_radius(const struct view *view)
{
    const struct small_picture *t = &view->thumbnail;
    const struct point centre = centre_of(view->width, view->height);
    double square = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t x = 0; x < t->width; x++)
            if (small_row(t, y, 1)[x] > UNLIT)
                square = fmax(
                    square,
                    squared_distance(
                        centre, to_full_size(t->sampling, (struct point){(double)x, (double)y})));
    const double radius = sqrt(square), corner = sqrt(squared_distance(centre, (struct point){0}));
    const double half_side = (double)min_size(view->width, view->height) / 2;
    return radius < corner - 3 * t->sampling.step && radius > 0.6 * half_side ? radius : 0;
}

/* The mean of the roots, squared, so that a few lights do not decide it. */
static float brightness_of(const struct small_picture *t)
{
    double sum = 0;
    for (size_t y = 0; y < t->height; y++)
        for (size_t c = 0; c < 3; c++)
            for (size_t x = 0; x < t->width; x++)
                sum += sqrtf(clamp(small_row(t, y, c)[x], 0, BRIGHTEST_LIGHT));
    const double mean = sum / (3 * (double)max_size(small_area(t), 1));
    return (float)(mean * mean);
}

void view_finish(struct scope *owner, struct view *view, enum pyr_depth depth,
                 struct rows *rows[VIEW_ROWS])
{
    if (rows[VIEW_LUMA] && rows[VIEW_THUMBNAIL] && job_ok(rows[VIEW_LUMA]->job)) {
        view->thumbnail =
            small_picture_in_buffer(owner, rows[VIEW_THUMBNAIL], view->thumbnail.sampling);
        view->lit_radius = lit_radius(view);
        view_find_features(owner, view, rows[VIEW_LUMA], depth);
        view_keep_detail(owner, view, rows[VIEW_LUMA], depth);
        view->brightness = brightness_of(&view->thumbnail);
        view->digest[0] =
            digest_of(view->thumbnail.samples,
                      small_area(&view->thumbnail) * THUMBNAIL_CHANNELS * sizeof(float));
        view->digest[1] = digest_of(view->detail.samples, view->detail.width * view->detail.height);
    }
    for (size_t i = 0; i < VIEW_ROWS; i++)
        rows_discard(rows[i]);
    buffer_page_out_all(owner->job);
}

static void read_batch(const struct scene *scene, const struct output_traits *traits, size_t first,
                       size_t count)
{
    struct scope *owner = scene->job->scope, *scope = scope_begin(scene->job);
    struct rows *rows[LARGEST_BATCH * VIEW_ROWS] = {NULL};
    enum pyr_depth depths[LARGEST_BATCH] = {0};
    for (size_t i = 0; i < count; i++) {
        const pyr_image *picture = pyr_frame(scene->frames, first + i);
        if (!picture)
            break;
        depths[i] = picture->depth;
        scene->views[first + i] = view_of(owner, picture, first + i);
        view_begin(&scene->views[first + i], picture, traits, rows + i * VIEW_ROWS);
    }
    graph_run_and_keep(scene->job, rows, count * VIEW_ROWS);
    for (size_t i = 0; i < count; i++)
        view_finish(owner, &scene->views[first + i], depths[i], rows + i * VIEW_ROWS);
    scope_end(scope);
}

static int compare_content(const struct view *a, const struct view *b)
{
    const int orders[] = {compare_numbers((double)b->width, (double)a->width),
                          compare_numbers((double)b->height, (double)a->height),
                          compare_numbers((double)b->keypoints.count, (double)a->keypoints.count),
                          compare_numbers(a->brightness, b->brightness),
                          compare_numbers(a->digest[0], b->digest[0]),
                          compare_numbers(a->digest[1], b->digest[1])};
    return first_order(orders, COUNT(orders));
}

static int by_content(const void *left, const void *right)
{
    const struct view *a = left, *b = right;
    const int order = compare_content(a, b);
    return order ? order : compare_numbers((double)a->frame, (double)b->frame);
}

void scene_sort_views(struct scene *scene)
{
    qsort(scene->views, scene->count, sizeof *scene->views, by_content);
}

void leave_out(const struct scene *scene, const struct view *view, const char *reason)
{
    scene->options.outcomes[view->frame].reason = reason;
    job_warn(scene->job, view->name, "left out: %s", reason);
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
        scene->options.outcomes[views[i].frame].reason = "it is the same picture as another";
        job_warn(scene->job, views[i].name, "left out: it is the same picture as %s",
                 views[kept - 1].name);
    }
    scene->count = kept;
    return true;
}

bool view_renew_thumbnail(const struct scene *scene, struct view *view,
                          const struct output_traits *traits)
{
    struct scope *owner = scene->job->scope, *scope = scope_begin(scene->job);
    const pyr_image *small = conform_reduced(traits, view_picture(scene, view), (size_t)view->unit);
    struct rows *rows = small ? map_keep(thumbnail_rows(view, small->level[0])) : NULL;
    view->thumbnail = small_picture_in_buffer(owner, rows, view->thumbnail.sampling);
    view->brightness = brightness_of(&view->thumbnail);
    rows_discard(rows);
    scope_end(scope);
    buffer_page_out_all(scene->job);
    return job_ok(scene->job);
}

static void adopt_traits(struct scene *scene, const struct output_traits *traits)
{
    scene->space = traits->model.metadata.colour;
    scene->response.has_white = image_has_white(&traits->model);
}

bool scene_conform_thumbnails(struct scene *scene, const struct output_traits *traits)
{
    const struct colour_space before = scene->space;
    adopt_traits(scene, traits);
    const bool renew = scene->options.columns ? traits->alpha && scene->options.crop
                                              : before.linear != scene->space.linear ||
                                                    !colour_space_same_tags(&before, &scene->space);
    for (size_t i = 0; renew && i < scene->count; i++)
        if (!scene->views[i].fused)
            view_renew_thumbnail(scene, &scene->views[i], traits);
    return job_ok(scene->job);
}

bool check_two_views(const struct scene *scene)
{
    return scene->count > 1 || job_fail(scene->job, scene->views->name,
                                        "is only one picture; a panorama needs at least two");
}

bool scene_read_views(struct scene *scene)
{
    pyr_job *job = scene->job;
    struct output_traits traits;
    if (!scene_traits(scene, &traits))
        return false;
    adopt_traits(scene, &traits);
    const size_t batch = min_size(job->settings.threads, LARGEST_BATCH);
    for (size_t first = 0; first < scene->count && job_ok(job); first += batch) {
        const size_t left = scene->count - first;
        graph_expect_runs(job, 2 * left + ceil_div(left, batch));
        read_batch(scene, &traits, first, min_size(batch, left));
    }
    if (!job_ok(job) || !check_two_views(scene))
        return false;
    scene_sort_views(scene);
    return drop_copies(scene);
}
