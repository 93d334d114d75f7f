/*
 * Merging a burst (after Hasinoff et al. 2016). With R a band of the reference, and D(i) that of
 * each other frame less the reference, the merged band is
 *
 *     R + sum of w(i) D(i) / (1 + sum of w(i)).
 *
 * The weight w is 1 where the local power of D is that of the noise, and falls quickly above it. So
 * what does not match is left out, and no error exceeds the noise.
 *
 * The noise that remains is then known at each place, and a Wiener filter takes off some of it:
 * most where few frames matched, and more from colour than from grey.
 */
#include "fuse/burst/burst.h"

#include "graph/scheduler.h"
#include "kernel/burst.h"
#include "ops/burt.h"

enum { TOP = BURST_LEVELS - 1, FRAMES_A_STEP = 2 };

/* The gain is 1 - strength x noise / power, but grey keeps some of its grain. */
static const float grey_strength = 0.6F, colour_strength = 1.1F, least_grey_gain = 0.4F;

enum { SUMS = 0, WEIGHTS = BURST_LEVELS, ENTRIES = 2 * BURST_LEVELS };

struct merging {
    const struct fusion *fusion;
    enum pyr_border border;
    size_t index;           /* of the reference */
    struct rows *reference; /* from kept bytes */
    const struct burst_noise *noise;
    struct rows *result[ENTRIES]; /* the sums are divided by the number of frames, to be packed */
};

static struct rows *noise_at(const struct merging *m, size_t level, const struct curve *curve)
{
    return rows_through_curves(m->noise->luma[level], curve);
}

static struct rows *enlarged(const struct merging *m, struct rows *map, const struct rows *like)
{
    return like ? map_expand(map, size_of(like), 1, m->border) : NULL;
}

static struct rows *weight_of(const struct merging *m, size_t level, struct rows *band)
{
    struct rows *noise = noise_at(m, level, &m->noise->band[level].both);
    return m->fusion->options->no_deghost
               ? rows_constant_like(noise, 1, 1)
               : rows_store(
                     rows_combine(burst_kernels()->trust, local_power(band, m->border), noise));
}

static void add_frame(struct merging *m, struct rows *frame, struct rows *sum[BURST_LEVELS])
{
    struct rows *band[BURST_LEVELS];
    struct rows *present = m->fusion->stack.traits.alpha ? rows_alpha(frame) : NULL;
    burst_bands(band, burst_difference(frame, m->reference), m->border);
    for (size_t l = 0; l < BURST_LEVELS; l++) {
        struct rows *weight = weight_of(m, l, band[l]);
        struct rows *share = rows_scale(weight, 1 / (float)m->fusion->stack.count);
        sum[l] = rows_multiply_add(sum[l], enlarged(m, share, band[l]), band[l]);
        if (present) {
            present = map_reduce(present, 1, m->border);
            weight = rows_multiply(weight, present);
        }
        m->result[WEIGHTS + l] = add_to_base(m->result[WEIGHTS + l], 1, weight);
    }
}

static void add_frames(void *context, size_t step)
{
    struct merging *m = context;
    const struct fusion *f = m->fusion;
    struct rows *sum[BURST_LEVELS];
    for (size_t l = 0; l < BURST_LEVELS; l++)
        sum[l] = unpack_accumulator(f, m->result[SUMS + l], l);
    const size_t end = min_size((step + 1) * FRAMES_A_STEP, f->stack.count - 1);
    for (size_t i = step * FRAMES_A_STEP; i < end; i++)
        add_frame(m, burst_frame(f, i + (i >= m->index)), sum);
    for (size_t l = 0; l < BURST_LEVELS; l++)
        m->result[SUMS + l] = pack_accumulator(f, sum[l], l);
}

static struct rows *wiener_gain(struct rows *power, struct rows *noise, float strength, float least)
{
    struct rows *loss = rows_divide(rows_scale(noise, strength), power);
    return rows_complement(rows_clamp(loss, 1 - least));
}

static void shrink_row(struct cursor *cursor, size_t y, void *out)
{
    cursor_copy_row(cursor->input[0], y, out);
    burst_kernels()->shrink(out, cursor_row(cursor->input[1], y), cursor->rows->stride,
                            cursor->rows->width);
}

/* `share` is that of the noise of a difference which the band still has. */
static struct rows *filtered(const struct merging *m, size_t level, struct rows *band,
                             struct rows *share)
{
    static const struct rows_ops ops = {.row = shrink_row};
    const struct band_noise *noise = &m->noise->band[level];
    struct rows *powers = rows_store(local_powers(rows_store(band), m->border));
    struct rows *grey = wiener_gain(rows_take_channels(powers, 0, 1),
                                    rows_multiply(noise_at(m, level, &noise->grey), share),
                                    grey_strength, least_grey_gain);
    if (!band || band->channels == 1)
        return rows_multiply(band, enlarged(m, grey, band));
    struct rows *rest =
        wiener_gain(rows_take_channels(powers, 1, 1),
                    rows_multiply(noise_at(m, level, &noise->rest), share), colour_strength, 0);
    const struct link links[] = {{band, 0}, {enlarged(m, rows_join_channels(grey, rest), band), 0}};
    return rows_like(band, &ops, band->channels, links, COUNT(links), NULL, 0);
}

static struct rows *collapsed(const struct merging *m)
{
    const struct fusion *f = m->fusion;
    struct rows *own[BURST_LEVELS], *rows = NULL;
    burst_bands(own, rows_colour(m->reference), m->border);
    for (size_t l = BURST_LEVELS; l-- && job_ok(f->plan->job);) {
        struct rows *frames = rows_offset(m->result[WEIGHTS + l], 1);
        struct rows *each = rows_store(rows_divide(rows_constant_like(frames, 1, 1), frames));
        struct rows *band =
            rows_multiply_add(own[l], enlarged(m, rows_scale(each, (float)f->stack.count), own[l]),
                              unpack_accumulator(f, m->result[SUMS + l], l));
        if (l < TOP && band)
            band =
                rows_expand(rows_store(rows), band->width, band->height, USUAL_CENTER_WEIGHT,
                            map_border(m->border), filtered(m, l, band, rows_scale(each, 0.5F)), 1);
        rows = band;
    }
    return rows;
}

struct rows *merge_burst(struct fusion *f, size_t reference, const pyr_frames *held,
                         size_t held_index)
{
    pyr_job *job = f->plan->job;
    /* The bands of one huge float cancel only to within their rounding, far around it. */
    if (f->stack.traits.model.depth == PYR_DEPTH_FLOAT && !find_bounds_in_any_light(f))
        return NULL;
    const struct layout layout = {.type = f->stack.traits.model.depth,
                                  .channels = output_traits_channels(&f->stack.traits)};
    struct rows *bytes = rows_pack(rows_scale(burst_frame(f, reference), 1), &layout, false);
    struct merging m = {.fusion = f,
                        .border = f->plan->scheme.border,
                        .index = reference,
                        .reference = rows_unpack(map_keep(bytes), &layout, false, NULL)};
    frames_forget(held, held_index);
    graph_expect_runs(job, f->stack.count + BURST_LEVELS);
    m.noise = measure_noise(f, reference, m.reference);
    frames_let_go(held);
    const struct fold fold = {m.result, ENTRIES, add_frames, &m};
    if (!m.noise || !graph_fold(job, &fold, ceil_div(f->stack.count - 1, FRAMES_A_STEP)))
        return NULL;
    struct rows *rows = within_bounds(f, in_plan_light(f, collapsed(&m)));
    return f->stack.traits.alpha ? rows_join_channels(rows, rows_alpha(m.reference)) : rows;
}
