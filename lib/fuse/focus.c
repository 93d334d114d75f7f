/*
 * Focus stacking band by band (Burt and Adelson 1984). In each band, each pixel is taken from the
 * frame that has the most energy there: the square of the band, blurred. The frame's sharpness
 * (sharpness.c) is added to that, which keeps halos off near edges. The residual is the mean of the
 * frames.
 */
#include "fuse/focus.h"

static const double energy_sigma = 2; /* in pixels of each level */

/* These point into the fold's result. */
struct band_selection {
    const struct fusion *fusion;
    struct rows **alpha;
    struct rows **band;  /* the best so far, packed; for the residual, the weighted sum */
    struct rows **score; /* the energy of the best; for the residual, the sum of the weights */
};

static void keep_better(const struct band_selection *s, size_t level, struct rows *band,
                        struct rows *score)
{
    struct rows *best = unpack_accumulator(s->fusion, s->band[level], level),
                *to_beat = s->score[level];
    if (to_beat) {
        band = rows_select_by_score(band, score, best, to_beat);
        score = rows_max(score, to_beat);
    }
    s->band[level] = pack_accumulator(s->fusion, band, level);
    s->score[level] = score;
}

static void add_frame(void *context, struct span indices, struct rows *const *frame)
{
    const struct band_selection *s = context;
    const struct fusion *f = s->fusion;
    const pyr_image *gaussian = gaussian_of(f->plan, in_plan_light(f, *frame));
    const pyr_image *bands = map_levels(rows_colour, bands_of(gaussian));
    const pyr_image *alpha =
        f->stack.traits.alpha ? gaussian_of(f->plan, rows_alpha(*frame)) : NULL;
    const pyr_image *power = band_power(bands, alpha),
                    *sharpness = sharpness_of(power, NEAR_SURROUNDINGS);
    if (!sharpness)
        return;
    const size_t top = image_levels(bands) - 1;
    for (size_t l = 0; l < top; l++) {
        struct rows *energy =
            rows_gaussian_blur(rows_store(power->level[l]), energy_sigma, f->plan->scheme.border);
        energy = rows_add(energy, sharpness->level[l]);
        keep_better(s, l, bands->level[l],
                    rows_store(score_where_present(energy, alpha ? alpha->level[l] : NULL)));
    }
    struct rows *weight = alpha ? alpha->level[top] : rows_constant_like(bands->level[top], 1, 1);
    s->band[top] = rows_multiply_add(s->band[top], weight, bands->level[top]);
    s->score[top] = indices.first ? rows_add(weight, s->score[top]) : weight;
    *s->alpha = union_alpha(f, *s->alpha, *frame);
}

struct rows *stack_by_band(const struct fusion *f)
{
    const size_t levels = image_levels(f->plan), count = 1 + 2 * levels, top = levels - 1;
    struct rows **result = job_alloc(f->plan->job, count, sizeof(struct rows *));
    if (!result)
        return NULL;
    struct band_selection s = {f, result, result + 1, result + 1 + levels};
    if (!frames_fold(&f->stack, 0, &(struct frame_fold){result, count, 1, add_frame, &s}))
        return NULL;
    s.band[top] = pack_accumulator(f, rows_divide(s.band[top], s.score[top]), top);
    return collapse_sum(
        &(struct weighted_sums){.bands = accumulated_pyramid(f, s.band), .alpha = *s.alpha});
}
