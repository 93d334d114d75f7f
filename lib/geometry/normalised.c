/*
 * In unrelated pictures, many keypoints often match a single one, and would agree on a motion
 * that collapses the plane. So of the matches that share a pixel, in B and then in A, only the one
 * with the closest descriptors is kept.
 *
 * Each picture's points are then moved to mean 0 and scaled to spread 1, which keeps the normal
 * equations well conditioned (Hartley 1997).
 */
#include <math.h>
#include <stdlib.h>

#include "geometry/consensus.h"

static const struct pyr_keypoint *keypoint_of(const struct normalised_pair *pair, bool in_b)
{
    return in_b ? pair->match->b : pair->match->a;
}

/* Ties keep the order of the matches, so the result does not depend on the sorting algorithm. */
static int by_distance(const void *left, const void *right)
{
    const struct pyr_match *p = ((const struct normalised_pair *)left)->match;
    const struct pyr_match *q = ((const struct normalised_pair *)right)->match;
    const int order = compare_numbers(p->distance, q->distance);
    return order ? order : compare_numbers((double)(p - q), 0);
}

static int compare_pixels(const struct normalised_pair *left, const struct normalised_pair *right,
                          bool in_b)
{
    const struct pyr_keypoint *p = keypoint_of(left, in_b), *q = keypoint_of(right, in_b);
    const int order = compare_numbers(round(p->y), round(q->y));
    return order ? order : compare_numbers(round(p->x), round(q->x));
}

static int by_pixel(const void *left, const void *right, void *in_b)
{
    const int order = compare_pixels(left, right, *(bool *)in_b);
    return order ? order : by_distance(left, right);
}

static void keep_best_of_each_pixel(struct normalised_pairs *pairs, bool in_b)
{
    struct normalised_pair *list = pairs->list;
    qsort_r(list, pairs->count, sizeof *list, by_pixel, &in_b);
    size_t kept = 0;
    for (size_t i = 0; i < pairs->count; i++)
        if (!kept || compare_pixels(&list[kept - 1], &list[i], in_b))
            list[kept++] = list[i];
    pairs->count = kept;
}

static struct sampling mean_and_spread(const struct normalised_pairs *pairs, bool in_b)
{
    const double n = (double)pairs->count;
    double x = 0, y = 0, square = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        const struct pyr_keypoint *k = keypoint_of(&pairs->list[i], in_b);
        x += k->x / n;
        y += k->y / n;
        square += (k->x * k->x + k->y * k->y) / n;
    }
    return (struct sampling){{x, y}, sqrt(fmax(square - x * x - y * y, 1))};
}

static struct point direction_of(const struct pyr_keypoint *k)
{
    return (struct point){cos(k->angle * (PI / 180)), sin(k->angle * (PI / 180))};
}

struct normalised_pair pairs_normalise(const struct normalised_pairs *pairs,
                                       const struct pyr_match *match)
{
    const struct pyr_keypoint *a = match->a, *b = match->b;
    return (struct normalised_pair){from_full_size(pairs->a, place_of(a)),
                                    from_full_size(pairs->b, place_of(b)),
                                    direction_of(a),
                                    direction_of(b),
                                    b->sigma / pairs->b.step / (a->sigma / pairs->a.step),
                                    match};
}

struct normalised_pairs pairs_prepare(struct normalised_pair *room, const struct pyr_match *matches,
                                      size_t count, bool rescale)
{
    struct normalised_pairs pairs = {.list = room, .count = count};
    for (size_t i = 0; i < count; i++)
        room[i] = (struct normalised_pair){.match = &matches[i]};
    keep_best_of_each_pixel(&pairs, true);
    keep_best_of_each_pixel(&pairs, false);
    qsort(room, pairs.count, sizeof *room, by_distance);
    pairs.a = mean_and_spread(&pairs, false);
    pairs.b = mean_and_spread(&pairs, true);
    pairs.spread = pairs.b.step;
    if (!rescale)
        pairs.a.step = pairs.b.step = 1;
    for (size_t i = 0; i < pairs.count; i++)
        room[i] = pairs_normalise(&pairs, room[i].match);
    return pairs;
}
