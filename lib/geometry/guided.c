/* B's keypoints are sorted into bands of rows, and by x within each. A search visits two bands. */
#include <math.h>
#include <stdlib.h>

#include "core/buffer.h"
#include "feature/lists.h"
#include "geometry/ransac.h"
#include "graph/scheduler.h"

#define RADIUS 12.0 /* pixels of B, across and down; a band is twice as tall */

enum { BATCH = 1024 };

struct band_entry {
    double band, x;
    const struct pyr_keypoint *keypoint;
};

struct guided_search {
    pyr_matches *matches; /* entry i is for keypoint i of A, and stays empty if that has no match */
    const struct band_entry *entry;
    const struct matrix *motion;
    double ratio, most_distance;
};

static double band_of(double y)
{
    return floor(y / (2 * RADIUS));
}

static int by_place(const void *first, const void *second)
{
    const struct band_entry *a = first, *b = second;
    const int orders[] = {compare_numbers(a->band, b->band), compare_numbers(a->x, b->x),
                          compare_numbers((double)(a->keypoint - b->keypoint), 0)};
    return first_order(orders, COUNT(orders));
}

/* The first entry that is not before a place. */
static const struct band_entry *first_from(const struct guided_search *s, double band, double x)
{
    size_t low = 0, high = s->matches->b->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        const struct band_entry *e = &s->entry[middle];
        if (e->band < band || (e->band == band && e->x < x))
            low = middle + 1;
        else
            high = middle;
    }
    return s->entry + low;
}

static double descriptor_distance(const struct pyr_keypoint *a, const struct pyr_keypoint *b)
{
    int sum = 0;
    for (size_t i = 0; i < PYR_DESCRIPTOR_SIZE; i++)
        sum += (a->descriptor[i] - b->descriptor[i]) * (a->descriptor[i] - b->descriptor[i]);
    return sqrt(sum);
}

static struct pyr_match match_near(const struct guided_search *s, const struct pyr_keypoint *a,
                                   struct point at)
{
    struct pyr_match best = {a, NULL, INFINITY};
    double second = INFINITY;
    for (int below = 0; below < 2; below++) {
        const double band = band_of(at.y - RADIUS) + below;
        const struct band_entry *end = first_from(s, band, at.x + RADIUS);
        for (const struct band_entry *e = first_from(s, band, at.x - RADIUS); e < end; e++) {
            const double distance = descriptor_distance(a, e->keypoint);
            second = fmin(second, fmax(distance, best.distance));
            if (distance < best.distance)
                best = (struct pyr_match){a, e->keypoint, distance};
        }
    }
    return best.distance <= s->most_distance && best.distance < s->ratio * second
               ? best
               : (struct pyr_match){0};
}

static void match_batch(void *context, struct span span)
{
    const struct guided_search *s = context;
    for (size_t i = span.first; i < span.end; i++) {
        const struct pyr_keypoint *a = &s->matches->a->list[i];
        const struct point at = matrix_apply(s->motion, place_of(a));
        if (isfinite(at.x) && isfinite(at.y))
            s->matches->list[i] = match_near(s, a, at);
    }
}

const pyr_matches *guided_matches(const pyr_keypoints *a, const pyr_keypoints *b,
                                  const struct matrix *motion, double ratio, double most_distance)
{
    pyr_job *job = a->job;
    const size_t size = b->count * sizeof(struct band_entry);
    pyr_matches *matches = matches_new(a, b, a->count);
    struct band_entry *entry = matches ? buffer_get(job, size) : NULL;
    if (!entry)
        return NULL;
    for (size_t i = 0; i < b->count; i++)
        entry[i] = (struct band_entry){band_of(b->list[i].y), b->list[i].x, &b->list[i]};
    qsort(entry, b->count, sizeof *entry, by_place);
    graph_run_spans(job, a->count, BATCH, match_batch,
                    &(struct guided_search){matches, entry, motion, ratio, most_distance});
    buffer_put(job, entry, size);
    return matches_drop_empty(matches);
}
