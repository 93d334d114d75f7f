/*
 * Focus stacking (Burt and Adelson 1984). In each band, each pixel is taken from the frame that has
 * the most energy there: the square of the band, blurred. The residual is the mean of the frames.
 */
#include "blend/fusion.h"
#include "ops/blur.h"
#include "ops/channels.h"
#include "ops/point.h"

static const float least_energy = 1e-12F;
static const double energy_sigma = 2; /* in pixels of each level */

/* These point into the fold's result. */
struct stack {
    const struct fusion *fusion;
    struct rows **alpha;
    struct rows **band;  /* the best so far; for the residual, the weighted sum */
    struct rows **score; /* the energy of the best; for the residual, the sum of the weights */
};

/* `alpha` is NULL for opaque frames. A flat frame still beats an absent one. */
static struct rows *local_energy(struct rows *band, struct rows *alpha, enum pyr_border border)
{
    struct rows *power = rows_luma(rows_multiply(band, band));
    if (!alpha)
        return rows_gaussian_blur(power, energy_sigma, border);
    struct rows *energy = rows_gaussian_blur(rows_multiply(power, alpha), energy_sigma, border);
    return rows_multiply(rows_map(point_kernels()->offset, energy, least_energy), alpha);
}

static void add_frame(void *context, struct span indices, struct rows *const *frame)
{
    const struct stack *s = context;
    const struct fusion *f = s->fusion;
    const bool is_first = !indices.first, transparent = f->stack.traits.alpha;
    const pyr_image *bands = frame_bands(f, *frame),
                    *alpha = gaussian_of(f->plan, rows_alpha(*frame));
    if (!bands || !alpha)
        return;
    const size_t top = image_levels(bands) - 1;
    for (size_t l = 0; l < top; l++) {
        struct rows *band = rows_store(bands->level[l]);
        struct rows *energy = rows_store(
            local_energy(band, transparent ? alpha->level[l] : NULL, f->plan->scheme.border));
        s->band[l] = is_first ? band : rows_select_by_score(band, energy, s->band[l], s->score[l]);
        s->score[l] =
            is_first ? energy : rows_combine(point_kernels()->maximum, energy, s->score[l]);
    }
    struct rows *weight =
        transparent ? alpha->level[top] : rows_constant_like(bands->level[top], 1, 1);
    s->band[top] = rows_multiply_add(s->band[top], weight, bands->level[top]);
    s->score[top] = is_first ? weight : rows_add(weight, s->score[top]);
    *s->alpha = union_alpha(f, *s->alpha, *frame);
}

struct rows *stack_focus(const struct fusion *f)
{
    const size_t levels = image_levels(f->plan), count = 1 + 2 * levels, top = levels - 1;
    struct rows **result = job_alloc(f->plan->job, count, sizeof(struct rows *));
    if (!result)
        return NULL;
    struct stack s = {f, result, result + 1, result + 1 + levels};
    if (!frames_fold(&f->stack, 0, &(struct frame_fold){result, count, 1, add_frame, &s}))
        return NULL;
    s.band[top] = rows_divide(s.band[top], s.score[top]);
    return collapse_sum(
        &(struct weighted_sums){.bands = bands_in_result(f, s.band), .alpha = *s.alpha});
}
