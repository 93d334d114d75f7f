/*
 * Local alignment. Each frame's luma is reduced and moved by its matrix, and what motion is left
 * between the reference and that is found as a flow. So a pixel p of the result comes from
 * matrix(p + field(p)), and the frame is still resampled only once.
 */
#include "align/align.h"
#include "flow/flow.h"
#include "frames/frames.h"
#include "graph/fold.h"
#include "graph/scheduler.h"
#include "ops/warp.h"

enum { EXACT_AREA = 2100000 }; /* the most samples of a field */
enum { SMALL_BURST = 2000000, BURST_AREA = 4000000 };
enum { LEAST_RUNS_A_BEND = 12 };

/* Noise would bend an exact flow toward the reference's own, which would then not average out. */
#define NOISY_FLOW ((struct flow_effort){1, 4})

static const double trust_sigma = 1.5; /* in samples */

static size_t halvings_for(struct size size, enum bending bending)
{
    const size_t area = bending == BEND_SURELY ? EXACT_AREA : BURST_AREA;
    const size_t least = bending == BEND_SURELY                   ? 0
                         : size.width * size.height > SMALL_BURST ? 2
                                                                  : 1;
    return min_size(max_size(floor_log2(divisor_for(size, area, 1)), least),
                    floor_log2(WARP_LARGEST_CELL));
}

static struct rows *aligned_luma(const struct selection *selection, size_t index,
                                 struct rectangle area, size_t halvings)
{
    const pyr_image *picture = pyr_frame(selection->frames, index);
    const size_t step = (size_t)1 << halvings;
    const struct reduced at = picture_reduced(picture, step, REDUCE_AT_SOURCE);
    if (!at.rows)
        return NULL;
    const double s = (double)step;
    const struct point origin = at.sampling.origin;
    const struct matrix from = {{s, 0, (double)area.x, 0, s, (double)area.y, 0, 0, 1}};
    const struct matrix to = {{1 / s, 0, -origin.x / s, 0, 1 / s, -origin.y / s, 0, 0, 1}};
    const struct matrix moved = matrix_multiply(&selection->list[index].motion, &from);
    const struct matrix whole = matrix_multiply(&to, &moved);
    const struct warp warp = {.width = ceil_div(area.width, step),
                              .height = ceil_div(area.height, step),
                              .mapping = through_matrix,
                              .context = job_copy(picture->job, &whole, sizeof whole)};
    return rows_warp(luma_reduced(encoded_rows(picture, at.rows),
                                  halvings - floor_log2((size_t)at.sampling.step)),
                     &warp);
}

/* Half of a motion would be worse than none or all, so trust goes quickly from 0 to 1. */
static struct rows *where_sure(const struct flow_pair *pair, struct rows *field)
{
    const struct field_checks checks = check_field(pair, field, NULL);
    struct rows *trust =
        rows_multiply(rows_ramp(checks.returns, 0.3F, 0.7F),
                      rows_ramp(rows_add(checks.likeness, checks.flatness), 0.1F, 0.4F));
    return rows_multiply(field, map_blur(rows_store(trust), trust_sigma, PYR_MIRROR));
}

/* Nothing is known of the motion in a transparent part, or close to one. */
static struct rows *where_seen(struct rows *field, struct rows *grey)
{
    if (!has_alpha(grey->channels))
        return field;
    struct rows *seen = map_blur(rows_store(rows_alpha(grey)), trust_sigma, PYR_MIRROR);
    return rows_multiply(field, rows_ramp(seen, 0.9F, 1));
}

static struct bend find_bend(struct rows *reference, struct rows *frame, enum bending bending,
                             size_t halvings, struct shelf *shelf)
{
    struct flow_pair pair;
    frame = frame && has_alpha(frame->channels) ? map_keep(frame) : frame;
    if (!frame ||
        !flow_pair_of(&pair, reference, frame, bending == BEND_SURELY ? EXACT_FLOW : NOISY_FLOW))
        return (struct bend){0};
    struct rows *field = find_field(&pair);
    field = bending == BEND_SURELY ? where_sure(&pair, field) : field;
    field = where_seen(where_seen(field, reference), frame);
    field = map_keep(rows_scale(field, (float)((size_t)1 << halvings)));
    return (struct bend){shelf_put_rows(shelf, field), halvings, field_bound(field)};
}

const struct bend *find_bends(const struct selection *selection, struct rectangle area,
                              enum bending bending)
{
    const pyr_frames *frames = selection->frames;
    pyr_job *job = frames->job;
    struct bend *bends = job_alloc(job, frames->count, sizeof *bends);
    struct shelf *shelf = shelf_new(job, frames_room(frames) / 16);
    const size_t halvings = halvings_for((struct size){area.width, area.height}, bending);
    struct scope *all = scope_begin(job);
    struct rows *reference =
        map_keep(aligned_luma(selection, selection->reference, area, halvings));
    for (size_t i = 0; i < frames->count && job_ok(job); i++) {
        if (i == selection->reference)
            continue;
        graph_expect_runs(job, (frames->count - i) * LEAST_RUNS_A_BEND);
        struct scope *scope = scope_begin(job);
        bends[i] = find_bend(reference, aligned_luma(selection, i, area, halvings), bending,
                             halvings, shelf);
        scope_end(scope);
    }
    scope_end(all);
    return job_ok(job) ? bends : NULL;
}
