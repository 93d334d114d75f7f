/*
 * Groups are the connected components of the graph whose edges are the pairs. The largest is kept,
 * and its views are numbered breadth first from one end (Cuthill and McKee 1969). Views that
 * overlap then have numbers close together, which keeps the normal equations in a narrow band.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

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

/* Lists the views that `start` leads to, and notes each one's place. Returns how many. */
static size_t breadth_first(const struct scene *scene, size_t start, size_t *order, size_t *place)
{
    for (size_t i = 0; i < scene->count; i++)
        place[i] = i == start ? 0 : UNREACHED;
    order[0] = start;
    size_t reached = 1;
    for (size_t i = 0; i < reached; i++) {
        for (size_t p = 0; p < scene->pair_count; p++) {
            const struct view_pair *pair = &scene->pairs[p];
            const size_t other = pair->a == order[i] ? pair->b : pair->a;
            if ((pair->a == order[i] || pair->b == order[i]) && place[other] == UNREACHED) {
                place[other] = reached;
                order[reached++] = other;
            }
        }
    }
    return reached;
}

static bool keep_group_of(struct scene *scene, size_t view)
{
    size_t *order = job_alloc(scene->job, scene->count, sizeof *order);
    size_t *place = job_alloc(scene->job, scene->count, sizeof *place);
    struct view *views = job_alloc(scene->job, scene->count, sizeof *views);
    if (!order || !place || !views)
        return false;
    const size_t count = breadth_first(scene, view, order, place);
    breadth_first(scene, order[count - 1], order, place);
    for (size_t i = 0; i < count; i++)
        views[i] = scene->views[order[i]];
    size_t kept = 0;
    for (size_t p = 0; p < scene->pair_count; p++) {
        struct view_pair pair = scene->pairs[p];
        pair.a = place[pair.a];
        pair.b = place[pair.b];
        if (pair.a != UNREACHED)
            scene->pairs[kept++] = pair;
    }
    scene->views = views;
    scene->count = count;
    scene->pair_count = kept;
    return true;
}

bool scene_keep_largest_group(struct scene *scene)
{
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    size_t *sizes = job_alloc(scene->job, scene->count, sizeof *sizes);
    if (!labels || !sizes)
        return false;
    if (!scene->pair_count)
        return job_fail(scene->job, NULL,
                        "no two of the %zu pictures overlap; each should share about a quarter of "
                        "its view with another, and have some detail there",
                        scene->count);
    scene_label_groups(scene, labels);
    for (size_t i = 0; i < scene->count; i++)
        sizes[labels[i]]++;
    size_t largest = 0;
    for (size_t i = 0; i < scene->count; i++)
        largest = sizes[i] > sizes[largest] ? i : largest;
    for (size_t i = 0; i < scene->count; i++) {
        const char *reason = labels[i] == largest ? NULL
                             : sizes[i] == 1      ? "it overlaps no other picture"
                                                  : "it belongs to another panorama";
        scene->outcomes[scene->views[i].frame].reason = reason;
        if (sizes[i] == 1)
            job_warn(scene->job, scene->views[i].name, "left out: %s", reason);
        else if (sizes[i] && i != largest)
            warn_of_panorama(scene, labels, i, sizes[i]);
    }
    return keep_group_of(scene, largest);
}
