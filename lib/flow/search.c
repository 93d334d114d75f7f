/*
 * Patches overlap by half, so four cover each sample. Each starts from the coarser field, and also
 * tries its neighbours' results, in a sweep forward and one back. A small thing that moves fast is
 * missing from the coarser field, so at coarse levels a patch that fits badly searches all round.
 * A sample's motion is then the mean of its patches', weighted by how well each fits there.
 *
 * A strip is searched by itself, and has a fixed height, so the result does not depend on threads.
 */
#include <string.h>

#include "flow/flow.h"
#include "kernel/search.h"
#include "ops/ops.h"

enum { SPACING = SEARCH_SIDE / 2, STRIP_ROWS = 64 };
enum { WIDE_SPACING = 2, WIDE_SIDE = 9 }; /* of the guesses all round */
enum { VOTE_PLANES = 3 };

/* A patch searches widely above this misfit, and takes what has less than this share of it. */
static const float bad_misfit = 0.3F, far_better = 0.5F;

_Static_assert((int)FLOW_MARGIN > (int)SEARCH_SIDE,
               "a patch and its slopes stay within the margin");

struct patch_search {
    const struct flow_level *level;
    struct small_picture coarser; /* it has no rows at the coarsest level */
};

/* The patches of one strip. Patch (i, j) has its centre at the corner of sample SPACING (i, j). */
struct patch_strip {
    const struct patch_search *search;
    size_t across, top, down;
    struct shift *shift;
};

static size_t patches_along(size_t samples)
{
    return ceil_div(samples, SPACING) + 1;
}

static struct sought_patch patch_at(const struct patch_strip *s, size_t i, size_t j)
{
    const struct small_picture *view = s->search->level->view;
    return (struct sought_patch){.a = view[0].row,
                                 .b = view[1].row,
                                 .width = view->width,
                                 .height = view->height,
                                 .x = FLOW_MARGIN + i * SPACING - SPACING,
                                 .y = FLOW_MARGIN + (s->top + j) * SPACING - SPACING};
}

static struct shift coarser_shift(const struct patch_strip *s, size_t i, size_t j)
{
    const struct small_picture *coarser = &s->search->coarser;
    if (!coarser->row)
        return (struct shift){0, 0};
    const float *row =
        small_row(coarser, min_size((s->top + j) * SPACING / 2, coarser->height - 1), 0);
    row += min_size(i * SPACING / 2, coarser->width - 1);
    return (struct shift){2 * row[0], 2 * row[coarser->stride]};
}

/* Whether the patch's centre has left the picture, so that there is nothing to search for. */
static bool has_left(const struct sought_patch *p, struct shift shift)
{
    const float x = (float)(p->x + SPACING) + shift.x, y = (float)(p->y + SPACING) + shift.y;
    return x < FLOW_MARGIN - 1 || x > (float)(p->width - FLOW_MARGIN + SPACING) ||
           y < FLOW_MARGIN - 1 || y > (float)(p->height - FLOW_MARGIN + SPACING);
}

static struct shift search_widely(const struct sought_patch *patch, struct found_patch near)
{
    struct shift guess[WIDE_SIDE * WIDE_SIDE], *next = guess;
    const int reach = WIDE_SIDE / 2 * WIDE_SPACING;
    for (int y = -reach; y <= reach; y += WIDE_SPACING)
        for (int x = -reach; x <= reach; x += WIDE_SPACING)
            *next++ = (struct shift){near.shift.x + (float)x, near.shift.y + (float)y};
    const struct found_patch far = search_kernels()->search(patch, guess, COUNT(guess));
    return far.misfit < far_better * near.misfit && !has_left(patch, far.shift) ? far.shift
                                                                                : near.shift;
}

static void search_patch(const struct patch_strip *s, size_t i, size_t j, bool forward)
{
    const struct sought_patch patch = patch_at(s, i, j);
    struct shift *own = &s->shift[j * s->across + i];
    struct shift guess[3] = {forward ? coarser_shift(s, i, j) : *own};
    size_t count = 1;
    if (forward ? i > 0 : i + 1 < s->across)
        guess[count++] = forward ? own[-1] : own[1];
    if (forward ? j > 0 : j + 1 < s->down)
        guess[count++] = forward ? *(own - s->across) : own[s->across];
    const struct found_patch found = has_left(&patch, guess[0])
                                         ? (struct found_patch){guess[0], 0}
                                         : search_kernels()->search(&patch, guess, count);
    *own = forward && s->search->level->is_coarse && found.misfit > bad_misfit
               ? search_widely(&patch, found)
               : found.shift;
}

static size_t vote_pitch(const struct rows *rows)
{
    return plane_stride(rows->width + 3 * (size_t)SPACING) + PLANE_BLOCK;
}

/* The sums hold one row of patches. Their upper half is then complete, and the lower moves up. */
static void count_votes(const struct patch_strip *s, const struct rows *rows, size_t height,
                        float *sums, float *out)
{
    const size_t stride = vote_pitch(rows), pitch = VOTE_PLANES * stride, half = SPACING * pitch;
    memset(sums + half, 0, half * sizeof *sums);
    for (size_t j = 0; j < s->down; j++) {
        memcpy(sums, sums + half, half * sizeof *sums);
        memset(sums + half, 0, half * sizeof *sums);
        for (size_t i = 0; i < s->across; i++) {
            const struct sought_patch patch = patch_at(s, i, j);
            search_kernels()->vote(sums + i * SPACING, pitch, stride, &patch,
                                   s->shift[j * s->across + i]);
        }
        for (size_t k = 0; j && k < SPACING && (j - 1) * SPACING + k < height; k++) {
            const float *row = sums + k * pitch + SPACING;
            for (size_t c = 0; c < 2; c++, out += rows->stride)
                point_kernels()->divide(out, row + c * stride, row + 2 * stride, rows->width);
        }
    }
}

static void search_strip(struct cursor *cursor, struct span span, void *out)
{
    const struct rows *rows = cursor->rows;
    float *sums = cursor->scratch;
    const struct patch_strip s = {
        .search = rows->state,
        .across = patches_along(rows->width),
        .top = span.first / SPACING,
        .down = patches_along(span.end - span.first),
        .shift = (struct shift *)(sums + (size_t)SEARCH_SIDE * VOTE_PLANES * vote_pitch(rows))};
    for (size_t j = 0; j < s.down; j++)
        for (size_t i = 0; i < s.across; i++)
            search_patch(&s, i, j, true);
    for (size_t j = s.down; j--;)
        for (size_t i = s.across; i--;)
            search_patch(&s, i, j, false);
    count_votes(&s, rows, span.end - span.first, sums, out);
}

struct rows *search_patches(const struct flow_level *level, struct rows *coarser)
{
    static const struct rows_ops ops = {.strip = search_strip};
    const struct patch_search search = {level,
                                        small_picture_view(coarser, (struct sampling){.step = 1})};
    /* The views read these. As inputs, they are paged out again if they are on disk. */
    const struct link links[] = {{level->rows[0], 1}, {level->rows[1], 1}, {coarser, 1}};
    struct rows *rows = rows_new(level->rows[0]->job, &ops, level->size.width, level->size.height,
                                 2, links, coarser ? 3 : 2, &search, sizeof search);
    if (!rows)
        return NULL;
    rows->strip_rows = STRIP_ROWS;
    return rows_with_scratch(
        rows, (size_t)SEARCH_SIDE * VOTE_PLANES * vote_pitch(rows) * sizeof(float) +
                  patches_along(rows->width) * patches_along(STRIP_ROWS) * sizeof(struct shift));
}
