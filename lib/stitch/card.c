/*
 * Sorts files into panoramas, by the same pairs as a single panorama has. Each file is read in a
 * job of its own, whose failure stops no other.
 */
#include <sys/stat.h>

#include "graph/scheduler.h"
#include "stitch/scene.h"

/* Of the longer side. Views that move less are a burst or a bracket. */
#define LEAST_SWEEP 0.1
#define LEAST_FLAT_SWEEP 0.01

/* False for a file that must be a task of its own. */
static bool read_file(const struct scene *scene, const char *path, size_t number, struct view *view)
{
    struct stat status;
    if (stat(path, &status) || !S_ISREG(status.st_mode))
        return false;
    const struct pyr_settings *settings = &scene->job->settings;
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = settings->threads,
                                                    .memory = settings->memory / 2 + 1,
                                                    .max_pixels = settings->max_pixels,
                                                    .light = settings->light});
    const pyr_frames *frames = pyr_read_frames(job, &path, 1);
    const pyr_image *picture = pyr_frame_count(frames) == 1 ? pyr_frame(frames, 0) : NULL;
    struct output_traits traits = {0};
    if (picture && output_traits_add(&traits, picture)) {
        struct rows *rows[VIEW_ROWS];
        *view = view_of(scene->job->scope, picture, number);
        view_begin(view, picture, &traits, rows);
        graph_run_and_keep(job, rows, VIEW_ROWS);
        view_finish(scene->job->scope, view, picture->depth, rows);
    }
    const bool is_view = picture && job_ok(job);
    if (!job)
        job_out_of_memory(scene->job);
    pyr_end(job);
    return is_view;
}

/* Adds up the pairs' shifts from each group's first view on, and notes how far any view lies. */
static void measure_sweeps(const struct scene *scene, const size_t *labels, double *sweeps)
{
    struct point *shifts = job_alloc(scene->job, scene->count, sizeof *shifts);
    for (size_t i = 0; shifts && i < scene->count; i++)
        shifts[i].x = labels[i] == i ? 0 : NAN;
    for (bool grew = shifts; grew;) {
        grew = false;
        for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
            if (isnan(shifts[p->a].x) == isnan(shifts[p->b].x))
                continue;
            const bool forward = isnan(shifts[p->b].x);
            const size_t from = forward ? p->a : p->b, to = forward ? p->b : p->a;
            const struct view *view = &scene->views[to];
            const double scale = (forward ? 1 : -1) / (double)max_size(view->width, view->height);
            shifts[to] = (struct point){shifts[from].x + scale * (p->points->b.x - p->points->a.x),
                                        shifts[from].y + scale * (p->points->b.y - p->points->a.y)};
            sweeps[labels[to]] =
                fmax(sweeps[labels[to]], sqrt(squared_distance(shifts[to], (struct point){0})));
            grew = true;
        }
    }
}

static void name_firsts(const struct scene *scene, size_t *firsts)
{
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    size_t *lowest = job_alloc(scene->job, scene->count, sizeof *lowest);
    double *sweeps = job_alloc(scene->job, scene->count, sizeof *sweeps);
    if (!job_ok(scene->job))
        return;
    scene_label_groups(scene, labels);
    measure_sweeps(scene, labels, sweeps);
    for (size_t i = 0; i < scene->count; i++) /* a label is the lowest view of its group */
        lowest[labels[i]] =
            min_size(labels[i] == i ? SIZE_MAX : lowest[labels[i]], scene->views[i].frame);
    for (size_t i = 0; i < scene->count; i++)
        firsts[scene->views[i].frame] =
            sweeps[labels[i]] > (scene->options.flat ? LEAST_FLAT_SWEEP : LEAST_SWEEP)
                ? lowest[labels[i]]
                : PYR_NO_PANORAMA;
}

bool pyr_group_panoramas(pyr_job *job, const char *const *paths, size_t count,
                         const struct pyr_stitch *options, size_t *firsts)
{
    if (!job_ok(job) || !check_picture_count(job, count))
        return false;
    if (count && (!paths || !firsts))
        return job_misuse(job, NULL, "the files or the room for the result are missing");
    struct scope *scope = scope_begin(job);
    struct scene scene = {.job = job,
                          .options.flat = options && options->flat,
                          .views = job_alloc(job, count, sizeof *scene.views)};
    job_stage(job, "finding panoramas");
    graph_expect_runs(job, count);
    for (size_t i = 0; i < count && job_ok(job); i++) {
        firsts[i] = i;
        scene.count += read_file(&scene, paths[i], i, &scene.views[scene.count]);
    }
    if (scene.count && job_ok(job)) {
        scene_sort_views(&scene);
        if (scene_find_pairs(&scene))
            name_firsts(&scene, firsts);
    }
    scope_end(scope);
    return job_ok(job);
}
