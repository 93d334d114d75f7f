/*
 * A ghost is not given a weight of zero, which would leave a patch with the tone of the other
 * frames. The re-exposed guide replaces it, so the fusion sees a bracket of a still scene.
 *
 * Where the guide is clipped, it cannot replace the frame's pixels, so the frame keeps its excess
 * over the re-exposed guide. The exception is an occluder, which is too dark to have been clipped
 * in the guide. There the excess is interpolated from the surroundings.
 */
#include "fuse/ghosts/ghosts.h"
#include "graph/scheduler.h"
#include "kernel/ghost.h"
#include "ops/border.h"

enum { EXCESS_HALVINGS = 3 }; /* from a thumbnail */

/* An occluder is this much darker than a clipped guide implies, over this share of an area. */
static const float occluder_depth = 0.08F, occluder_share = 0.3F;
static const double occluder_sigma = 1; /* in cells */

static struct rows *clipped_share(struct rows *guide)
{
    return rows_ramp(guide, CLIPPING_STARTS, CLIPPING_ENDS);
}

static struct rows *find_occluders(const struct comparison *c, struct rows *excess)
{
    struct rows *too_dark = rows_ramp(rows_scale(excess, -1), occluder_depth / 2, occluder_depth);
    struct rows *seen = rows_greatest_channel(rows_multiply(too_dark, clipped_share(c->guide)));
    struct rows *share = map_reduce(rows_multiply(seen, c->shared), CELL_HALVINGS, c->border);
    return dilated(rows_above(map_blur(share, occluder_sigma, c->border), occluder_share),
                   c->border);
}

/* The excess of the clipped places that are not occluded, continued over the others. */
static struct rows *usual_excess(const struct comparison *c, struct rows *excess,
                                 struct rows *occluders)
{
    struct rows *hidden = map_expand(occluders, size_of(c->guide), CELL_HALVINGS, c->border);
    struct rows *seen = rows_multiply(rows_complement(hidden), c->shared);
    struct rows *weight = rows_store(rows_multiply(clipped_share(c->guide), seen)), *usual = NULL;
    for (size_t i = 0; i < c->guide->channels; i++) {
        struct rows *spread =
            map_spread(rows_clamp(rows_take_channels(excess, i, 1), 1),
                       rows_take_channels(weight, i, 1), EXCESS_HALVINGS, c->border);
        usual = i ? rows_join_channels(usual, spread) : spread;
    }
    return usual;
}

enum { FRAME, GUIDE, MOVED, OCCLUDED, EXCESS, INPUTS };

struct mend_state {
    const struct tone_match *match;
    const struct rows *cells; /* kept: what has moved */
    size_t halvings;          /* from pixels to cells */
};

/* Whether anything has moved in the cells that EXPAND draws on for a block of a row. */
static bool block_moves(const struct mend_state *s, const float *const cells[4], size_t x)
{
    const size_t first = x >> s->halvings, last = (x + PLANE_BLOCK - 1) >> s->halvings;
    bool moves = false;
    for (size_t i = first - (first > 0); i < min_size(last + 3, s->cells->width); i++)
        moves |= cells[0][i] + cells[1][i] + cells[2][i] + cells[3][i] > 0;
    return moves;
}

static void mend_columns(struct cursor *cursor, size_t y, struct span columns, float *out)
{
    const struct rows *rows = cursor->rows;
    const struct mend_state *s = rows->state;
    const float *in[INPUTS] = {NULL};
    for (size_t i = GUIDE; i < INPUTS; i++)
        in[i] = (const float *)cursor_row(cursor->input[i], y) + columns.first;
    const size_t count = columns.end - columns.first;
    for (size_t c = 0, at = 0; c < colour_channels(rows->channels); c++, at += rows->stride) {
        fuse_kernels()->look_up(cursor->scratch, in[GUIDE] + at, &s->match->exposure[c], count);
        const struct mending from = {in[GUIDE] + at, cursor->scratch, in[MOVED], in[OCCLUDED],
                                     in[EXCESS] + at};
        ghost_kernels()->mend(out + at + columns.first, &from, count);
    }
}

static void mend_row(struct cursor *cursor, size_t y, void *out)
{
    const struct mend_state *s = cursor->rows->state;
    const size_t width = cursor->rows->width;
    const float *cells[4];
    for (size_t k = 0; k < COUNT(cells); k++) {
        const ptrdiff_t row = (ptrdiff_t)((y >> s->halvings) + k) - 1;
        cells[k] = rows_kept_row(s->cells, clamp_to(row, s->cells->height - 1));
    }
    cursor_copy_row(cursor->input[FRAME], y, out);
    for (size_t x = 0; x < width; x += PLANE_BLOCK) {
        const size_t first = x;
        while (x < width && block_moves(s, cells, x))
            x += PLANE_BLOCK;
        if (x > first)
            mend_columns(cursor, y, (struct span){first, min_size(x, width)}, out);
    }
}

struct rows *mended(const struct comparison *c, struct rows *moved, struct rows *guide,
                    struct rows *frame)
{
    static const struct rows_ops ops = {.row = mend_row, .reach = reach_same_rows};
    if (!moved || !guide || !frame)
        return NULL;
    struct rows *excess = rows_store(rows_subtract(c->frame, re_exposed(c->guide, c->match)));
    struct rows *occluders = rows_store(find_occluders(c, excess));
    struct rows *const maps[] = {occluders, usual_excess(c, excess, occluders)};
    if (!graph_run_and_keep(frame->job, maps, COUNT(maps)))
        return NULL;
    const size_t halvings = tone_halvings(frame);
    const struct mend_state state = {c->match, moved, halvings + CELL_HALVINGS};
    struct rows *share = map_expand(moved, size_of(frame), state.halvings, c->border);
    const struct link links[INPUTS] = {
        [FRAME] = {frame, 0},
        [GUIDE] = {guide, 1},
        [MOVED] = {has_alpha(guide->channels) ? rows_multiply(share, rows_alpha(guide)) : share, 1},
        [OCCLUDED] = {map_expand(maps[0], size_of(frame), state.halvings, c->border), 1},
        [EXCESS] = {map_expand(maps[1], size_of(frame), halvings + EXCESS_HALVINGS, c->border), 1}};
    return rows_with_scratch(
        rows_like(frame, &ops, frame->channels, links, INPUTS, &state, sizeof state),
        frame->stride * sizeof(float));
}
