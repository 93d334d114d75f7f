/*
 * Direct alignment, from coarse to fine (Bergen, Anandan, Hanna and Hingorani 1992):
 *
 *     search.c    guesses the motion at the coarsest level; keypoints.c does if that fails
 *     patches.c   measures what error is left in each patch of a level
 *     fit.c       fits the motion to those errors, and ignores patches that disagree
 *
 * The last two repeat at each level until the motion converges. Each fit also uses the observations
 * of the level above. They matter where the finer level is out of focus, and shows only noise.
 *
 * Patches count equally, so a thing that moves is an outlier whatever its contrast. But if most
 * patches still disagree at the end, the scene has parallax, and double edges must remain. They
 * show in proportion to their contrast, so the refinement is then done again with that as a weight.
 */
#include <math.h>

#include "align/align.h"
#include "align/survey.h"
#include "core/buffer.h"

enum { MOST_STEPS = 6, TURNS = 3 };
enum { SCORED_AREA = 100000 }; /* the first level this small decides whether pictures match */

#define CONVERGED 0.1      /* samples */
#define DOUBTFUL_SCORE 0.5 /* below this, keypoints are tried too */
#define WEAK_SCORE 0.35    /* below this, broad tones must agree too, which a flash upsets */
#define LEAST_SCORE 0.15   /* beyond what chance gives, which over n patches is up to 1 / sqrt(n) */
#define PARALLAX_RESIDUAL 2.5 /* a median squared error above this means parallax */
#define AMBIGUOUS_SHARE 0.8   /* of the best guess's significance */
#define DISTINCT_DISTANCE 3.0 /* samples */
#define LEAST_OVERLAP 0.5
#define LARGEST_ZOOM 2.0

struct luma_pair {
    const struct luma *a, *b;
    size_t first_level, scored_level;
    size_t last_level; /* the finest at which the motion was refined */
    bool by_contrast, is_upright;
    struct observation *list; /* the patches of each level, the finest first */
    size_t start[MOST_LUMA_LEVELS + 1];
};

/* Whether the motion keeps the picture whole, the right way round, and about as large. */
static bool is_plausible(const struct matrix *motion, struct point centre)
{
    const double most = LARGEST_ZOOM * LARGEST_ZOOM;
    for (unsigned i = 0; i < 4; i++) {
        const struct point corner = {i & 1 ? 2 * centre.x : 0, i & 2 ? 2 * centre.y : 0};
        const struct jacobian j = matrix_jacobian(motion, corner);
        const double area = j.ux * j.vy - j.uy * j.vx;
        if (!(matrix_denominator(motion, corner) * motion->m[8] > 0 && area < most &&
              area > 1 / most))
            return false;
    }
    return true;
}

static struct observations observations_at(const struct luma_pair *pair, size_t level)
{
    const size_t end = pair->start[min_size(level + 1, pair->first_level) + 1];
    return (struct observations){pair->list + pair->start[level], end - pair->start[level],
                                 pair->a->centre, pair->by_contrast};
}

static bool refine_at(const struct luma_pair *pair, size_t level, struct matrix *motion)
{
    const struct small_picture *a = &pair->a->level[level], *b = &pair->b->level[level];
    const struct observations observed = observations_at(pair, level);
    for (size_t step = 0; step < MOST_STEPS; step++) {
        const struct matrix before = *motion;
        if (!patches_observe(pair->a->job, a, b, motion, pair->list + pair->start[level]) ||
            !fit_simplest_motion(&observed, motion) || !is_plausible(motion, observed.centre))
            return false;
        if (motion_distance(&before, motion, observed.centre) < CONVERGED * a->sampling.step)
            break;
    }
    return true;
}

static struct agreement agreement_at(const struct luma_pair *pair, size_t level)
{
    return patches_agreement(&pair->a->level[level], pair->list + pair->start[level]);
}

/*
 * Refines a guess through all levels, unless the pictures are seen not to match. Blurred and noisy
 * ones may agree only at the level above the scored one, and show nothing at the finest. A small
 * cut-out may not fill a patch at the coarsest.
 */
static bool refine(struct luma_pair *pair, struct matrix guess, struct registration *result)
{
    bool matches = false;
    result->motion = guess;
    for (size_t level = pair->first_level + 1; level--;) {
        if (!refine_at(pair, level, &guess)) {
            if (level <= pair->scored_level)
                break;
            guess = result->motion;
            continue;
        }
        result->motion = guess;
        pair->last_level = level;
        if (level == pair->scored_level || level == pair->scored_level + 1) {
            const struct agreement agreement = agreement_at(pair, level);
            result->score = fmax(agreement.correlation, 0);
            matches = matches || result->score > LEAST_SCORE + 1 / sqrt(agreement.patches + 1);
        }
        if (level == pair->scored_level && !matches)
            break;
    }
    return matches;
}

/*
 * Refines each guess at the first level, and keeps the one with the most significant agreement.
 * It is ambiguous if a distinct one does nearly as well, as in a pattern that repeats.
 */
static struct matrix best_guess(const struct luma_pair *pair, int turns, bool *ambiguous)
{
    struct matrix guesses[1 + MOST_GUESSES] = {matrix_identity()};
    double significance[1 + MOST_GUESSES] = {0};
    const size_t count = 1 + search_motions(pair->a, pair->b, turns, guesses + 1);
    size_t best = 0;
    const struct matrix unrefined = guesses[count > 1]; /* in case none can be refined */
    for (size_t i = 0; i < count; i++) {
        if (!refine_at(pair, pair->first_level, &guesses[i]))
            continue;
        const struct agreement agreement = agreement_at(pair, pair->first_level);
        significance[i] = agreement.correlation * sqrt(sqrt(agreement.patches));
        best = significance[i] > significance[best] ? i : best;
    }
    const double apart = DISTINCT_DISTANCE * pair->a->level[pair->first_level].sampling.step;
    for (size_t i = 0; i < count; i++)
        *ambiguous |= significance[i] > AMBIGUOUS_SHARE * significance[best] &&
                      motion_distance(&guesses[i], &guesses[best], pair->a->centre) > apart;
    return significance[best] > 0 ? guesses[best] : unrefined;
}

static bool refine_with_parallax(struct luma_pair *pair, struct matrix guess,
                                 struct registration *result)
{
    pair->by_contrast = false;
    if (!refine(pair, guess, result))
        return false;
    const struct observations observed = observations_at(pair, pair->last_level);
    if (median_squared_error(&observed, &result->motion) < PARALLAX_RESIDUAL)
        return true;
    pair->by_contrast = true;
    struct registration again = {0};
    if (refine(pair, result->motion, &again)) {
        *result = again;
        return true;
    }
    pair->by_contrast = false;
    return refine(pair, guess, result); /* for its observations */
}

/* Fits a chosen model to the last observations, which were made through the simplest that fits. */
static bool refine_as(struct luma_pair *pair, struct matrix guess, enum pyr_motion model,
                      struct registration *result)
{
    static const enum motion models[] = {[PYR_MOTION_SHIFT] = MOTION_SHIFT,
                                         [PYR_MOTION_SIMILARITY] = MOTION_SIMILARITY,
                                         [PYR_MOTION_HOMOGRAPHY] = MOTION_HOMOGRAPHY};
    if (!refine_with_parallax(pair, guess, result))
        return false;
    /* A few long edges can match by chance, as a window's do when it is upside down. */
    if (result->score < WEAK_SCORE && tones_disagree(pair->a, pair->b, &result->motion))
        return false;
    const struct observations observed = observations_at(pair, pair->last_level);
    if (model != PYR_MOTION_AUTO && !fit_motion(&observed, models[model], &result->motion))
        return false;
    result->is_by_chance = patches_contradict(
        observed.list, patch_count(&pair->a->level[pair->last_level]), result->score > WEAK_SCORE);
    result->residual = fit_residual(&observed, &result->motion);
    return true;
}

/*
 * A pattern that repeats fits at many shifts, and so may a large thing that moved. If the pictures
 * fit nearly as well where they lie, and so overlap more, that is the likelier.
 */
static void prefer_unmoved(struct luma_pair pair, enum pyr_motion model,
                           struct registration *result)
{
    const struct matrix unmoved = matrix_identity();
    const size_t level = pair.first_level = pair.scored_level;
    const struct small_picture *a = &pair.a->level[level];
    const double distance = motion_distance(&result->motion, &unmoved, pair.a->centre);
    const double overlap = 1 - distance / (double)max_size(pair.a->width, pair.a->height);
    const double enough = AMBIGUOUS_SHARE * fmax(overlap, LEAST_OVERLAP) * result->score;
    struct registration near = {0};
    if (pair.a->width == pair.b->width && distance > DISTINCT_DISTANCE * a->sampling.step &&
        !quarter_turns(&result->motion) &&
        patches_observe(pair.a->job, a, &pair.b->level[level], &unmoved,
                        pair.list + pair.start[level]) &&
        agreement_at(&pair, level).correlation > enough &&
        refine_as(&pair, unmoved, model, &near) && near.score > enough &&
        motion_distance(&near.motion, &unmoved, pair.a->centre) < a->sampling.step)
        *result = near;
}

static bool find_motion(struct luma_pair *pair, enum pyr_motion model, struct registration *result)
{
    struct matrix guess;
    bool ambiguous = false;
    const bool found = pair->a->width == pair->b->width &&
                       refine_as(pair, best_guess(pair, TURNS, &ambiguous), model, result);
    struct registration other = {0};
    if (pair->is_upright || (found && !ambiguous && result->score >= DOUBTFUL_SCORE) ||
        !match_motion(pair->a, pair->b, &guess) || !refine_as(pair, guess, model, &other))
        return found;
    if (!found || other.score > result->score)
        *result = other;
    return true;
}

/* Chooses the levels, and gives each its part of a new list, whose size it returns in bytes. */
static size_t plan_levels(struct luma_pair *pair)
{
    const struct small_picture *level = pair->a->level;
    for (size_t l = 0; l < min_size(pair->a->levels, pair->b->levels); l++) {
        const size_t side = min_size(level[l].width, level[l].height);
        if (l && (small_area(&level[l]) <= COARSEST_LUMA_AREA || side < SMALLEST_ALIGNED_SIDE))
            break;
        if (l && small_area(&level[l - 1]) > SCORED_AREA)
            pair->scored_level = l;
        pair->first_level = l;
        pair->start[l + 1] = pair->start[l] + patch_count(&level[l]);
    }
    const size_t size = pair->start[pair->first_level + 1] * sizeof *pair->list;
    pair->list = size ? buffer_get(pair->a->job, size) : NULL;
    return size;
}

static bool register_lumas(struct luma_pair pair, enum pyr_motion model,
                           struct registration *result)
{
    const size_t size = plan_levels(&pair);
    const bool found = pair.list && find_motion(&pair, model, result);
    if (found)
        prefer_unmoved(pair, model, result);
    buffer_put(pair.a->job, pair.list, size);
    return found && job_ok(pair.a->job);
}

bool register_pair(const struct luma *a, const struct luma *b, enum pyr_motion model,
                   struct registration *result)
{
    return register_lumas((struct luma_pair){.a = a, .b = b}, model, result);
}

bool register_upright_pair(const struct luma *a, const struct luma *b, struct registration *result)
{
    return register_lumas((struct luma_pair){.a = a, .b = b, .is_upright = true}, PYR_MOTION_AUTO,
                          result);
}
