/* Aligned frames: the given ones, each with its motion, warped whenever they are read. */
#include "align/align.h"

#include <math.h>
#include <string.h>

#include "core/owner.h"
#include "frames/frames.h"
#include "geometry/coverage.h"
#include "ops/warp.h"

struct aligned {
    struct selection used;
    struct rectangle area; /* of the reference */
    bool coverage;
    const struct bend *bends;        /* for each frame; or NULL */
    struct canvas_position position; /* of the reference */
};

/*
 * The result is stored, since its readers look at each row several times. Integers are rounded to
 * their own depth, as a file or a pipe would round them. That saves memory, and it lets a choice
 * between nearly equal frames fall the same way whether or not they have been written out.
 */
static struct rows *warped_rows(const pyr_image *picture, const struct aligned *aligned,
                                const struct matrix *motion, struct bend bend)
{
    const struct rectangle *area = &aligned->area;
    const struct matrix corner = {{1, 0, (double)area->x, 0, 1, (double)area->y, 0, 0, 1}};
    const struct matrix whole = matrix_multiply(motion, &corner);
    const struct warp warp = {.width = area->width,
                              .height = area->height,
                              .mapping = through_matrix,
                              .context = job_copy(picture->job, &whole, sizeof whole),
                              .field = bend.field,
                              .halvings = bend.halvings,
                              .bound = bend.bound,
                              .coverage = aligned->coverage,
                              .radiance = !image_has_white(picture)};
    struct rows *rows = rows_warp(rows_prefer_bytes(picture->level[0]), &warp);
    if (!rows || warp.radiance)
        return rows_store(rows);
    if (image_is_linear(picture)) /* its depth would not do for light */
        return rows_store(rows_clamp(rows, 1));
    const struct layout own = {.type = picture->depth, .channels = rows->channels};
    return rows_unpack(rows_store(rows_pack(rows, &own, false)), &own, false, picture->name);
}

static struct rows *cropped_rows(struct rows *rows, const struct aligned *aligned)
{
    const struct rectangle *area = &aligned->area;
    rows = rows_crop(rows, area->x, area->y, area->width, area->height, PYR_REPLICATE);
    return rows && aligned->coverage ? rows_with_channels(rows, colour_channels(rows->channels) + 1)
                                     : rows;
}

static const pyr_image *aligned_picture(const pyr_frames *frames, size_t index)
{
    const struct aligned *aligned = frames->state;
    const struct matrix *motion = &aligned->used.list[index].motion;
    const pyr_image *picture = pyr_frame(aligned->used.frames, index);
    if (!picture)
        return NULL;
    const struct bend bend = aligned->bends ? aligned->bends[index] : (struct bend){0};
    const bool stays = is_identity(motion) && !bend.field;
    struct rows *rows = stays ? cropped_rows(picture->level[0], aligned)
                              : warped_rows(picture, aligned, motion, bend);
    pyr_image *result = picture_like(picture, rows);
    if (result) {
        result->pixels_changed = picture->pixels_changed || rows != picture->level[0];
        result->metadata.position = aligned->position;
        if (!stays)
            metadata_warp(&result->metadata);
        metadata_crop(
            frames->job, &result->metadata, source_size(picture),
            (struct rectangle){aligned->area.x, aligned->area.y, result->width, result->height});
    }
    return result;
}

static bool crop_to_common_area(struct aligned *aligned)
{
    const pyr_frames *frames = aligned->used.frames;
    const struct coverage area =
        coverage_new(frames->job, aligned->area.width, aligned->area.height, 1);
    for (size_t i = 0; i < frames->count; i++) {
        const pyr_image frame = frame_outline(frames, i);
        if (!frame.job)
            return false;
        if (!coverage_restrict(&area, &aligned->used.list[i].motion, frame.width, frame.height))
            return job_fail(frames->job, frame.name,
                            "has moved so far that no part of the scene is in every frame");
    }
    aligned->area = largest_covered_rectangle(&area);
    return true;
}

/* Turns the result to the orientation of most frames, in case the reference has the wrong one. */
static void follow_majority(struct aligned *aligned)
{
    const size_t count = aligned->used.frames->count;
    size_t votes[4] = {0}, turns = 0;
    for (size_t i = 0; i < count; i++)
        votes[quarter_turns(&aligned->used.list[i].motion)]++;
    for (size_t i = 1; i < COUNT(votes); i++)
        turns = votes[i] > votes[turns] ? i : turns;
    for (; turns; turns--) {
        const struct rectangle old = aligned->area;
        const struct matrix back = {{0, 1, 0, -1, 0, (double)old.height - 1, 0, 0, 1}};
        for (size_t i = 0; i < count; i++)
            aligned->used.list[i].motion = matrix_multiply(&aligned->used.list[i].motion, &back);
        aligned->area = (struct rectangle){0, 0, old.height, old.width};
    }
}

static void describe_outcomes(const struct aligned *aligned, struct pyr_outcome *outcomes)
{
    const struct selection *used = &aligned->used;
    for (size_t i = 0; i < used->frames->count; i++) {
        const pyr_image frame = frame_outline(used->frames, i);
        struct matrix back = matrix_identity();
        const bool placed = matrix_invert(&used->list[i].motion, &back);
        const struct point centre = matrix_apply(&back, centre_of(frame.width, frame.height));
        outcomes[used->given[i]] = (struct pyr_outcome){.is_reference = i == used->reference,
                                                        .has_place = placed,
                                                        .has_residual = true,
                                                        .x = centre.x - (double)aligned->area.x,
                                                        .y = centre.y - (double)aligned->area.y,
                                                        .residual = used->list[i].residual};
    }
}

const pyr_frames *warp_frames(const struct selection *selection, const struct pyr_align *options,
                              enum bending bending)
{
    const pyr_image *reference = pyr_frame(selection->frames, selection->reference);
    if (!reference)
        return NULL;
    struct aligned aligned = {.used = *selection,
                              .area = {0, 0, reference->width, reference->height},
                              .coverage = options->no_crop,
                              .position = reference->metadata.position};
    if (!options->has_reference)
        follow_majority(&aligned);
    if (!options->no_crop && !crop_to_common_area(&aligned))
        return NULL;
    if (bending)
        aligned.bends = find_bends(&aligned.used, aligned.area, bending);
    if (options->outcomes)
        describe_outcomes(&aligned, options->outcomes);
    pyr_frames *frames = frames_new(reference->job, selection->frames->count, aligned_picture,
                                    job_copy(reference->job, &aligned, sizeof aligned));
    if (frames)
        frames->aligned = true;
    return frames;
}

const pyr_frames *pyr_align(const pyr_frames *frames, const struct pyr_align *options)
{
    const struct pyr_align chosen = options ? *options : (struct pyr_align){0};
    struct selection selection;
    if (!frames_ok(frames) || !select_frames(&selection, frames, chosen, TO_ALIGN))
        return NULL;
    frames = warp_frames(&selection, &chosen, chosen.local ? BEND_SURELY : BEND_NOT);
    frames_let_go(selection.held);
    return frames;
}

bool pyr_alignment(const pyr_frames *aligned, size_t index, struct pyr_alignment *alignment)
{
    if (!frame_outline(aligned, index).job ||
        !owner_check_pointer(aligned->job, alignment, "the alignment"))
        return false;
    if (aligned->picture != aligned_picture)
        return job_misuse(aligned->job, NULL, "these frames do not come from pyr_align");
    const struct aligned *state = aligned->state;
    *alignment = (struct pyr_alignment){.reference = state->used.reference,
                                        .score = state->used.list[index].score};
    const struct matrix motion = motion_normalised(state->used.list[index].motion);
    memcpy(alignment->matrix, motion.m, sizeof motion.m);
    return true;
}

/* A name keeps to its field, and sends no command to a terminal. printf's %b undoes this. */
static void write_escaped(struct output *out, const char *name)
{
    for (const unsigned char *c = (const unsigned char *)name; *c; c++)
        if (*c < ' ' || *c == 0x7f || *c == '\\')
            output_printf(out, "\\0%03o", *c);
        else
            output_write(out, c, 1);
}

bool pyr_write_alignment(const pyr_frames *aligned, const char *path)
{
    struct output *out = frames_ok(aligned) ? output_open(aligned->job, path, CONTENT_TEXT) : NULL;
    if (!out)
        return false;
    struct pyr_alignment a = {0};
    for (size_t i = 0; i < aligned->count && pyr_alignment(aligned, i, &a); i++) {
        const char *name = pyr_frame_name(aligned, i);
        for (size_t k = 0; k < COUNT(a.matrix); k++) /* adding 0 takes the sign off a zero */
            output_printf(out, "%.10g\t", a.matrix[k] + 0.0);
        output_printf(out, "%.3f\t", a.score);
        write_escaped(out, name ? name : "");
        output_printf(out, "\n");
    }
    return output_finish(out);
}
