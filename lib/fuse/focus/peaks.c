/*
 * Each cell of a small map follows its fine energy from frame to frame, and notes its first and its
 * last peak. Both peaks stand `prominence` times above a valley that parts them.
 */
#include "fuse/focus/peaks.h"

#include "graph/scheduler.h"
#include "ops/burt.h"
#include "ops/quantiles.h"

/* The finest band of a larger picture holds little but noise, so it is reduced first. */
enum { LARGEST_AREA = 2 << 20, SHORTEST_SIDE = 32 };

/* In cells. The second is how far the edge of a frame's alpha adds to its energy. */
static const double energy_sigma = 0.8, edge_sigma = 2;
static const double noise_share = 0.1; /* of a frame's cells are taken to hold only noise */

/* This finds a texture of 2.5 levels in noise of 1. Noise alone reaches it only in stray cells. */
static const float prominence = 1.6F;

struct focus_peaks *focus_peaks_new(const struct fusion *f)
{
    const size_t step = 2 * divisor_for(source_size(f->plan), LARGEST_AREA, SHORTEST_SIDE);
    const struct size size = {ceil_div(f->plan->width, step), ceil_div(f->plan->height, step)};
    const struct focus_peaks peaks = {
        .job = f->plan->job,
        .frames = f->stack.count,
        .halvings = floor_log2(step),
        .size = size,
        .cell = job_alloc(f->plan->job, size.width * size.height, sizeof(struct cell)),
        .border = map_border(f->plan->scheme.border)};
    return job_copy(peaks.job, &peaks, sizeof peaks);
}

/* The blurred square of the finest band, and then alpha if the frame has it. */
struct rows *energy_map(const struct focus_peaks *p, struct rows *frame)
{
    struct rows *grey = rows_luma(rows_premultiply(frame));
    grey = rows_store(map_reduce(grey, p->halvings - 1, p->border));
    if (!grey)
        return NULL;
    struct rows *half = map_reduce(grey, 1, p->border);
    struct rows *band =
        rows_expand(half, grey->width, grey->height, USUAL_CENTER_WEIGHT, p->border, grey, -1);
    struct rows *energy = map_reduce(rows_multiply(band, band), 1, p->border);
    energy = map_blur(energy, energy_sigma, p->border);
    if (!has_alpha(frame->channels))
        return energy;
    struct rows *alpha = map_reduce(rows_alpha(frame), p->halvings, p->border);
    return rows_join_channels(energy, map_blur(alpha, edge_sigma, p->border));
}

static bool is_opaque(const struct rows *energy, size_t x, size_t y)
{
    return energy->channels == 1 || kept_plane(energy, y, 1)[x] > COVERED_ALPHA;
}

static void follow(struct cell *cell, struct peak now)
{
    struct peak *last = &cell->end[1];
    cell->least = cell->peaks && cell->least < now.energy ? cell->least : now.energy;
    if (cell->valley > 0 && now.energy <= prominence * cell->valley) {
        cell->valley = now.energy < cell->valley ? now.energy : cell->valley;
    } else if (cell->valley > 0 || !cell->peaks) {
        cell->peaks++;
        cell->valley = 0;
        *last = now;
    } else if (now.energy > last->energy) {
        *last = now;
    } else if (last->energy > prominence * now.energy) {
        cell->valley = now.energy;
    }
    if (cell->peaks == 1)
        cell->end[0] = *last;
}

void focus_peaks_add(struct focus_peaks *p, size_t index, const struct rows *energy,
                     float brightness)
{
    static const float least_energy = 1e-20F;
    const float scale = 1 / (brightness * brightness),
                noise = scale * sampled_quantile(energy, noise_share);
    p->noise = index ? fminf(p->noise, noise) : noise;
    for (size_t y = 0; y < p->size.height; y++) {
        const float *row = kept_plane(energy, y, 0);
        for (size_t x = 0; x < p->size.width; x++)
            if (is_opaque(energy, x, y))
                follow(&p->cell[y * p->size.width + x],
                       (struct peak){scale * row[x] + least_energy, (uint32_t)index});
    }
}
