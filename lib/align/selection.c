/*
 * A frame that does not belong would sway the order of the chain and the choice of reference. So
 * once such frames are found they are dropped, and the others are registered afresh.
 */
#include <stdlib.h>
#include <string.h>

#include "align/align.h"
#include "core/order.h"
#include "frames/frames.h"

/* A frame may lie sideways. */
static struct size sorted_sides(const pyr_frames *frames, size_t index)
{
    const pyr_image frame = frame_outline(frames, index);
    return (struct size){max_size(frame.width, frame.height), min_size(frame.width, frame.height)};
}

static int by_size(const void *first, const void *second)
{
    const struct size *a = first, *b = second;
    const int orders[] = {compare_numbers((double)a->width, (double)b->width),
                          compare_numbers((double)a->height, (double)b->height)};
    return first_order(orders, COUNT(orders));
}

/* The commonest size; or of several, the largest. */
static struct size usual_size(const pyr_frames *frames)
{
    struct size usual = {0}, *sizes = job_alloc(frames->job, frames->count, sizeof *sizes);
    if (!sizes)
        return usual;
    for (size_t i = 0; i < frames->count; i++)
        sizes[i] = sorted_sides(frames, i);
    qsort(sizes, frames->count, sizeof *sizes, by_size);
    for (size_t i = 0, run = 0, longest = 0; i < frames->count; i++) {
        run = i && same_size(sizes[i], sizes[i - 1]) ? run + 1 : 1;
        usual = run >= longest ? sizes[i] : usual;
        longest = max_size(run, longest);
    }
    return usual;
}

/* As register_frames, it may return false with the job sound. */
static bool check_sizes(const struct selection *selection, const struct pyr_align *options)
{
    const pyr_frames *frames = selection->frames;
    size_t odd = 0;
    if (options->skip_bad) {
        const struct size usual =
            options->has_reference ? sorted_sides(frames, options->reference) : usual_size(frames);
        for (size_t i = 0; i < frames->count; i++)
            if (!same_size(sorted_sides(frames, i), usual)) {
                selection->list[i].fault = "it has another size";
                odd++;
            }
    }
    if (odd || !frames_check_sizes(frames, MAY_LIE_SIDEWAYS))
        return false;
    const pyr_image first = frame_outline(frames, 0);
    return frames->count == 1 || min_size(first.width, first.height) >= SMALLEST_ALIGNED_SIDE ||
           job_fail(frames->job, first.name, "is too small to align; that takes %d pixels each way",
                    SMALLEST_ALIGNED_SIDE);
}

static bool drop_faulty(struct selection *selection, const pyr_frames *given,
                        struct pyr_align *options, enum purpose purpose)
{
    size_t kept = 0;
    for (size_t i = 0; i < selection->frames->count && frames_ok(given); i++) {
        const size_t frame = selection->given[i];
        const char *fault = selection->list[i].fault;
        if (fault)
            job_warn(given->job, frame_label(given, frame), "left out: %s", fault);
        if (fault && options->outcomes)
            options->outcomes[frame].reason = fault;
        if (options->has_reference && options->reference == i)
            options->reference = kept;
        if (!fault)
            selection->given[kept++] = frame;
    }
    if (kept < (purpose == TO_ALIGN ? 2 : 1))
        return job_fail(given->job, NULL, "no two of the %zu frames can be aligned", given->count);
    if (kept == selection->frames->count)
        return job_internal_error(given->job, "alignment failed with no frame at fault");
    memset(selection->list, 0, kept * sizeof *selection->list);
    selection->frames = frames_chosen(given, selection->given, kept);
    return frames_ok(selection->frames);
}

bool select_frames(struct selection *selection, const pyr_frames *given, struct pyr_align options,
                   enum purpose purpose)
{
    if ((unsigned)options.model > PYR_MOTION_HOMOGRAPHY)
        return job_misuse(given->job, NULL, "there is no such model of motion");
    if (options.has_reference && !pyr_frame(given, options.reference))
        return false;
    *selection = (struct selection){
        .frames = frames_held(given),
        .list = job_alloc(given->job, given->count, sizeof *selection->list),
        .appearance = job_alloc(given->job, given->count, sizeof *selection->appearance),
        .given = job_alloc(given->job, given->count, sizeof(size_t))};
    if (!frames_ok(given))
        return false;
    selection->held = given = selection->frames;
    for (size_t i = 0; i < given->count; i++)
        selection->given[i] = i;
    while (!check_sizes(selection, &options) ||
           (selection->frames->count > 1 && !register_frames(selection, &options, purpose)))
        if (!drop_faulty(selection, given, &options, purpose))
            return false;
    if (selection->frames->count == 1) {
        selection->list[0] = (struct registration){.motion = matrix_identity(), .score = 1};
        selection->reference = 0;
    }
    return true;
}

bool selection_refer_to(struct selection *selection, size_t reference)
{
    struct registration *list = selection->list;
    struct matrix inverse;
    if (!matrix_invert(&list[reference].motion, &inverse))
        return job_internal_error(selection->frames->job, "a motion has no inverse");
    for (size_t i = 0; i < selection->frames->count; i++)
        list[i].motion = motion_normalised(matrix_multiply(&list[i].motion, &inverse));
    list[selection->reference].residual = list[reference].residual;
    list[reference] = (struct registration){.motion = matrix_identity(), .score = 1};
    selection->reference = reference;
    return true;
}
