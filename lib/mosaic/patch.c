/*
 * REDUCE and EXPAND are both separable sums of a few taps, with the kernel [1 4 6 4 1] / 16. A
 * level of n places is followed by one of ceil(n / 2). If it wraps and n is odd, those are spread
 * evenly round the turn, a little less than 2 apart, and the kernel is interpolated linearly. So
 * the join is a place like any other, whatever the width.
 */
#include "mosaic/patch.h"

#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"

enum { TAPS = 6 };

/* The input indices and weights of one output sample. */
struct taps {
    size_t count;
    uint32_t index[TAPS];
    float weight[TAPS];
};

typedef struct taps tap_rule(const struct extent *from, const struct extent *to, size_t place);

struct patch patch_new(pyr_job *job, struct window window)
{
    const size_t bytes = window_area(&window) * sizeof(quad);
    quad *at = job_ok(job) ? buffer_get(job, bytes) : NULL;
    return (struct patch){window, at ? memset(at, 0, bytes) : NULL};
}

void patch_free(pyr_job *job, struct patch *patch)
{
    buffer_put(job, patch->at, window_area(&patch->window) * sizeof(quad));
    patch->at = NULL;
}

/* So many fine places are as long as so many coarse ones. */
struct ratio {
    ptrdiff_t fine, coarse;
};

static struct ratio ratio_below(const struct extent *fine)
{
    const ptrdiff_t n = (ptrdiff_t)fine->size;
    return fine->wraps && n % 2 ? (struct ratio){n, (n + 1) / 2} : (struct ratio){2, 1};
}

static struct extent extent_reduced(const struct extent *fine)
{
    const struct ratio r = ratio_below(fine);
    const ptrdiff_t first = (ptrdiff_t)fine->first, last = first + (ptrdiff_t)fine->count - 1;
    return extent_of(first * r.coarse / r.fine - 1, last * r.coarse / r.fine + 3,
                     ceil_div(fine->size, 2), fine->wraps);
}

struct window window_reduced(const struct window *fine)
{
    return (struct window){extent_reduced(&fine->x), extent_reduced(&fine->y)};
}

static void add_tap(struct taps *taps, const struct extent *from, ptrdiff_t place, float weight)
{
    const ptrdiff_t n = (ptrdiff_t)from->size;
    if (from->wraps && (place < 0 || place >= n))
        place = (place % n + n) % n;
    const size_t index = place >= 0 && place < n ? extent_index(from, (size_t)place) : OUTSIDE;
    if (index == OUTSIDE || weight == 0)
        return;
    taps->index[taps->count] = (uint32_t)index;
    taps->weight[taps->count++] = weight;
}

/* The kernel at the distance between a fine place and a coarse one. */
static float kernel_between(struct ratio r, ptrdiff_t fine, ptrdiff_t coarse)
{
    static const float kernel[] = {6 / 16.F, 4 / 16.F, 1 / 16.F, 0};
    const ptrdiff_t distance = 2 * labs(fine * r.coarse - coarse * r.fine), k = distance / r.fine;
    const float fraction = (float)(distance % r.fine) / (float)r.fine;
    return k < 3 ? kernel[k] + fraction * (kernel[k + 1] - kernel[k]) : 0;
}

static struct taps reduce_taps(const struct extent *from, const struct extent *to, size_t place)
{
    const struct ratio r = ratio_below(from);
    const ptrdiff_t coarse = (ptrdiff_t)place, middle = coarse * r.fine / r.coarse;
    struct taps taps = {0};
    (void)to;
    for (ptrdiff_t fine = middle - 2; fine <= middle + 3; fine++)
        add_tap(&taps, from, fine, kernel_between(r, fine, coarse));
    return taps;
}

static struct taps expand_taps(const struct extent *from, const struct extent *to, size_t place)
{
    const struct ratio r = ratio_below(to);
    const ptrdiff_t fine = (ptrdiff_t)place, middle = fine * r.coarse / r.fine;
    const ptrdiff_t last = (ptrdiff_t)from->size - 1;
    struct taps taps = {0};
    for (ptrdiff_t coarse = middle - 1; coarse <= middle + 2; coarse++) {
        const ptrdiff_t inside = coarse < 0 ? 0 : coarse > last ? last : coarse;
        add_tap(&taps, from, from->wraps ? coarse : inside, 2 * kernel_between(r, fine, coarse));
    }
    return taps;
}

static void filter_down(quad *line, const struct patch *from, const struct taps *taps)
{
    memset(line, 0, from->window.x.count * sizeof *line);
    for (size_t k = 0; k < taps->count; k++) {
        const quad *row = patch_row(from, taps->index[k]);
        const float weight = taps->weight[k];
        for (size_t x = 0; x < from->window.x.count; x++)
            line[x] += weight * row[x];
    }
}

static void filter_across(quad *out, const quad *line, const struct taps *taps, size_t count)
{
    for (size_t x = 0; x < count; x++) {
        quad sum = {0};
        for (size_t k = 0; k < taps[x].count; k++)
            sum += taps[x].weight[k] * line[taps[x].index[k]];
        out[x] = sum;
    }
}

static struct patch filter(pyr_job *job, const struct patch *from, struct window to, tap_rule *rule)
{
    struct patch out = patch_new(job, to);
    const size_t width = from->window.x.count;
    const size_t bytes = width * sizeof(quad) + to.x.count * sizeof(struct taps);
    quad *line = out.at ? buffer_get(job, bytes) : NULL;
    if (!line) {
        patch_free(job, &out);
        return out;
    }
    struct taps *across = (struct taps *)(line + width);
    for (size_t x = 0; x < to.x.count; x++)
        across[x] = rule(&from->window.x, &to.x, extent_place(&to.x, x));
    for (size_t y = 0; y < to.y.count; y++) {
        const struct taps down = rule(&from->window.y, &to.y, to.y.first + y);
        filter_down(line, from, &down);
        filter_across(patch_row(&out, y), line, across, to.x.count);
    }
    buffer_put(job, line, bytes);
    return out;
}

struct patch patch_reduce(pyr_job *job, const struct patch *fine)
{
    return filter(job, fine, window_reduced(&fine->window), reduce_taps);
}

struct patch patch_expand(pyr_job *job, const struct patch *coarse, struct window fine)
{
    return filter(job, coarse, fine, expand_taps);
}

void patch_add_to(const struct patch *whole, const struct patch *part, quad factor)
{
    const struct window *w = &part->window;
    for (size_t y = 0; y < w->y.count; y++) {
        quad *out = patch_row(whole, w->y.first + y);
        const quad *in = patch_row(part, y);
        for (size_t x = 0; x < w->x.count; x++)
            out[extent_place(&w->x, x)] += factor * in[x];
    }
}
