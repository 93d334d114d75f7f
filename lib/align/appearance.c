/*
 * A blur of variance v adds v / 2 times the Laplacian to a picture. So the fit of each patch
 * (patches.c) tells how much sharper it has become, whatever the exposure. A thing that has moved
 * does not correlate, and counts as unchanged.
 */
#include <math.h>

#include "align/align.h"
#include "core/buffer.h"

#define SAME_CONTENT 0.7 /* the least correlation */

static size_t place_along(double position, size_t pixels)
{
    return min_size((size_t)(position * FOCUS_GRID / (double)pixels), FOCUS_GRID - 1);
}

struct focus_map follow_focus(const struct focus_map *in_a, const struct luma *a,
                              const struct luma *b, const struct matrix *motion)
{
    const size_t count = patch_count(a->level), size = count * sizeof(struct observation);
    struct observation *list = count ? buffer_get(a->job, size) : NULL;
    const bool seen = list && patches_observe(a->job, a->level, b->level, motion, list);
    double sum[FOCUS_PARTS] = {0}, weight[FOCUS_PARTS] = {0};
    for (const struct observation *o = list; seen && o < list + count; o++) {
        const size_t part =
            place_along(o->a.y, a->height) * FOCUS_GRID + place_along(o->a.x, a->width);
        weight[part] += o->contrast;
        sum[part] += o->correlation > SAME_CONTENT ? o->contrast * o->sharpening : 0;
    }
    buffer_put(a->job, list, size);
    struct focus_map in_b = *in_a;
    for (size_t i = 0; i < FOCUS_PARTS; i++) {
        in_b.sharpness[i] += weight[i] > 0 ? (float)(sum[i] / weight[i]) : 0;
        in_b.detail[i] = (float)weight[i];
    }
    return in_b;
}

bool find_usual_exposure(const struct appearance *frames, size_t count, double *darkest)
{
    enum { MOST_TRIED = 32 };
    size_t most = 0;
    for (size_t i = 0; i < count; i += ceil_div(count, MOST_TRIED)) {
        size_t members = 0;
        for (size_t k = 0; k < count; k++)
            members += has_exposure(&frames[k], frames[i].brightness);
        *darkest = members > most ? frames[i].brightness : *darkest;
        most = max_size(members, most);
    }
    return most >= 2 && 3 * most >= 2 * count;
}

double brightness_ratio(const struct appearance *frames, size_t count)
{
    double least = INFINITY, greatest = 0;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, frames[i].brightness);
        greatest = fmax(greatest, frames[i].brightness);
    }
    return least > 0 ? greatest / least : greatest > 0 ? INFINITY : 1;
}
