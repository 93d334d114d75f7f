/*
 * One look at each frame of a stack gives small maps of its brightness, sharpness and alpha.
 *
 * Alpha means one of two things. In layers it is the area that a frame covers, and the result
 * covers their union. In a cut-out it is the subject's outline, which is blurred like its colours.
 * Two frames' alphas a and b differ by blur alone only where one of them is soft, so then
 *
 *     sum (a - b)^2  <=  most_change  sum (a (1 - a) + b (1 - b)).
 */
#include "fuse/focus/focus.h"
#include "graph/scheduler.h"
#include "measure/small_picture.h"

enum { SHORTEST_SIDE = 32 }; /* a smaller picture has too few samples to judge by */
enum { ALPHA_SIDE = 256 };

/* The ratio is 1/2 for an edge that is blurred to a ramp, and 1 for a hair that vanishes. */
static const double most_change = 2;

enum { ENERGY = BRIGHTNESS_MAPS, COVERAGE, MAPS };

struct outlines {
    struct small_picture previous; /* alpha, and alpha (1 - alpha) */
    bool blur, move;               /* whether any two neighbours differ in each way */
};

static struct rows *coverage_map(struct rows *frame)
{
    if (!frame || !has_alpha(frame->channels))
        return NULL;
    struct rows *alpha = rows_alpha(frame);
    return map_reduce(rows_join_channels(alpha, rows_multiply(alpha, rows_complement(alpha))),
                      halvings_to(max_size(frame->width, frame->height), ALPHA_SIDE), PYR_MIRROR);
}

static void compare_outlines(struct outlines *o, size_t index, const struct rows *map)
{
    double change = 0, softness = 0;
    for (size_t y = 0; y < map->height; y++) {
        float *alpha = o->previous.samples + 2 * y * map->width, *soft = alpha + map->width;
        for (size_t x = 0; x < map->width; x++) {
            const float own = kept_plane(map, y, 0)[x], own_soft = kept_plane(map, y, 1)[x];
            change += (double)((own - alpha[x]) * (own - alpha[x]));
            softness += (double)(own_soft + soft[x]);
            alpha[x] = own;
            soft[x] = own_soft;
        }
    }
    if (index && change > 0)
        *(change > most_change * softness ? &o->move : &o->blur) = true;
}

struct surveyor {
    const struct frame_stack *stack;
    struct scope *scope;
    struct flicker *flicker;
    struct focus_peaks *peaks;
    struct outlines outlines;
};

static void look_at_frame(struct surveyor *s, size_t index)
{
    pyr_job *job = s->stack->frames->job;
    struct rows *frame = frame_rows(s->stack, index), *map[MAPS];
    brightness_maps(s->flicker, frame, map);
    map[ENERGY] = energy_map(s->peaks, frame);
    map[COVERAGE] = coverage_map(frame);
    if (!job_ok(job) || !graph_run_and_keep(job, map, map[COVERAGE] ? MAPS : COVERAGE))
        return;
    focus_peaks_add(s->peaks, index, map[ENERGY], flicker_add(s->flicker, index, map));
    if (map[COVERAGE] && !index) {
        struct scope *own = scope_visit(s->scope);
        s->outlines.previous = small_picture_new(job, size_of(map[COVERAGE]), 2);
        scope_visit(own);
    }
    if (map[COVERAGE] && s->outlines.previous.samples)
        compare_outlines(&s->outlines, index, map[COVERAGE]);
}

static void keep_front(const struct frame_stack *stack, const struct small_picture *front,
                       struct stack_survey *survey)
{
    pyr_job *job = stack->frames->job;
    bool *is_in_front = front->row ? job_alloc(job, stack->count, sizeof *is_in_front) : NULL;
    if (!is_in_front)
        return;
    for (size_t i = 0; i < small_area(front); i++)
        if (front->samples[i] > 0)
            is_in_front[(size_t)front->samples[i] - 1] = true;
    survey->is_in_front = is_in_front;
    survey->front = map_keep(small_picture_rows(job, front));
}

bool survey_stack(struct fusion *f, struct stack_survey *survey)
{
    pyr_job *job = f->plan->job;
    *survey = (struct stack_survey){0};
    if (min_size(f->plan->width, f->plan->height) < SHORTEST_SIDE)
        return job_ok(job);
    struct surveyor s = {.stack = &f->stack, .flicker = flicker_new(f)};
    s.scope = scope_begin(job);
    s.peaks = focus_peaks_new(f);
    graph_expect_runs(job, 2 * f->stack.count);
    for (size_t i = 0; i < f->stack.count && job_ok(job); i++) {
        struct scope *step = scope_begin(job);
        look_at_frame(&s, i);
        scope_end(step);
    }
    if (job_ok(job)) {
        const struct small_picture front = find_front(s.peaks, &survey->front_halvings);
        scope_leave(s.scope);
        keep_front(&f->stack, &front, survey);
        remove_flicker(s.flicker, &f->stack);
        survey->is_cut_out = s.outlines.blur && !s.outlines.move;
    }
    scope_end(s.scope);
    return job_ok(job);
}
