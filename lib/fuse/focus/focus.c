/*
 * Focus stacking band by band (Burt and Adelson 1984). In each band, each pixel is taken from the
 * frame that has the most energy there: the square of the band, blurred. The frame's sharpness
 * (sharpness.c) is added to that, which keeps halos off near edges. The residual is the mean of the
 * frames. Near things that farther frames see through (occlusion.c) are laid over the result.
 */
#include "fuse/focus/focus.h"

static const double energy_sigma = 2; /* in pixels of each level */

/* These point into the fold's result. */
struct band_selection {
    const struct fusion *fusion;
    const struct stack_survey *survey;
    struct rows **alpha;
    struct rows **front; /* the near things, each times its mask; packed */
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

static struct rows *front_mask(const struct band_selection *s, struct rows *cells)
{
    const pyr_image *plan = s->fusion->plan;
    return map_expand(cells, source_size(plan), s->survey->front_halvings, plan->scheme.border);
}

static void add_to_front(const struct band_selection *s, size_t index, struct rows *frame)
{
    const struct fusion *f = s->fusion;
    struct rows *own = rows_map(fuse_kernels()->equals, s->survey->front, (float)(index + 1));
    struct rows *sum = rows_multiply_add(unpack_accumulator(f, *s->front, 0), front_mask(s, own),
                                         rows_colour(in_plan_light(f, frame)));
    *s->front = pack_accumulator(f, sum, 0);
}

static struct rows *behind_front(const struct band_selection *s, struct rows *rows)
{
    if (!rows || !s->survey->front)
        return rows;
    struct rows *rest = front_mask(s, rows_map(fuse_kernels()->equals, s->survey->front, 0));
    struct rows *colour =
        rows_multiply_add(unpack_accumulator(s->fusion, *s->front, 0), rest, rows_colour(rows));
    return *s->alpha ? rows_join_channels(colour, rows_alpha(rows)) : colour;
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
    add_alpha(f, s->survey, *frame, s->alpha);
    if (s->survey->front && s->survey->is_in_front[indices.first])
        add_to_front(s, indices.first, *frame);
}

struct rows *stack_by_band(const struct fusion *f, const struct stack_survey *survey)
{
    const size_t levels = image_levels(f->plan), top = levels - 1;
    const size_t count = ALPHA_ENTRIES + 1 + 2 * levels;
    struct rows **result = job_alloc(f->plan->job, count, sizeof(struct rows *));
    if (!result)
        return NULL;
    struct rows **front = result + ALPHA_ENTRIES;
    struct band_selection s = {f, survey, result, front, front + 1, front + 1 + levels};
    if (!frames_fold(&f->stack, 0, &(struct frame_fold){result, count, 1, add_frame, &s}))
        return NULL;
    s.band[top] = pack_accumulator(f, rows_divide(s.band[top], s.score[top]), top);
    const struct weighted_sums sums = {.bands = accumulated_pyramid(f, s.band), .alpha = *s.alpha};
    return behind_front(&s, collapse_sum(&sums));
}
