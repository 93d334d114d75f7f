/*
 * Groups are the connected components of the graph whose edges are the pairs. The largest is kept,
 * and its views are numbered breadth first from one end (Cuthill and McKee 1969). Views that
 * overlap then have numbers close together, which keeps the normal equations in a narrow band.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "ops/quantiles.h"
#include "stitch/scene.h"

#define UNREACHED SIZE_MAX

enum { LIST_SIZE = 2000 }; /* bytes of names in one warning */

static size_t root_of(size_t *labels, size_t view)
{
    while (labels[view] != view)
        view = labels[view] = labels[labels[view]];
    return view;
}

void scene_label_groups(const struct scene *scene, size_t *labels)
{
    for (size_t i = 0; i < scene->count; i++)
        labels[i] = i;
    for (size_t p = 0; p < scene->pair_count; p++) {
        const size_t a = root_of(labels, scene->pairs[p].a);
        const size_t b = root_of(labels, scene->pairs[p].b);
        labels[max_size(a, b)] = min_size(a, b);
    }
    for (size_t i = 0; i < scene->count; i++)
        labels[i] = root_of(labels, i);
}

/* Names the views in the order of their frames, in as many warnings as it takes. */
static void warn_of_panorama(const struct scene *scene, const size_t *labels, size_t label,
                             size_t size)
{
    char list[LIST_SIZE] = "";
    size_t length = 0;
    for (size_t frame = 0; frame <= scene->frames->count; frame++) {
        const char *name = NULL;
        for (size_t i = 0; i < scene->count; i++)
            if (labels[i] == label && scene->views[i].frame == frame)
                name = scene->views[i].name;
        const bool full = name && length + strlen(name) + sizeof ", " > sizeof list;
        if (length && (full || frame == scene->frames->count)) {
            job_warn(scene->job, NULL, "left out, as another panorama of %zu pictures: %s", size,
                     list);
            length = 0;
        }
        if (name) {
            (void)snprintf(list + length, sizeof list - length, "%s%s", length ? ", " : "", name);
            length = strlen(list);
        }
    }
}

/* For each view, the others that it is paired with. */
struct adjacency {
    size_t *first; /* of each view's in the list, and then their end */
    size_t *list;
};

static struct adjacency adjacency_of(const struct scene *scene)
{
    const struct adjacency a = {job_alloc(scene->job, scene->count + 1, sizeof *a.first),
                                job_alloc(scene->job, scene->pair_count, 2 * sizeof *a.list)};
    if (!job_ok(scene->job))
        return a;
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++)
        a.first[p->a]++, a.first[p->b]++;
    cumulate(a.first, scene->count + 1);
    for (size_t i = scene->pair_count; i--;) {
        const struct view_pair *p = &scene->pairs[i];
        a.list[--a.first[p->a]] = p->b;
        a.list[--a.first[p->b]] = p->a;
    }
    return a;
}

/* Lists the views that `start` leads to, and notes each one's place. Returns how many. */
static size_t breadth_first(const struct scene *scene, struct adjacency adjacency, size_t start,
                            size_t *order, size_t *place)
{
    for (size_t i = 0; i < scene->count; i++)
        place[i] = i == start ? 0 : UNREACHED;
    order[0] = start;
    size_t reached = 1;
    for (size_t i = 0; i < reached; i++) {
        for (size_t k = adjacency.first[order[i]]; k < adjacency.first[order[i] + 1]; k++) {
            const size_t other = adjacency.list[k];
            if (place[other] == UNREACHED) {
                place[other] = reached;
                order[reached++] = other;
            }
        }
    }
    return reached;
}

bool scene_keep_group_of(struct scene *scene, size_t view)
{
    size_t *order = job_alloc(scene->job, scene->count, sizeof *order);
    size_t *place = job_alloc(scene->job, scene->count, sizeof *place);
    struct view *views = job_alloc(scene->job, scene->count, sizeof *views);
    const struct adjacency adjacency = adjacency_of(scene);
    if (!job_ok(scene->job))
        return false;
    const size_t count = breadth_first(scene, adjacency, view, order, place);
    breadth_first(scene, adjacency, order[count - 1], order, place);
    for (size_t i = 0; i < count; i++) {
        views[i] = scene->views[order[i]];
        views[i].bend = (struct small_picture){0};
    }
    size_t kept = 0;
    for (size_t p = 0; p < scene->pair_count; p++) {
        struct view_pair pair = scene->pairs[p];
        pair.a = place[pair.a];
        pair.b = place[pair.b];
        if (pair.a != UNREACHED)
            scene->pairs[kept++] = pair;
    }
    scene->views = views;
    scene->cameras = NULL;
    scene->count = count;
    scene->pair_count = kept;
    return true;
}

static size_t *group_sizes(const struct scene *scene, const size_t *labels)
{
    size_t *sizes = job_alloc(scene->job, scene->count, sizeof *sizes);
    for (size_t i = 0; sizes && i < scene->count; i++)
        sizes[labels[i]]++;
    return sizes;
}

size_t scene_largest_group(const struct scene *scene, size_t *labels)
{
    scene_label_groups(scene, labels);
    const size_t *sizes = group_sizes(scene, labels);
    size_t largest = 0;
    for (size_t i = 0; sizes && i < scene->count; i++)
        largest = sizes[i] > sizes[largest] ? i : largest;
    return largest;
}

bool scene_keep_largest_group(struct scene *scene)
{
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    if (!labels)
        return false;
    if (!scene->pair_count)
        return job_fail(scene->job, NULL,
                        "no two of the %zu pictures overlap; each should share about a quarter of "
                        "its view with another, and have some detail there",
                        scene->count);
    const size_t largest = scene_largest_group(scene, labels), *sizes = group_sizes(scene, labels);
    for (size_t i = 0; sizes && i < scene->count; i++) {
        if (labels[i] != largest)
            scene->options.outcomes[scene->views[i].frame].reason =
                "it belongs to another panorama";
        if (sizes[i] == 1)
            leave_out(scene, &scene->views[i], "it overlaps no other picture");
        else if (sizes[i] && i != largest)
            warn_of_panorama(scene, labels, i, sizes[i]);
    }
    return scene_keep_group_of(scene, largest);
}
