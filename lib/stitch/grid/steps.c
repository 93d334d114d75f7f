/*
 * A stage takes the same step every time, so pairs of tiles vote for it together, and a few cells
 * in each overlap are enough. Small copies of two tiles are correlated at every shift along an
 * axis, either way, and a little across it. A tile's neighbour in the next row depends on whether
 * the scan snakes, so both are tried. Tiles are taken from all over the scan, until the vote is
 * clear.
 */
#include "feature/scale_space.h"
#include "graph/scheduler.h"
#include "stitch/grid/grid.h"

#define CONVINCING 12.0 /* the strength of one pair's best shift */
#define USUAL_OVERLAP 0.15
#define LEAST_STEP 0.15 /* of a side; dust on the sensor matches at no step at all */

enum { SIDE = 96, DRIFT = 8, THINNEST = 2 }; /* samples */
enum { ENOUGH_PAIRS = 8, MOST_TILES = 240 };
enum ballot_kind { EVEN_ROWS, ODD_ROWS, STRAIGHT_DOWN, SNAKE_DOWN, BALLOTS };

struct ballot {
    double votes[2 * SIDE + 1][2 * DRIFT + 1]; /* by the shift along the axis, and across it */
    size_t convincing;
};

struct ballot_count {
    const struct small_picture *a, *b;
    enum grid_axis axis;
    double strength[2 * SIDE + 1][2 * DRIFT + 1];
};

static struct small_picture small_tile(const struct scene *scene, const struct stage *stage,
                                       size_t tile)
{
    const pyr_image *picture =
        pyr_resize(pyr_frame(scene->frames, tile),
                   &(struct pyr_resize){.width = min_size(stage->tile.width, SIDE),
                                        .height = min_size(stage->tile.height, SIDE)});
    struct rows *rows = map_keep(band_passed(rows_store(scale_space_luma(picture))));
    const struct small_picture copy = small_picture_copy(rows, block_sampling(1));
    rows_discard(rows);
    return copy;
}

static void correlate_shifts(void *context, struct span span)
{
    struct ballot_count *count = context;
    const ptrdiff_t side = (ptrdiff_t)(count->axis == ACROSS ? count->a->width : count->a->height);
    for (size_t i = span.first; i < span.end; i++) {
        const ptrdiff_t along = (ptrdiff_t)i - SIDE, length = along < 0 ? -along : along;
        /* A lattice matches at many steps, and the widest overlap is not the likeliest. */
        const double discount =
            sqrt(fmin(USUAL_OVERLAP * (double)side / fmax((double)(side - length), 1), 1));
        for (ptrdiff_t across = -DRIFT; (double)length >= LEAST_STEP * (double)side &&
                                        length + THINNEST <= side && across <= DRIFT;
             across++)
            count->strength[i][across + DRIFT] =
                discount * correlate_overlap(count->a, count->b,
                                             count->axis == ACROSS ? along : across,
                                             count->axis == ACROSS ? across : along)
                               .strength;
    }
}

/* The stage slips a little, so a shift also votes for those next to it. */
static void vote(pyr_job *job, struct ballot *ballot, const struct small_picture *a,
                 const struct small_picture *b, enum grid_axis axis)
{
    struct ballot_count *count = job_alloc(job, 1, sizeof *count);
    if (!count)
        return;
    *count = (struct ballot_count){a, b, .axis = axis};
    graph_run_spans(job, COUNT(count->strength), 8, correlate_shifts, count);
    double best = 0;
    for (size_t i = 1; i + 1 < COUNT(ballot->votes); i++) {
        for (size_t k = 1; k + 1 < COUNT(ballot->votes[0]); k++) {
            double near = 0;
            for (size_t n = 0; n < 9; n++)
                near =
                    fmax(near, count->strength[i + n / 3 - 1][k + n % 3 - 1] * (n == 4 ? 1 : 0.9));
            ballot->votes[i][k] += near * near * near;
            best = fmax(best, near);
        }
    }
    ballot->convincing += best > CONVINCING;
}

static void vote_with_tile(const struct scene *scene, const struct stage *stage, size_t tile,
                           struct ballot *ballots)
{
    const size_t column = tile % stage->columns, row = tile / stage->columns;
    const size_t below = tile + stage->columns, mirrored = below + stage->columns - 1 - 2 * column;
    const struct {
        enum ballot_kind kind;
        size_t tile;
        bool exists;
    } partners[] = {{row % 2 ? ODD_ROWS : EVEN_ROWS, tile + 1, column + 1 < stage->columns},
                    {STRAIGHT_DOWN, below, row + 1 < stage->rows},
                    {SNAKE_DOWN, mirrored, row + 1 < stage->rows && stage->columns > 1}};
    struct scope *scope = scope_begin(scene->job);
    const struct small_picture own = small_tile(scene, stage, tile);
    for (size_t i = 0; i < COUNT(partners); i++) {
        if (!partners[i].exists)
            continue;
        const struct small_picture other = small_tile(scene, stage, partners[i].tile);
        vote(scene->job, &ballots[partners[i].kind], &own, &other, i ? DOWN : ACROSS);
    }
    scope_end(scope);
}

struct winner {
    double votes;
    struct point shift; /* along the axis and across it, in samples */
};

/* Of one ballot; or of two together, the second of which may count backwards. */
static struct winner winner_of(const struct ballot *first, const struct ballot *second,
                               bool backwards)
{
    struct winner best = {0};
    for (size_t i = 0; i < COUNT(first->votes); i++) {
        for (size_t k = 0; k < COUNT(first->votes[0]); k++) {
            const double votes = first->votes[i][k] +
                                 (!second ? 0
                                          : second->votes[backwards ? 2 * (size_t)SIDE - i : i]
                                                         [backwards ? 2 * (size_t)DRIFT - k : k]);
            if (votes > best.votes)
                best = (struct winner){votes, {(double)i - SIDE, (double)k - DRIFT}};
        }
    }
    return best;
}

static bool is_clear(const struct stage *stage, const struct ballot *ballots)
{
    const size_t across = ballots[EVEN_ROWS].convincing + ballots[ODD_ROWS].convincing;
    const size_t down = max_size(ballots[STRAIGHT_DOWN].convincing, ballots[SNAKE_DOWN].convincing);
    return (stage->columns == 1 || across >= ENOUGH_PAIRS) &&
           (stage->rows == 1 || down >= ENOUGH_PAIRS);
}

bool find_stage_steps(const struct scene *scene, struct stage *stage)
{
    struct scope *scope = scope_begin(scene->job);
    struct ballot *ballots = job_alloc(scene->job, BALLOTS, sizeof *ballots);
    const size_t prime = 65537; /* above any count, so that its multiples reach every tile */
    for (size_t i = 0;
         i < min_size(scene->count, MOST_TILES) && job_ok(scene->job) && !is_clear(stage, ballots);
         i++)
        vote_with_tile(scene, stage, i * prime % scene->count, ballots);
    if (job_ok(scene->job)) {
        const struct winner across[] = {winner_of(&ballots[EVEN_ROWS], &ballots[ODD_ROWS], false),
                                        winner_of(&ballots[EVEN_ROWS], &ballots[ODD_ROWS], true)};
        const struct winner down[] = {winner_of(&ballots[STRAIGHT_DOWN], NULL, false),
                                      winner_of(&ballots[SNAKE_DOWN], NULL, false)};
        const bool snakes = across[1].votes + down[1].votes > across[0].votes + down[0].votes;
        const struct point scale = {fmax((double)stage->tile.width / SIDE, 1),
                                    fmax((double)stage->tile.height / SIDE, 1)};
        stage->snakes = snakes;
        stage->step[ACROSS] =
            (struct point){scale.x * across[snakes].shift.x, scale.y * across[snakes].shift.y};
        stage->step[DOWN] =
            (struct point){scale.x * down[snakes].shift.y, scale.y * down[snakes].shift.x};
    }
    scope_end(scope);
    return job_ok(scene->job);
}
