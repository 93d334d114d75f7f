/*
 * Direct alignment, from coarse to fine (Bergen, Anandan, Hanna and Hingorani 1992):
 *
 *     search.c    guesses the motion at the coarsest level; keypoints.c does if that fails
 *     patches.c   measures what error is left in each patch of a level
 *     fit.c       fits the motion to those errors, and ignores patches that disagree
 *
 * The last two repeat at each level until the motion settles. Each fit also uses the observations
 * of the level above. They matter where the finer level is out of focus, and shows only noise.
 */
#include "align/pair.h"

#include <math.h>

#include "align/fit.h"
#include "align/search.h"
#include "core/buffer.h"

enum { MOST_STEPS = 6, TURNS = 3 };
enum { SCORED_AREA = 100000 }; /* the first level this small decides whether pictures match */

#define SETTLED 0.1 /* samples */
#define LEAST_SCORE 0.3
#define CHANCE_SCORE 1.0 /* over the root of the number of patches */
#define LARGEST_ZOOM 2.0

struct pair {
    const struct luma *a, *b;
    size_t first_level, scored_level;
    struct observation *list; /* the patches of each level, the finest first */
    size_t start[MOST_LUMA_LEVELS + 1];
};

/* Whether the motion keeps the picture whole, the right way round, and about as large. */
static bool is_plausible(const struct matrix *motion, struct point centre)
{
    const double *m = motion->m, most = LARGEST_ZOOM * LARGEST_ZOOM;
    for (unsigned i = 0; i < 4; i++) {
        const struct point corner = {i & 1 ? 2 * centre.x : 0, i & 2 ? 2 * centre.y : 0};
        const struct point p = matrix_apply(motion, corner);
        const double w = matrix_denominator(motion, corner);
        const double area = ((m[0] - m[6] * p.x) * (m[4] - m[7] * p.y) -
                             (m[1] - m[7] * p.x) * (m[3] - m[6] * p.y)) /
                            (w * w);
        if (!(w * m[8] > 0 && area < most && area > 1 / most))
            return false;
    }
    return true;
}

static struct evidence evidence_at(const struct pair *pair, size_t level)
{
    const size_t end = pair->start[min_size(level + 1, pair->first_level) + 1];
    return (struct evidence){pair->list + pair->start[level], end - pair->start[level],
                             luma_centre(pair->a)};
}

static bool refine_at(const struct pair *pair, size_t level, struct matrix *motion)
{
    const struct luma_level *a = &pair->a->level[level], *b = &pair->b->level[level];
    const struct evidence evidence = evidence_at(pair, level);
    for (size_t step = 0; step < MOST_STEPS; step++) {
        const struct matrix before = *motion;
        if (!patches_observe(a, b, motion, pair->list + pair->start[level]) ||
            !fit_simplest_motion(&evidence, motion) || !is_plausible(motion, evidence.centre))
            return false;
        if (motion_distance(&before, motion, evidence.centre) < SETTLED * a->step)
            break;
    }
    return true;
}

static struct agreement agreement_at(const struct pair *pair, size_t level)
{
    return patches_agreement(&pair->a->level[level], pair->list + pair->start[level]);
}

/* Refines a guess through all levels. Gives up as soon as the pictures are seen not to match. */
static bool refine(const struct pair *pair, struct matrix guess, struct registration *result)
{
    result->motion = guess;
    for (size_t level = pair->first_level + 1; level--;) {
        if (!refine_at(pair, level, &result->motion))
            return false;
        if (level != pair->scored_level)
            continue;
        const struct agreement agreement = agreement_at(pair, level);
        result->score = agreement.correlation;
        if (!(result->score > LEAST_SCORE + CHANCE_SCORE / sqrt(agreement.patches + 1)))
            return false;
    }
    return true;
}

/* Refines each guess at the first level, and keeps the one with the most significant agreement. */
static bool best_guess(const struct pair *pair, int turns, struct matrix *best)
{
    struct matrix guesses[1 + MOST_GUESSES] = {matrix_identity()};
    const size_t count = 1 + search_motions(pair->a, pair->b, turns, guesses + 1);
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        if (!refine_at(pair, pair->first_level, &guesses[i]))
            continue;
        const struct agreement agreement = agreement_at(pair, pair->first_level);
        const double merit = agreement.correlation * sqrt(sqrt(agreement.patches));
        if (merit > most) {
            most = merit;
            *best = guesses[i];
        }
    }
    return most > 0;
}

static bool find_motion(const struct pair *pair, bool thorough, struct registration *result)
{
    struct matrix guess;
    if (pair->a->width == pair->b->width && best_guess(pair, thorough ? TURNS : 0, &guess) &&
        refine(pair, guess, result))
        return true;
    return thorough && match_motion(pair->a, pair->b, &guess) && refine(pair, guess, result);
}

bool register_pair(const struct luma *a, const struct luma *b, enum pyr_motion model, bool thorough,
                   struct registration *result)
{
    static const enum motion models[] = {[PYR_MOTION_SHIFT] = MOTION_SHIFT,
                                         [PYR_MOTION_SIMILARITY] = MOTION_SIMILARITY,
                                         [PYR_MOTION_HOMOGRAPHY] = MOTION_HOMOGRAPHY};
    if (min_size(a->level[0].rows->width, a->level[0].rows->height) < SMALLEST_ALIGNED_SIDE)
        return false;
    struct pair pair = {.a = a, .b = b};
    for (size_t l = 0; l < min_size(a->levels, b->levels); l++) {
        const struct rows *rows = a->level[l].rows;
        if (l && (level_area(&a->level[l]) <= COARSEST_LUMA_AREA ||
                  min_size(rows->width, rows->height) < SMALLEST_ALIGNED_SIDE))
            break;
        pair.first_level = l;
        pair.scored_level = l && level_area(&a->level[l - 1]) > SCORED_AREA ? l : pair.scored_level;
        pair.start[l + 1] = pair.start[l] + patch_count(&a->level[l]);
    }
    const size_t size = pair.start[pair.first_level + 1] * sizeof *pair.list;
    pair.list = buffer_get(a->job, size);
    bool found = pair.list && find_motion(&pair, thorough, result);
    const struct evidence evidence = evidence_at(&pair, 0);
    if (found && model != PYR_MOTION_AUTO)
        found = fit_motion(&evidence, models[model], &result->motion);
    buffer_put(a->job, pair.list, size);
    return found && job_ok(a->job);
}
