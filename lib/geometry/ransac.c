/*
 * RANSAC (Fischler and Bolles 1981) with local optimisation. It fits the model to random minimal
 * samples, and scores each fit on all pairs (consensus.c). A fit that beats all earlier samples is
 * refined on its inliers, and the refined fit of least cost wins, if it is significant.
 *
 * If a share q of the pairs are inliers, a sample of s is all inliers with probability q^s. So
 * after -ln(p) / q^s samples, the chance of having had no such sample is below p. The number of
 * samples is capped, so a homography that under a tenth of the matches support may be missed.
 *
 * The search works in normalised coordinates (normalised.c), and its random numbers have a fixed
 * seed.
 */
#include "geometry/ransac.h"

#include <assert.h>
#include <math.h>
#include <stdint.h>

#include "core/buffer.h"
#include "geometry/consensus.h"

#define MISS_CHANCE 1e-4 /* p, above */

enum { FEWEST_SAMPLES = 1000, MOST_SAMPLES = 400000, POOLS = 4, REFINEMENTS = 10 };
enum { SPARE_TESTS = 20000000 }; /* of a pair, to spend on samples beyond those that are needed */

/* Knuth's linear congruential generator, of which the high bits are good. */
static size_t random_below(uint64_t *state, size_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(*state >> 32) % limit;
}

/*
 * Closer descriptors are likelier inliers, so they are sampled more often: samples come in turn
 * from all pairs, and from the best 1/4, 1/16 and 1/64 of them.
 */
static size_t pool_size(const struct consensus_problem *problem, size_t turn)
{
    return max_size(problem->pairs.count >> 2 * (turn % POOLS),
                    consensus_fewest_inliers(problem->model));
}

/* Fits a sample of the first `pool` pairs. Returns false if it is degenerate or inconsistent. */
static bool fit_random_sample(const struct consensus_problem *problem, size_t pool, uint64_t *state,
                              struct matrix *motion)
{
    const size_t size = problem->model->sample_size;
    const struct normalised_pair *chosen[MOTION_LARGEST_SAMPLE];
    struct correspondence sample[MOTION_LARGEST_SAMPLE];
    for (size_t i = 0; i < size; i++) {
        chosen[i] = &problem->pairs.list[random_below(state, pool)];
        sample[i] = (struct correspondence){chosen[i]->a, chosen[i]->b, 1};
    }
    bool sound = motion_through(problem->model, sample, motion);
    for (size_t i = 0; sound && i < size; i++)
        sound = consensus_predicts_shape(motion, chosen[i]);
    return sound;
}

/*
 * Iteratively reweighted least squares. The weight is Tukey's biweight, times a precision that
 * falls with the keypoint's size. `scratch` has room for every pair.
 */
static struct consensus refine(const struct consensus_problem *problem, struct matrix motion,
                               struct correspondence *scratch)
{
    const struct normalised_pairs *pairs = &problem->pairs;
    for (int step = 0; step < REFINEMENTS; step++) {
        size_t count = 0;
        for (const struct normalised_pair *pair = pairs->list; pair < pairs->list + pairs->count;
             pair++) {
            const double margin = 1 - consensus_residual(problem, &motion, pair);
            const double sigma = pair->match->b->sigma;
            if (margin > 0)
                scratch[count++] = (struct correspondence){pair->a, pair->b,
                                                           margin * margin / (1 + sigma * sigma)};
        }
        if (!motion_refit(problem->model, scratch, count, &motion))
            break;
    }
    return consensus_score(problem, motion);
}

/* Only one sample in POOLS comes from all the pairs, and the bound counts only those. */
static double samples_needed(const struct consensus_problem *problem, size_t inliers)
{
    const double all_inliers =
        pow((double)inliers / (double)problem->pairs.count, (double)problem->model->sample_size);
    return fmin(MOST_SAMPLES, -log(MISS_CHANCE) * POOLS / all_inliers);
}

static struct consensus search(const struct consensus_problem *problem,
                               struct correspondence *scratch)
{
    struct consensus best = {.cost = INFINITY};
    if (problem->pairs.count < consensus_fewest_inliers(problem->model))
        return best;
    double best_sample_cost = INFINITY, needed = MOST_SAMPLES;
    uint64_t state = 1;
    const size_t fewest = min_size(FEWEST_SAMPLES, SPARE_TESTS / problem->pairs.count);
    for (size_t turn = 0; turn < fewest || (double)turn < needed; turn++) {
        struct matrix motion;
        if (!fit_random_sample(problem, pool_size(problem, turn), &state, &motion) ||
            !consensus_may_cost_less(problem, &motion, best_sample_cost))
            continue;
        const double cost = consensus_score(problem, motion).cost;
        if (cost >= best_sample_cost)
            continue;
        best_sample_cost = cost;
        const struct consensus refined = refine(problem, motion, scratch);
        if (refined.cost < best.cost)
            best = refined;
        needed = samples_needed(problem, best.inliers);
    }
    return best;
}

/* Tests all the matches, so those that were left out for sharing a pixel may be inliers too. */
static const pyr_matches *inliers_of(const struct consensus_problem *problem,
                                     const struct matrix *motion, const pyr_matches *matches)
{
    pyr_matches *inliers = matches_new(matches->a, matches->b, matches->count);
    for (size_t i = 0; inliers && i < matches->count; i++) {
        const struct normalised_pair pair = pairs_normalise(&problem->pairs, &matches->list[i]);
        if (consensus_residual(problem, motion, &pair) < 1)
            inliers->list[inliers->count++] = matches->list[i];
    }
    return inliers;
}

static bool make_result(const struct consensus_problem *problem, const struct consensus *best,
                        const pyr_matches *matches, struct ransac_result *result)
{
    if (!consensus_is_significant(problem, best))
        return false;
    const struct matrix motion =
        motion_at_full_size(best->motion, problem->pairs.a, problem->pairs.b);
    const pyr_matches *inliers =
        motion.m[8] != 0 ? inliers_of(problem, &best->motion, matches) : NULL;
    if (inliers)
        *result = (struct ransac_result){motion_normalised(motion), inliers, best->cost};
    return inliers;
}

bool ransac_fit(const pyr_matches *matches, enum motion motion, double tolerance,
                struct ransac_result *result)
{
    assert(tolerance > 0);
    if (!matches_ok(matches))
        return false;
    const size_t count = matches->count;
    struct normalised_pair *room = buffer_get(matches->job, count * sizeof *room);
    struct correspondence *scratch = buffer_get(matches->job, count * sizeof *scratch);
    bool found = false;
    if (room && scratch) {
        const struct motion_model *model = motion_model(motion);
        const struct consensus_problem problem = {
            model, pairs_prepare(room, matches->list, count, model->scales), tolerance};
        const struct consensus best = search(&problem, scratch);
        found = make_result(&problem, &best, matches, result);
    }
    buffer_put(matches->job, scratch, count * sizeof *scratch);
    buffer_put(matches->job, room, count * sizeof *room);
    return found;
}
