/*
 * Exposure fusion (Mertens, Kautz and Van Reeth 2007). Each pixel of each frame gets a weight for
 * how well it is exposed (weights.c). The weights are normalised over the frames, and each band of
 * the result is the sum of the frames' bands times their blurred weights.
 *
 * Weights are normalised at full size, so a first fold adds up those of all but the first few
 * frames. A second fold then adds the frames themselves. Up to three frames are read only once.
 *
 * In linear light, a band of a bright frame is larger than the whole of a shadow, and would push it
 * below black. So there the weighted Gaussian levels A are summed as well as the bands D, and the
 * collapse adds encode(A) - encode(A - D) to the encoded picture. With even weights that still
 * comes to the mean of the light.
 */
#include "fuse/bracket/bracket.h"
#include "graph/scheduler.h"

/*
 * The entries of the fold's result. The bands follow, and then the Gaussian sums. With a hard mask,
 * the total is the greatest weight, and the winner is the number of the frame that has it.
 */
enum { ALPHA, TOTAL_WEIGHT, WINNER, BANDS };

/* A sum of weights lies between 2^-120 and 2^120, so 16 bits of its logarithm hold it to 0.13%. */
static const float weight_octaves = 120;

struct exposures {
    const struct fusion *fusion;
    size_t first_sum; /* the finest level whose Gaussian sum is needed */
    struct rows **result, **bands, **levels;
};

static bool has_hard_mask(const struct fusion *f)
{
    return f->options->summed && f->options->summed->hard_mask;
}

/*
 * Floats with their outliers cut off. Only the finest band gets what was cut, since the bands of a
 * huge sample do not cancel under unequal weights, and would flood the picture.
 */
static struct rows *without_outliers(const struct fusion *f, struct rows *frame)
{
    const float largest_half_float = 65504;
    if (image_has_white(f->plan))
        return frame;
    const float limit =
        image_light(f->plan) == LIGHT_DISPLAY ? BRIGHTEST_DISPLAY_LIGHT : largest_half_float;
    return rows_map(fuse_kernels()->limit, frame, limit);
}

static struct rows *weight_of(const struct fusion *f, struct rows *frame)
{
    return exposure_weight(f->options, without_outliers(f, frame));
}

static void add_weight(const struct exposures *e, size_t index, struct rows *weight)
{
    struct rows **total = &e->result[TOTAL_WEIGHT], **winner = &e->result[WINNER];
    if (!has_hard_mask(e->fusion)) {
        *total = add_to_base(*total, 1, weight);
        return;
    }
    struct rows *number = rows_constant_like(weight, 1, (float)index);
    *winner = *total ? rows_select_by_score(number, weight, *winner, *total) : number;
    *total = *total ? rows_max(*total, weight) : weight;
}

static void add_weights(void *context, struct span indices, struct rows *const *frame)
{
    const struct exposures *e = context;
    for (size_t i = indices.first; i < indices.end; i++)
        add_weight(e, i, weight_of(e->fusion, *frame++));
}

static struct rows *pack_total(const struct fusion *f, struct rows *total)
{
    return f->compact
               ? pack_accumulator(f, rows_map(point_kernels()->log_2, total, 1 / weight_octaves), 0)
               : total;
}

static struct rows *unpack_total(const struct fusion *f, struct rows *accumulator)
{
    return f->compact ? rows_map(point_kernels()->exp_2, unpack_accumulator(f, accumulator, 0),
                                 weight_octaves)
                      : accumulator;
}

/* Whether the last frame's share is just what the others leave, which saves making its pyramid. */
static bool last_takes_the_rest(const struct fusion *f)
{
    return f->compact && f->stack.count <= MOST_FRAMES_A_STEP && !f->stack.traits.alpha &&
           f->plan->scheme.border != PYR_ZERO;
}

static const pyr_image *remaining_share(const pyr_image *const *others, size_t count)
{
    const pyr_image *sum = others[0];
    for (size_t i = 1; i < count; i++)
        sum = combine_levels(point_kernels()->add, sum, others[i]);
    return map_levels(rows_complement, sum);
}

/* Some frames' normalised weights. The first frames complete the total. */
static void normalise_weights(const struct exposures *e, struct span indices,
                              struct rows *const *frame, struct rows **share)
{
    const struct fusion *f = e->fusion;
    const size_t count = indices.end - indices.first;
    struct rows **total = &e->result[TOTAL_WEIGHT], **winner = &e->result[WINNER];
    struct rows *weight[MOST_FRAMES_A_STEP];
    const bool is_read_once = count == 2 && last_takes_the_rest(f);
    for (size_t i = 0; i < count; i++) {
        weight[i] = weight_of(f, frame[i]);
        if (!indices.first)
            add_weight(e, i, is_read_once ? weight[i] : rows_store(weight[i]));
    }
    for (size_t i = 0; i < count; i++)
        if (has_hard_mask(f))
            share[i] =
                rows_multiply(rows_map(fuse_kernels()->equals, *winner, (float)(indices.first + i)),
                              rows_above(rows_alpha(frame[i]), 0));
        else
            share[i] = rows_divide(weight[i], indices.first ? unpack_total(f, *total) : *total);
    if (indices.end == f->stack.count)
        *total = *winner = NULL;
    else if (!indices.first)
        *total = has_hard_mask(f) ? NULL : pack_total(f, *total);
}

/* Adds the pyramids, times their shares, to the accumulators from level `first` on. */
static void accumulate(const struct fusion *f, struct rows **accumulator, size_t first,
                       const pyr_image *const *pyramid, const pyr_image *const *share, size_t count)
{
    for (size_t l = first; job_ok(f->plan->job) && l < image_levels(f->plan); l++) {
        struct layer term[1 + MOST_FRAMES_A_STEP] = {0};
        size_t terms = 0;
        if (accumulator[l])
            term[terms++].rows = unpack_accumulator(f, accumulator[l], l);
        for (size_t i = 0; i < count; i++)
            term[terms++] =
                (struct layer){rows_colour(pyramid[i]->level[l]), share[i]->level[l], 0, 0};
        const struct size size = level_size(&f->plan->scheme, source_size(f->plan), l);
        accumulator[l] =
            pack_accumulator(f, rows_sum_layers(term, terms, size.width, size.height, PYR_ZERO), l);
    }
}

static const pyr_image *levels_of(const struct fusion *f, struct rows *frame)
{
    const pyr_image *whole = gaussian_of(f->plan, in_plan_light(f, frame));
    if (image_has_white(f->plan))
        return whole;
    pyr_image *levels = image_copy(
        gaussian_of(f->plan, in_plan_light(f, without_outliers(f, frame))), PYR_GAUSSIAN);
    if (levels && whole)
        levels->level[0] = whole->level[0];
    return image_done(levels);
}

static void add_frames(void *context, struct span indices, struct rows *const *frame)
{
    const struct exposures *e = context;
    const struct fusion *f = e->fusion;
    const size_t count = indices.end - indices.first;
    struct rows *weight[MOST_FRAMES_A_STEP];
    const pyr_image *share[MOST_FRAMES_A_STEP], *gaussian[MOST_FRAMES_A_STEP],
        *bands[MOST_FRAMES_A_STEP];
    normalise_weights(e, indices, frame, weight);
    for (size_t i = 0; i < count; i++) {
        share[i] = i && i + 1 == count && last_takes_the_rest(f)
                       ? remaining_share(share, i)
                       : gaussian_of(f->plan, rows_store(weight[i]));
        gaussian[i] = levels_of(f, frame[i]);
        bands[i] = bands_of(gaussian[i]);
        if (!image_is_linear(f->plan)) /* holding the tones needs only luma */
            gaussian[i] = map_levels(rows_luma, gaussian[i]);
        e->result[ALPHA] = union_alpha(f, e->result[ALPHA], frame[i]);
    }
    accumulate(f, e->bands, 0, bands, share, count);
    accumulate(f, e->levels, e->first_sum, gaussian, share, count);
}

/* The Gaussian sums, as a pyramid that lacks the levels which were not needed. */
static const pyr_image *gaussian_sums(const struct exposures *e)
{
    const struct fusion *f = e->fusion;
    pyr_image *sums = image_like(f->plan, PYR_GAUSSIAN, image_levels(f->plan));
    for (size_t l = 0; sums && l < image_levels(sums); l++)
        sums->level[l] = unpack_accumulator(f, e->levels[l], l);
    return sums;
}

struct weighted_sums fuse_exposures(const struct fusion *f, size_t first_sum)
{
    const bool is_linear = image_is_linear(f->plan);
    const size_t levels = image_levels(f->plan), count = BANDS + 2 * levels;
    /* A fold of several steps also keeps the total weight, so it runs fewer decoders at once. */
    const size_t a_step = f->stack.count > MOST_FRAMES_A_STEP ? 2 : MOST_FRAMES_A_STEP;
    struct rows **result = job_alloc(f->plan->job, count, sizeof(struct rows *));
    if (!result)
        return (struct weighted_sums){0};
    struct exposures e = {f, is_linear ? 0 : first_sum, result, result + BANDS,
                          result + BANDS + levels};
    graph_expect_runs(f->plan->job, 2 * ceil_div(f->stack.count, a_step));
    if (!frames_fold(&f->stack, a_step,
                     &(struct frame_fold){result, count, a_step, add_weights, &e}) ||
        !frames_fold(&f->stack, 0, &(struct frame_fold){result, count, a_step, add_frames, &e}))
        return (struct weighted_sums){0};
    /* The blurred weights sum to less than 1 near a transparent part, or a border of zeros. */
    const pyr_image *total = result[ALPHA] ? gaussian_of(f->plan, rows_above(result[ALPHA], 0))
                                           : weight_within_border(f->plan);
    const pyr_image *sums = gaussian_sums(&e);
    return (struct weighted_sums){.bands = accumulated_pyramid(f, e.bands),
                                  .total = total,
                                  .alpha = result[ALPHA],
                                  .levels = sums,
                                  .light = is_linear ? sums : NULL,
                                  .first_adjusted = first_sum};
}
