/*
 * Choosing among the matches of two views. A keypoint's size and angle predict where its neighbours
 * go, and a match is coherent if a few others agree with that.
 */
#include "stitch/match/match.h"

#define MOST_SHAPE_ERROR 0.4 /* of a neighbour's scale and angle, as a share */
#define MOST_PLACE_ERROR 0.3 /* of its place, as a share of its distance */

enum { FEWEST_SUPPORTERS = 3 };
enum { STAMP_GRID = 4, MOST_STAMP_CELLS = 5 }; /* a stamp may run along a whole side */

/* Each match's change of scale and angle, as a complex number. */
static struct point *local_similarities(const pyr_matches *matches)
{
    struct point *similarities = job_alloc(matches->job, matches->count, sizeof *similarities);
    for (size_t i = 0; similarities && i < matches->count; i++) {
        const struct pyr_match *match = &matches->list[i];
        const double scale = match->b->sigma / match->a->sigma;
        const double angle = (match->b->angle - match->a->angle) * (PI / 180);
        similarities[i] = (struct point){scale * cos(angle), scale * sin(angle)};
    }
    return similarities;
}

static bool supports(const struct pyr_match *match, struct point similarity,
                     const struct pyr_match *other, struct point other_similarity)
{
    const struct point zero = {0, 0}, s = similarity;
    if (squared_distance(other_similarity, s) >
        MOST_SHAPE_ERROR * MOST_SHAPE_ERROR * squared_distance(s, zero))
        return false;
    const struct point a = {other->a->x - match->a->x, other->a->y - match->a->y};
    const struct point b = {other->b->x - match->b->x, other->b->y - match->b->y};
    return squared_distance((struct point){s.x * a.x - s.y * a.y, s.y * a.x + s.x * a.y}, b) <
           MOST_PLACE_ERROR * MOST_PLACE_ERROR * squared_distance(b, zero);
}

const pyr_matches *coherent_matches(const pyr_matches *all)
{
    const struct point *similarities = all ? local_similarities(all) : NULL;
    pyr_matches *kept = similarities ? matches_new(all->a, all->b, all->count) : NULL;
    for (size_t i = 0; kept && i < all->count; i++) {
        size_t supporters = 0;
        for (size_t k = 0; k < all->count && supporters < FEWEST_SUPPORTERS; k++)
            supporters += supports(&all->list[i], similarities[i], &all->list[k], similarities[k]);
        if (supporters == FEWEST_SUPPORTERS)
            kept->list[kept->count++] = all->list[i];
    }
    return kept;
}

static bool is_within(const struct matrix *motion, const struct pyr_match *match, double distance)
{
    return squared_distance(matrix_apply(motion, place_of(match->a)), place_of(match->b)) <
           distance * distance;
}

const pyr_matches *matches_by_motion(const pyr_matches *all, enum match_side side,
                                     const struct matrix *motion, double distance)
{
    pyr_matches *kept = all ? matches_new(all->a, all->b, all->count) : NULL;
    for (size_t i = 0; kept && i < all->count; i++)
        if (is_within(motion, &all->list[i], distance) == (side == NEAR_IT))
            kept->list[kept->count++] = all->list[i];
    return kept;
}

const pyr_matches *matches_on_land(const pyr_matches *all, const struct view *a,
                                   const struct matrix *motion, double distance)
{
    const struct skyline skyline = skyline_of(a);
    pyr_matches *kept = all ? matches_new(all->a, all->b, all->count) : NULL;
    for (size_t i = 0; kept && i < all->count; i++)
        if (!is_in_sky(a, &skyline, place_of(all->list[i].a)) ||
            (motion && is_within(motion, &all->list[i], distance)))
            kept->list[kept->count++] = all->list[i];
    return kept;
}

bool are_all_over(const pyr_matches *matches, const struct view *a)
{
    bool taken[STAMP_GRID][STAMP_GRID] = {{false}};
    size_t cells = 0;
    for (const struct pyr_match *m = matches->list; m < matches->list + matches->count; m++) {
        bool *cell = &taken[grid_cell(m->a->y, a->height, STAMP_GRID)]
                           [grid_cell(m->a->x, a->width, STAMP_GRID)];
        cells += !*cell;
        *cell = true;
    }
    return cells > MOST_STAMP_CELLS;
}
