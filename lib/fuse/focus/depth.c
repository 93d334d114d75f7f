/*
 * Focus stacking by a depth map. A first fold finds the sharpest frame at each place (sharpness.c),
 * at half size. A second takes each pixel from that frame, so colour and noise stay the camera's.
 *
 * Frames are scored twice: over a near neighbourhood, and over a wide one. The best frame by the
 * wide score varies smoothly, and is taken unless the best by the near score is far sharper. So
 * noise in flat parts leaves no blotches, and a thin thing in front still gets its own depth.
 *
 * Each frame's mask is softened, and not the depth itself: a blurred depth would pass, at a near
 * edge, through frames in which neither side is sharp.
 */
#include "fuse/focus/focus.h"
#include "graph/scheduler.h"

enum { FRAMES_A_STEP = 2 };

/* In pixels of the half-size map. */
static const double score_sigma = 1, mask_sigma = 0.7, around_sigma = 4;

/* Where the chosen frame is transparent, those that are not share the pixel. */
static const float least_share = 1e-6F;

/*
 * With n the best frame by the near score and w the best by the wide one, n is taken if
 *
 *     near(n) > least_ratio near(w) + penalty_share (p1 + p2) wide(w).
 *
 * The penalty p1 rises to 1 as n differs from the depths round it, which suggests noise. The
 * penalty p2 does so as n's tone differs from w's, which suggests a halo.
 */
static const float least_ratio = 2, penalty_share = 0.1F;
static const float depth_tolerance = 0.5F, tone_tolerance = 4.0F / 255;

/* The best frame by each score, its tone and that score; and the near score of the wide best. */
enum {
    NEAR_DEPTH,
    NEAR_TONE,
    NEAR_BEST,
    WIDE_DEPTH,
    WIDE_TONE,
    WIDE_BEST,
    NEAR_OF_WIDE,
    SEARCH_ENTRIES
};

struct depth_search {
    const pyr_image *plan;
    struct rows *result[SEARCH_ENTRIES];
};

static struct rows *score_of(const pyr_image *power, const pyr_image *alpha,
                             enum surroundings surroundings)
{
    const pyr_image *sharpness = sharpness_of(power, surroundings);
    if (!sharpness)
        return NULL;
    struct rows *score = map_blur(sharpness->level[1], score_sigma, power->scheme.border);
    return rows_store(score_where_present(score, alpha ? alpha->level[1] : NULL));
}

/* The value where its score beats the best so far; elsewhere the one so far. */
static void keep_if_better(struct rows **kept, struct rows *value, struct rows *score,
                           struct rows *best)
{
    *kept = best ? rows_select_by_score(value, score, *kept, best) : value;
}

static void compare_frame(struct depth_search *s, size_t index, struct rows *frame)
{
    const bool transparent = has_alpha(frame->channels);
    const pyr_image *alpha = transparent ? gaussian_of(s->plan, rows_alpha(frame)) : NULL;
    const pyr_image *grey =
        gaussian_of(s->plan, rows_store(rows_with_channels(frame, 1 + transparent)));
    const pyr_image *power = band_power(map_levels(rows_colour, bands_of(grey)), alpha);
    if (!power)
        return;
    rows_store(power->level[0]);
    struct rows *near = score_of(power, alpha, NEAR_SURROUNDINGS),
                *wide = score_of(power, alpha, WIDE_SURROUNDINGS);
    struct rows *tone = rows_store(map_expand(rows_colour(grey->level[2]), size_of(grey->level[1]),
                                              1, s->plan->scheme.border));
    struct rows *number = rows_constant_like(near, 1, (float)index), **r = s->result;
    keep_if_better(&r[NEAR_DEPTH], number, near, r[NEAR_BEST]);
    keep_if_better(&r[NEAR_TONE], tone, near, r[NEAR_BEST]);
    keep_if_better(&r[NEAR_BEST], near, near, r[NEAR_BEST]);
    keep_if_better(&r[WIDE_DEPTH], number, wide, r[WIDE_BEST]);
    keep_if_better(&r[WIDE_TONE], tone, wide, r[WIDE_BEST]);
    keep_if_better(&r[NEAR_OF_WIDE], near, wide, r[WIDE_BEST]);
    keep_if_better(&r[WIDE_BEST], wide, wide, r[WIDE_BEST]);
}

static void compare_frames(void *context, struct span indices, struct rows *const *frame)
{
    struct depth_search *s = context;
    for (size_t i = indices.first; i < indices.end; i++)
        compare_frame(s, i, *frame++);
}

/* The square of a difference, in units of the tolerance, up to 1. */
static struct rows *penalty_of(struct rows *a, struct rows *b, float tolerance)
{
    struct rows *step = rows_scale(rows_subtract(a, b), 1 / tolerance);
    return rows_clamp(rows_multiply(step, step), 1);
}

static struct rows *choose_depth(struct rows *const *r, enum pyr_border border)
{
    struct rows *around = map_blur(r[NEAR_DEPTH], around_sigma, border);
    struct rows *penalties = rows_add(penalty_of(r[NEAR_DEPTH], around, depth_tolerance),
                                      penalty_of(r[NEAR_TONE], r[WIDE_TONE], tone_tolerance));
    struct rows *threshold = rows_multiply_add(rows_scale(r[NEAR_OF_WIDE], least_ratio),
                                               rows_scale(penalties, penalty_share), r[WIDE_BEST]);
    return rows_select_by_score(r[NEAR_DEPTH], r[NEAR_BEST], r[WIDE_DEPTH], threshold);
}

static struct rows *with_front(struct rows *depth, const struct stack_survey *survey)
{
    if (!depth || !survey->front)
        return depth;
    struct rows *front = rows_magnify(survey->front, (size_t)1 << (survey->front_halvings - 1));
    front = rows_crop(front, 0, 0, depth->width, depth->height, PYR_REPLICATE);
    return rows_select_by_score(rows_offset(front, -1), front, depth,
                                rows_constant_like(depth, 1, 0));
}

struct rows *find_depth(const struct fusion *f, const struct stack_survey *survey)
{
    const pyr_image *plan = sharpness_plan(f);
    if (!plan)
        return NULL;
    struct depth_search s = {.plan = plan};
    const struct frame_fold fold = {s.result, COUNT(s.result), FRAMES_A_STEP, compare_frames, &s};
    graph_expect_runs(plan->job, 2 * ceil_div(f->stack.count, FRAMES_A_STEP));
    if (!frames_fold(&f->stack, 0, &fold))
        return NULL;
    struct rows *depth = map_keep(with_front(choose_depth(s.result, plan->scheme.border), survey));
    for (size_t i = 0; i < SEARCH_ENTRIES; i++)
        rows_discard(s.result[i]);
    return depth;
}

static struct rows *softly_enlarged(const struct fusion *f, struct rows *map)
{
    const enum pyr_border border = f->plan->scheme.border;
    return map_expand(map_blur(map, mask_sigma, border), source_size(f->plan), 1, border);
}

struct rows *depth_as_picture(const struct fusion *f, struct rows *depth)
{
    const float last = (float)max_size(f->stack.count - 1, 1);
    return softly_enlarged(f, rows_scale(depth, 1 / last));
}

enum { COLOUR, TOTAL_SHARE, ALPHA, PICKING_ENTRIES = ALPHA + ALPHA_ENTRIES };

struct picking {
    const struct fusion *fusion;
    const struct stack_survey *survey;
    struct rows *depth;
    struct rows *result[PICKING_ENTRIES];
};

static void pick_from_frames(void *context, struct span indices, struct rows *const *frame)
{
    struct picking *p = context;
    const struct fusion *f = p->fusion;
    struct rows *sum = unpack_accumulator(f, p->result[COLOUR], 0),
                **total = &p->result[TOTAL_SHARE];
    for (size_t i = indices.first; i < indices.end; i++, frame++) {
        struct rows *share =
            softly_enlarged(f, rows_map(fuse_kernels()->equals, p->depth, (float)i));
        if (f->stack.traits.alpha) {
            share = rows_multiply(rows_offset(share, least_share), rows_alpha(*frame));
            *total = i ? rows_add(*total, share) : share;
        }
        sum = rows_multiply_add(sum, share, rows_colour(in_plan_light(f, *frame)));
        add_alpha(f, p->survey, *frame, &p->result[ALPHA]);
    }
    p->result[COLOUR] = pack_accumulator(f, sum, 0);
}

struct rows *stack_by_depth(const struct fusion *f, const struct stack_survey *survey,
                            struct rows *depth)
{
    struct picking p = {.fusion = f, .survey = survey, .depth = depth};
    const struct frame_fold fold = {p.result, PICKING_ENTRIES, FRAMES_A_STEP, pick_from_frames, &p};
    if (!depth || !frames_fold(&f->stack, 0, &fold))
        return NULL;
    struct rows *sum = unpack_accumulator(f, p.result[COLOUR], 0);
    return f->stack.traits.alpha
               ? rows_join_channels(rows_divide(sum, p.result[TOTAL_SHARE]), p.result[ALPHA])
               : sum;
}
