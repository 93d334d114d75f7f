/*
 * The shift between two neighbours is searched for near the stage's step, from coarse to fine, in
 * pyramids of the margins in which they overlap. A tile is read once, and only the margins that
 * later tiles need are held: those of one row.
 */
#include "core/buffer.h"
#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "stitch/grid/grid.h"

#define SLIP 0.06      /* of a tile's side: how far from the step a tile is looked for */
#define SLIP_COST 0.03 /* of the score, at that distance; it settles what an edge leaves open */

enum { MOST_LEVELS = 8, COARSEST_LENGTH = 200, THINNEST_OVERLAP = 5 }; /* samples */
enum { FINE_REACH = 1 };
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

struct shift_search {
    struct small_picture a, b;
    struct point best;
    struct overlap_match match;
};

/* The coarsest level goes by strength, as a thin overlap may score well by chance. */
static void search_round(struct shift_search *search, ptrdiff_t reach)
{
    const ptrdiff_t left = lround(search->best.x), top = lround(search->best.y);
    double most = -1;
    for (ptrdiff_t y = -reach; y <= reach; y++) {
        for (ptrdiff_t x = -reach; x <= reach; x++) {
            const struct overlap_match match =
                correlate_overlap(&search->a, &search->b, left + x, top + y);
            const double merit =
                reach == FINE_REACH
                    ? match.score
                    : match.strength * match.score *
                          (1 - SLIP_COST * (double)(x * x + y * y) / (double)(reach * reach));
            if (merit > most) {
                most = merit;
                search->match = match;
                search->best = (struct point){(double)(left + x), (double)(top + y)};
            }
        }
    }
}

static void climb(struct shift_search *search)
{
    for (int step = 0; step < 4; step++) {
        const double before = search->match.score;
        search_round(search, FINE_REACH);
        if (step && search->match.score <= before)
            break;
    }
}

/* The peak of a parabola through the scores at the best shift and at both sides of it. */
static double fraction_along(const struct shift_search *search, ptrdiff_t dx, ptrdiff_t dy)
{
    const ptrdiff_t x = lround(search->best.x), y = lround(search->best.y);
    const double before = correlate_overlap(&search->a, &search->b, x - dx, y - dy).score;
    const double after = correlate_overlap(&search->a, &search->b, x + dx, y + dy).score;
    const double curvature = 2 * search->match.score - before - after;
    return curvature > fabs(after - before) ? (after - before) / (2 * curvature) : 0;
}

static struct tile_link measure_link(const struct stage *stage, const struct margin_plan *plan,
                                     const struct held_tile *tiles, struct tile_link link)
{
    const struct margin *a = &tiles[link.a].margin[link.axis][TOWARD_NEXT];
    const struct margin *b = &tiles[link.b].margin[link.axis][TOWARD_PREVIOUS];
    const struct point offset = {(double)(plan->box[TOWARD_NEXT].x - plan->box[TOWARD_PREVIOUS].x),
                                 (double)(plan->box[TOWARD_NEXT].y - plan->box[TOWARD_PREVIOUS].y)};
    const struct point step = stage->step[link.axis];
    struct shift_search search = {.best = {ldexp(step.x - offset.x, -(int)plan->levels),
                                           ldexp(step.y - offset.y, -(int)plan->levels)}};
    for (size_t l = plan->levels; l--;) {
        search.a = small_picture_view(a->level[l], block_sampling(1));
        search.b = small_picture_view(b->level[l], block_sampling(1));
        search.best = (struct point){2 * search.best.x, 2 * search.best.y};
        if (l + 1 == plan->levels)
            search_round(&search, plan->reach);
        climb(&search);
        /* Noise spoils the fine levels, and fine detail is lost in the coarse ones. */
        link.match.score = fmax(link.match.score, search.match.score);
        link.match.strength = fmax(link.match.strength, search.match.strength);
        link.match.energy = l + 1 == plan->levels ? search.match.energy : link.match.energy;
    }
    link.shift = (struct point){offset.x + search.best.x + fraction_along(&search, 1, 0),
                                offset.y + search.best.y + fraction_along(&search, 0, 1)};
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
