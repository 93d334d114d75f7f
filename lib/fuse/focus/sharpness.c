/*
 * Beside a near edge, the frames in which that edge is blurred have more local energy than the one
 * in which it is sharp, since the blur spreads its contrast. Choosing them makes a halo. So the
 * score adds the energy of coarser levels, with falling weights: with g(l) the fine power reduced
 * to level l, it is s(l) = g(l) + falloff x up(s(l + 1)). In texture the first term prevails. In a
 * flat part the nearest sharp edge does, and not the noise.
 */
#include "fuse/focus/focus.h"

static const float least_score = 1e-12F;

enum { FEWEST_LEVELS = 3 }; /* sharpness is measured in two bands */
enum { WIDEST_LEVEL = 7 };  /* the widest surroundings are 2^7 pixels */

/*
 * A soft edge has hardly more power in the finest bands than noise has, and the noise is greatest
 * in the frames whose blur brightens the ground beside it. So the wide measure takes in more bands.
 */
static const struct sharpness_measure {
    size_t bands;
    float falloff;
    size_t skipped_levels; /* the coarsest, where one sample spans most of a small picture */
} near = {2, 0.3F, 2}, wide = {4, 0.8F, 1};

const pyr_image *band_power(const pyr_image *bands, const pyr_image *alpha)
{
    binary_kernel *multiply = point_kernels()->multiply;
    const pyr_image *power = map_levels(rows_luma, combine_levels(multiply, bands, bands));
    return alpha ? combine_levels(multiply, power, alpha) : power;
}

static struct fine_level level_of(const pyr_image *power, size_t l)
{
    return (struct fine_level){&power->scheme, l, size_of(power->level[l])};
}

const pyr_image *sharpness_of(const pyr_image *power, enum surroundings surroundings)
{
    if (!image_ok(power) || image_levels(power) < FEWEST_LEVELS)
        return image_done(power);
    pyr_image *sharpness = image_copy(power, PYR_GAUSSIAN);
    if (!sharpness)
        return NULL;
    const struct method *method = method_of(&power->scheme);
    const size_t bands = image_levels(power) - 1;
    const struct sharpness_measure *measure = surroundings == NEAR_SURROUNDINGS ? &near : &wide;
    struct rows **s = sharpness->level;
    s[1] = rows_store(rows_add(method->down(level_of(power, 0), s[0]), s[1]));
    for (size_t l = 2; l < bands && s[l - 1]; l++) {
        struct rows *finer = method->down(level_of(power, l - 1), s[l - 1]);
        s[l] = rows_store(l < measure->bands ? rows_add(finer, s[l]) : finer);
    }
    const size_t widest = min_size(
        max_size(bands, 2 + measure->skipped_levels) - 1 - measure->skipped_levels, WIDEST_LEVEL);
    for (size_t l = widest; --l && image_ok(power);) {
        struct rows *wider = rows_scale(s[l + 1], measure->falloff);
        if (wider && s[l])
            s[l] = rows_store(method->up(level_of(power, l), wider, s[l], 1));
    }
    if (s[0] && s[1])
        s[0] = method->up(level_of(power, 0), s[1], NULL, 1);
    return image_done(sharpness);
}

struct rows *score_where_present(struct rows *score, struct rows *alpha)
{
    return alpha ? rows_multiply(rows_offset(score, least_score), alpha) : score;
}

const pyr_image *sharpness_plan(const struct fusion *f)
{
    const size_t short_side = min_size(f->plan->width, f->plan->height);
    const size_t levels = max_size(floor_log2(short_side) + 1, FEWEST_LEVELS);
    pyr_image *plan = image_like(f->plan, PYR_GAUSSIAN, levels);
    if (!plan)
        return NULL;
    plan->scheme = (struct pyr_scheme){.border = map_border(f->plan->scheme.border)};
    scheme_complete(&plan->scheme);
    plan->scheme.levels = levels;
    image_set_linear(plan, false);
    return plan;
}

/* A cut-out takes its alpha, pixel by pixel, from the frame whose outline is sharpest nearby. */
void add_alpha(const struct fusion *f, const struct stack_survey *survey, struct rows *frame,
               struct rows *entry[ALPHA_ENTRIES])
{
    if (!survey->is_cut_out) {
        entry[0] = union_alpha(f, entry[0], frame);
        return;
    }
    struct rows *alpha = rows_store(rows_alpha(frame));
    const pyr_image *power = band_power(bands_of(gaussian_of(sharpness_plan(f), alpha)), NULL);
    const pyr_image *sharpness = sharpness_of(power, NEAR_SURROUNDINGS);
    struct rows *score = sharpness ? sharpness->level[0] : NULL, *best = entry[1];
    entry[0] = best ? rows_select_by_score(alpha, score, entry[0], best) : alpha;
    entry[1] = best ? rows_max(score, best) : score;
}
