/*
 * Finds the views that overlap, without matching all against all in full. Every two get a score
 * from a few keypoints, at a fortieth of the cost, and each view is matched in full with those that
 * score highest. A narrow overlap may score 0, so further rounds try views of different groups, and
 * views with at most one pair each, which could close a full turn. In a last round, once there are
 * cameras, the score is the overlap that they predict.
 */
#include <stdint.h>

#include "graph/scheduler.h"
#include "stitch/scene.h"

enum { PARTNERS = 8 };  /* of a view, in one round */
enum { ROUNDS = 3 };    /* before there are cameras */
enum { PROBES = 12 };   /* across and down a view, to predict its overlap with another */
enum { FEW_VIEWS = 5 }; /* up to this many are all matched in full */
enum { PAIRS_PER_SPAN = 3 };
enum { TRIED = UINT16_MAX };

struct pair_search {
    struct scene *scene;
    uint16_t *scores; /* for views a < b, at a x count + b; or TRIED */
    size_t *labels, *degrees;
    struct view_pair *candidates; /* of this round; they follow the scene's pairs */
    size_t candidate_count;
};

static uint16_t *score_of(const struct pair_search *search, size_t a, size_t b)
{
    return &search->scores[min_size(a, b) * search->scene->count + max_size(a, b)];
}

static void score_span(void *context, struct span span)
{
    const struct pair_search *search = context;
    const struct scene *scene = search->scene;
    pyr_job *scratch = begin_scratch(scene->job, 1);
    for (size_t a = span.first; a < span.end; a++)
        for (size_t b = a + 1; b < scene->count && job_ok(scratch); b++)
            *score_of(search, a, b) =
                (uint16_t)overlap_score(scratch, &scene->views[a], &scene->views[b]);
    end_scratch(scene->job, scratch);
}

static void verify_span(void *context, struct span span)
{
    const struct pair_search *search = context;
    pyr_job *scratch = begin_scratch(search->scene->job, 1);
    for (size_t i = span.first; i < span.end && job_ok(scratch); i++)
        verify_pair(scratch, search->scene, &search->candidates[i]);
    end_scratch(search->scene->job, scratch);
}

static bool is_worth_trying(const struct pair_search *search, size_t a, size_t b, size_t round)
{
    if (a == b || *score_of(search, a, b) == TRIED)
        return false;
    if (round == 0)
        return *score_of(search, a, b) > 0 || search->scene->count <= FEW_VIEWS;
    if (round == ROUNDS)
        return *score_of(search, a, b) > 0 && search->degrees[a] < PARTNERS;
    return search->labels[a] != search->labels[b] ||
           (search->degrees[a] <= 1 && search->degrees[b] <= 1);
}

/* Adds a view's likeliest partner to the candidates. False if it has none left. */
static bool propose_partner(struct pair_search *search, size_t a, size_t round)
{
    size_t best = a;
    for (size_t b = 0; b < search->scene->count; b++)
        if (is_worth_trying(search, a, b, round) &&
            (best == a || *score_of(search, a, b) > *score_of(search, a, best)))
            best = b;
    if (best == a)
        return false;
    *score_of(search, a, best) = TRIED;
    search->candidates[search->candidate_count++] =
        (struct view_pair){.a = min_size(a, best), .b = max_size(a, best)};
    return true;
}

static void run_round(struct pair_search *search, size_t round)
{
    struct scene *scene = search->scene;
    scene_label_groups(scene, search->labels);
    search->candidates = scene->pairs + scene->pair_count;
    search->candidate_count = 0;
    for (size_t a = 0; a < scene->count; a++)
        for (size_t k = 0; k < PARTNERS && propose_partner(search, a, round);)
            k++;
    graph_run_spans(scene->job, search->candidate_count, PAIRS_PER_SPAN, verify_span, search);
    for (size_t i = 0; i < search->candidate_count; i++) {
        const struct view_pair pair = search->candidates[i];
        if (pair.inliers) {
            scene->pairs[scene->pair_count++] = pair;
            search->degrees[pair.a]++;
            search->degrees[pair.b]++;
        }
    }
}

static bool begin_search(struct pair_search *search, struct scene *scene)
{
    const size_t count = scene->count;
    *search = (struct pair_search){.scene = scene,
                                   .scores = job_alloc(scene->job, count, count * sizeof(uint16_t)),
                                   .labels = job_alloc(scene->job, count, sizeof(size_t)),
                                   .degrees = job_alloc(scene->job, count, sizeof(size_t))};
    return search->scores && search->labels && search->degrees;
}

bool scene_find_pairs(struct scene *scene)
{
    pyr_job *job = scene->job;
    struct pair_search search;
    scene->pairs = job_alloc(job, scene->count * PARTNERS * (ROUNDS + 1), sizeof *scene->pairs);
    if (!begin_search(&search, scene))
        return false;
    graph_expect_runs(job, 2);
    if (scene->count > FEW_VIEWS)
        graph_run_spans(job, scene->count, 1, score_span, &search);
    for (size_t round = 0; round < ROUNDS && job_ok(job); round++)
        run_round(&search, round);
    return job_ok(job);
}

/* Counts for each later view how many probes of this one it sees. */
static void predict_overlaps(const struct pair_search *search, size_t a)
{
    const struct scene *scene = search->scene;
    const struct camera *camera = &scene->cameras[a];
    for (size_t i = 0; i < (size_t)PROBES * PROBES; i++) {
        const struct vector ray = camera_ray(camera, grid_centre(camera, i, PROBES));
        for (size_t b = a + 1; b < scene->count; b++)
            if (camera_sees(&scene->cameras[b], ray, 0))
                ++*score_of(search, a, b);
    }
}

bool scene_add_predicted_pairs(struct scene *scene)
{
    struct pair_search search;
    if (!begin_search(&search, scene))
        return false;
    for (size_t a = 0; a < scene->count; a++)
        predict_overlaps(&search, a);
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++) {
        *score_of(&search, p->a, p->b) = TRIED;
        search.degrees[p->a]++;
        search.degrees[p->b]++;
    }
    run_round(&search, ROUNDS);
    return job_ok(scene->job);
}
