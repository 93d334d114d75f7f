/*
 * The shift between two neighbours is searched for near the stage's step, from coarse to fine, in
 * pyramids of the margins in which they overlap. A tile is read once, and only the margins that
 * later tiles need are held: those of one row.
 */
#include "core/buffer.h"
#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "ops/quantiles.h"
#include "stitch/grid/grid.h"

#define SLIP 0.06      /* of a tile's side: how far from the step a tile is looked for */
#define SLIP_COST 0.03 /* of the score, at that distance; it settles what an edge leaves open */
#define RIVAL 0.4      /* the share of the best merit at which a peak is followed too */

enum { MOST_LEVELS = 8, COARSEST_LENGTH = 200, THINNEST_OVERLAP = 5 }; /* samples */
enum { MOST_STEPS = 4, MOST_PEAKS = 48 };
enum margin_side { TOWARD_NEXT, TOWARD_PREVIOUS, MARGIN_SIDES }; /* in the grid, not in time */

struct margin {
    struct rows *level[MOST_LEVELS]; /* kept */
};

struct held_tile {
    struct scope *scope;
    struct margin margin[GRID_AXES][MARGIN_SIDES];
};

/* The same for all tiles. */
struct margin_plan {
    struct rectangle box[MARGIN_SIDES]; /* of one size */
    size_t levels;
    ptrdiff_t reach; /* at the coarsest level */
};

static struct margin_plan plan_margins(const struct stage *stage, enum grid_axis axis)
{
    const struct size tile = stage->tile;
    const double step = axis == ACROSS ? stage->step[axis].x : stage->step[axis].y;
    const size_t side = axis == ACROSS ? tile.width : tile.height;
    const size_t length = axis == ACROSS ? tile.height : tile.width;
    const double slip = SLIP * (double)max_size(side, length), overlap = (double)side - fabs(step);
    const size_t depth = min_size((size_t)(overlap + slip) + 1, side);
    struct margin_plan plan = {.levels = 1};
    for (size_t i = 0; i < MARGIN_SIDES; i++) {
        const ptrdiff_t first = (i == TOWARD_NEXT) == (step > 0) ? (ptrdiff_t)(side - depth) : 0;
        plan.box[i] = axis == ACROSS ? (struct rectangle){first, 0, depth, length}
                                     : (struct rectangle){0, first, length, depth};
    }
    while (plan.levels < MOST_LEVELS &&
           max_size(length, depth) >> (plan.levels - 1) > COARSEST_LENGTH &&
           (size_t)overlap >> plan.levels >= THINNEST_OVERLAP)
        plan.levels++;
    plan.reach = (ptrdiff_t)((size_t)slip >> (plan.levels - 1)) + 2;
    return plan;
}

static void read_tile(const struct scene *scene, const struct stage *stage,
                      const struct margin_plan *plans, size_t tile, struct held_tile *held)
{
    struct rows *targets[GRID_AXES * MARGIN_SIDES * MOST_LEVELS + 1];
    size_t count = 0;
    held->scope = scope_begin(scene->job);
    struct rows *luma = rows_store(scale_space_luma(pyr_frame(scene->frames, tile)));
    for (enum grid_axis axis = ACROSS; axis < GRID_AXES; axis++) {
        for (size_t side = 0;
             side < MARGIN_SIDES && (axis == ACROSS ? stage->columns : stage->rows) > 1; side++) {
            const struct rectangle box = plans[axis].box[side];
            struct rows *level =
                rows_store(rows_crop(luma, box.x, box.y, box.width, box.height, PYR_MIRROR));
            for (size_t l = 0; l < plans[axis].levels; l++) {
                targets[count++] = held->margin[axis][side].level[l] = band_passed(level);
                level = rows_store(map_reduce(level, 1, PYR_MIRROR));
            }
        }
    }
    graph_run_and_keep(scene->job, targets, count);
    scope_leave(held->scope);
}

static void discard_margin(struct margin *margin)
{
    for (size_t l = 0; l < MOST_LEVELS; l++)
        rows_discard(margin->level[l]);
    *margin = (struct margin){0};
}

static void release_tile(struct held_tile *held)
{
    for (size_t axis = 0; axis < GRID_AXES; axis++)
        for (size_t side = 0; side < MARGIN_SIDES; side++)
            discard_margin(&held->margin[axis][side]);
    scope_end(held->scope);
    held->scope = NULL;
}

/* The margins of two neighbours. */
struct margin_pair {
    struct small_picture a[MOST_LEVELS], b[MOST_LEVELS];
    size_t top; /* the coarsest level */
};

struct found_shift {
    ptrdiff_t x, y; /* in samples of the latest level */
    struct overlap_match match;
    struct overlap_match best; /* of all levels: noise spoils the fine ones, and blur the coarse */
};

static struct overlap_match match_at(const struct margin_pair *m, size_t level, ptrdiff_t x,
                                     ptrdiff_t y)
{
    return correlate_overlap(&m->a[level], &m->b[level], x, y);
}

/* A thin overlap may score well by chance, so its strength counts too. */
static double merit_of(struct overlap_match match)
{
    return match.score * match.strength;
}

/* Returns whether a shift next to it is better, and has been taken. */
static bool step_uphill(const struct margin_pair *m, size_t level, struct found_shift *found)
{
    const struct found_shift from = *found;
    for (ptrdiff_t y = from.y - 1; y <= from.y + 1; y++) {
        for (ptrdiff_t x = from.x - 1; x <= from.x + 1; x++) {
            const struct overlap_match match =
                x == from.x && y == from.y ? from.match : match_at(m, level, x, y);
            if (match.score > found->match.score)
                *found = (struct found_shift){x, y, match, found->best};
        }
    }
    return found->x != from.x || found->y != from.y;
}

static struct found_shift descend(const struct margin_pair *m, ptrdiff_t x, ptrdiff_t y)
{
    struct found_shift found = {x, y, .match = match_at(m, m->top, x, y)};
    found.best = found.match;
    for (size_t level = m->top; level--;) {
        found.x *= 2, found.y *= 2;
        found.match = match_at(m, level, found.x, found.y);
        for (size_t step = 0; step < MOST_STEPS && step_uphill(m, level, &found);)
            step++;
        found.best.score = fmax(found.best.score, found.match.score);
        found.best.strength = fmax(found.best.strength, found.match.strength);
    }
    return found;
}

static bool is_peak(const double *merits, size_t side, size_t at)
{
    const struct span columns = span_around(at % side, 1, side),
                      rows = span_around(at / side, 1, side);
    for (size_t y = rows.first; y < rows.end; y++)
        for (size_t x = columns.first; x < columns.end; x++)
            if (merits[y * side + x] > merits[at] ||
                (merits[y * side + x] == merits[at] && y * side + x < at))
                return false;
    return true;
}

/* A lattice has many good peaks, which only its finest detail tells apart. So all are followed. */
static struct found_shift search_near(pyr_job *job, const struct margin_pair *m, ptrdiff_t x,
                                      ptrdiff_t y, ptrdiff_t reach)
{
    const size_t side = 2 * (size_t)reach + 1;
    struct keyed *order = job_alloc(job, side * side, sizeof *order);
    double *merits = job_alloc(job, side * side, sizeof *merits), most = -1;
    struct found_shift best = {0};
    for (size_t i = 0; merits && i < side * side; i++) {
        const ptrdiff_t dx = (ptrdiff_t)(i % side) - reach, dy = (ptrdiff_t)(i / side) - reach;
        merits[i] = merit_of(match_at(m, m->top, x + dx, y + dy)) *
                    (1 - SLIP_COST * (double)(dx * dx + dy * dy) / (double)(reach * reach));
        order[i] = (struct keyed){i, -merits[i]};
    }
    if (merits)
        sort_by_key(order, side * side);
    for (size_t i = 0, peaks = 0; merits && i < side * side && peaks < MOST_PEAKS &&
                                  (!i || order[i].key < RIVAL * order->key);
         i++) {
        const size_t at = order[i].index;
        if (!is_peak(merits, side, at))
            continue;
        peaks++;
        const struct found_shift found =
            descend(m, x + (ptrdiff_t)(at % side) - reach, y + (ptrdiff_t)(at / side) - reach);
        if (merit_of(found.match) > most)
            best = found, most = merit_of(found.match);
    }
    return best;
}

/* The peak of a parabola through the scores at the best shift and at both sides of it. */
static double fraction_along(const struct margin_pair *m, const struct found_shift *found,
                             ptrdiff_t dx, ptrdiff_t dy)
{
    const double before = match_at(m, 0, found->x - dx, found->y - dy).score;
    const double after = match_at(m, 0, found->x + dx, found->y + dy).score;
    const double curvature = 2 * found->match.score - before - after;
    return curvature > fabs(after - before) ? (after - before) / (2 * curvature) : 0;
}

static struct tile_link measure_link(const struct stage *stage, const struct margin_plan *plan,
                                     const struct held_tile *tiles, struct tile_link link)
{
    struct margin_pair m = {.top = plan->levels - 1};
    for (size_t l = 0; l < plan->levels; l++) {
        m.a[l] = small_picture_view(tiles[link.a].margin[link.axis][TOWARD_NEXT].level[l],
                                    block_sampling(1));
        m.b[l] = small_picture_view(tiles[link.b].margin[link.axis][TOWARD_PREVIOUS].level[l],
                                    block_sampling(1));
    }
    const struct point offset = {(double)(plan->box[TOWARD_NEXT].x - plan->box[TOWARD_PREVIOUS].x),
                                 (double)(plan->box[TOWARD_NEXT].y - plan->box[TOWARD_PREVIOUS].y)};
    const ptrdiff_t x = lround(ldexp(stage->step[link.axis].x - offset.x, -(int)m.top));
    const ptrdiff_t y = lround(ldexp(stage->step[link.axis].y - offset.y, -(int)m.top));
    const struct found_shift found = search_near(tiles[link.a].scope->job, &m, x, y, plan->reach);
    link.match = found.best;
    link.match.energy = fmin(link.match.energy, match_at(&m, m.top, x, y).energy);
    link.shift = (struct point){offset.x + (double)found.x + fraction_along(&m, &found, 1, 0),
                                offset.y + (double)found.y + fraction_along(&m, &found, 0, 1)};
    return link;
}

size_t measure_links(const struct scene *scene, const struct stage *stage, struct tile_link *links)
{
    pyr_job *job = scene->job;
    const struct margin_plan plans[] = {plan_margins(stage, ACROSS), plan_margins(stage, DOWN)};
    struct held_tile *tiles = job_alloc(job, scene->count, sizeof *tiles);
    size_t count = 0;
    graph_expect_runs(job, scene->count);
    for (size_t tile = 0; tile < scene->count && job_ok(job); tile++) {
        const size_t row = tile / stage->columns, in_row = tile % stage->columns;
        const size_t column = tile_at(stage, in_row, row) % stage->columns;
        read_tile(scene, stage, plans, tile, &tiles[tile]);
        struct scope *scope = scope_begin(job);
        if (in_row && scope) {
            const bool forward = !(stage->snakes && row % 2);
            links[count++] =
                measure_link(stage, &plans[ACROSS], tiles,
                             (struct tile_link){tile - forward, tile - !forward, .axis = ACROSS});
            for (size_t side = 0; side < MARGIN_SIDES; side++)
                discard_margin(&tiles[tile - 1].margin[ACROSS][side]);
        }
        const size_t above = row ? tile_at(stage, column, row - 1) : 0;
        if (row && scope)
            links[count++] = measure_link(stage, &plans[DOWN], tiles,
                                          (struct tile_link){above, tile, .axis = DOWN});
        scope_end(scope);
        discard_margin(&tiles[tile].margin[DOWN][TOWARD_PREVIOUS]);
        if (row)
            release_tile(&tiles[above]);
        if (in_row && row + 1 == stage->rows)
            release_tile(&tiles[tile - 1]);
        buffer_page_out_all(job);
    }
    for (size_t tile = 0; tiles && tile < scene->count; tile++)
        release_tile(&tiles[tile]);
    return count;
}
