/*
 * Groups are the connected components of the graph whose edges are the pairs. The largest is kept,
 * and its views are numbered breadth first from one end (Cuthill and McKee 1969). Views that
 * overlap then have numbers close together, which keeps the normal equations in a narrow band.
 */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "stitch/survey.h"

#define UNREACHED SIZE_MAX

enum { LIST_SIZE = 2000 }; /* bytes of names in one warning */

static size_t root_of(size_t *labels, size_t view)
{
    while (labels[view] != view)
        view = labels[view] = labels[labels[view]];
    return view;
}

void survey_label_groups(const struct survey *survey, size_t *labels)
{
    for (size_t i = 0; i < survey->count; i++)
        labels[i] = i;
    for (size_t p = 0; p < survey->pair_count; p++) {
        const size_t a = root_of(labels, survey->pairs[p].a);
        const size_t b = root_of(labels, survey->pairs[p].b);
        labels[max_size(a, b)] = min_size(a, b);
    }
    for (size_t i = 0; i < survey->count; i++)
        labels[i] = root_of(labels, i);
}

/* Names the views in the order of their frames, in as many warnings as it takes. */
static void warn_of_panorama(const struct survey *survey, const size_t *labels, size_t label,
                             size_t size)
{
    char list[LIST_SIZE] = "";
    size_t length = 0;
    for (size_t frame = 0; frame <= survey->frames->count; frame++) {
        const char *name = NULL;
        for (size_t i = 0; i < survey->count; i++)
            if (labels[i] == label && survey->views[i].frame == frame)
                name = survey->views[i].name;
        const bool full = name && length + strlen(name) + sizeof ", " > sizeof list;
        if (length && (full || frame == survey->frames->count)) {
            job_warn(survey->job, NULL, "left out, as another panorama of %zu pictures: %s", size,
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
static size_t breadth_first(const struct survey *survey, size_t start, size_t *order, size_t *place)
{
    for (size_t i = 0; i < survey->count; i++)
        place[i] = i == start ? 0 : UNREACHED;
    order[0] = start;
    size_t reached = 1;
    for (size_t i = 0; i < reached; i++) {
        for (size_t p = 0; p < survey->pair_count; p++) {
            const struct view_pair *pair = &survey->pairs[p];
            const size_t other = pair->a == order[i] ? pair->b : pair->a;
            if ((pair->a == order[i] || pair->b == order[i]) && place[other] == UNREACHED) {
                place[other] = reached;
                order[reached++] = other;
            }
        }
    }
    return reached;
}

static bool keep_group_of(struct survey *survey, size_t view)
{
    size_t *order = job_alloc(survey->job, survey->count, sizeof *order);
    size_t *place = job_alloc(survey->job, survey->count, sizeof *place);
    struct view *views = job_alloc(survey->job, survey->count, sizeof *views);
    if (!order || !place || !views)
        return false;
    const size_t count = breadth_first(survey, view, order, place);
    breadth_first(survey, order[count - 1], order, place);
    for (size_t i = 0; i < count; i++)
        views[i] = survey->views[order[i]];
    size_t kept = 0;
    for (size_t p = 0; p < survey->pair_count; p++) {
        struct view_pair pair = survey->pairs[p];
        pair.a = place[pair.a];
        pair.b = place[pair.b];
        if (pair.a != UNREACHED)
            survey->pairs[kept++] = pair;
    }
    survey->views = views;
    survey->count = count;
    survey->pair_count = kept;
    return true;
}

bool survey_keep_largest_group(struct survey *survey)
{
    size_t *labels = job_alloc(survey->job, survey->count, sizeof *labels);
    size_t *sizes = job_alloc(survey->job, survey->count, sizeof *sizes);
    if (!labels || !sizes)
        return false;
    if (!survey->pair_count)
        return job_fail(survey->job, NULL,
                        "no two of the %zu pictures overlap; each should share about a quarter of "
                        "its view with another, and have some detail there",
                        survey->count);
    survey_label_groups(survey, labels);
    for (size_t i = 0; i < survey->count; i++)
        sizes[labels[i]]++;
    size_t largest = 0;
    for (size_t i = 0; i < survey->count; i++)
        largest = sizes[i] > sizes[largest] ? i : largest;
    for (size_t i = 0; i < survey->count; i++) {
        if (sizes[i] == 1)
            job_warn(survey->job, survey->views[i].name, "left out: it overlaps no other picture");
        else if (sizes[i] && i != largest)
            warn_of_panorama(survey, labels, i, sizes[i]);
    }
    return keep_group_of(survey, largest);
}
