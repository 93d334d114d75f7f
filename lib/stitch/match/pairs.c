/*
 * Finds the views that overlap, without matching all against all. Each view is matched in full with
 * the few for which its keypoints vote (index.c). Further rounds try views of different groups, and
 * views with at most one pair each, which could close a full turn. They end after some failures for
 * each view. In a last round, once there are cameras, those tell where to look.
 */
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "graph/scheduler.h"
#include "ops/quantiles.h"
#include "stitch/match/match.h"

enum { PARTNERS = 3, ROUNDS = 8 }; /* of a view in one round; and before there are cameras */
enum { FAILURES_A_VIEW = 3, SPARE_FAILURES = 40 };
enum { FEW_VIEWS = 5 };     /* up to this many are all matched in full */
enum { ENOUGH_PAIRS = 8 };  /* a view with so many looks for no more */
enum { PROBES = 10 };       /* across and down a view, to predict its overlap with another */
enum { GOOD_OVERLAP = 40 }; /* probes; a wider one fixes the cameras no better */
enum { PAIRS_PER_SPAN = 3 };

_Static_assert(PARTNERS *ROUNDS + ENOUGH_PAIRS <= PAIRS_A_VIEW, "the pairs have room");

struct pair_search {
    struct scene *scene;
    size_t *labels, *degrees;
    uint32_t *tried; /* the codes of pairs, in order */
    size_t tried_count, failures;
    struct keyed *proposals; /* a pair's code, and the less the likelier */
    size_t proposal_count;
};

static uint32_t code_of(size_t a, size_t b)
{
    return (uint32_t)(min_size(a, b) << 16 | max_size(a, b));
}

static int ascending_codes(const void *left, const void *right)
{
    return compare_numbers(*(const uint32_t *)left, *(const uint32_t *)right);
}

static bool is_new(const struct pair_search *search, size_t a, size_t b)
{
    const uint32_t code = code_of(a, b);
    return a != b &&
           !bsearch(&code, search->tried, search->tried_count, sizeof code, ascending_codes);
}

static bool is_worth_trying(const void *context, size_t a, size_t b)
{
    const struct pair_search *search = context;
    return (search->labels[a] != search->labels[b] ||
            (search->degrees[a] <= 1 && search->degrees[b] <= 1)) &&
           is_new(search, a, b);
}

static void verify_span(void *context, struct span span)
{
    const struct scene *scene = context;
    pyr_job *scratch = begin_scratch(scene->job, 1);
    for (size_t i = span.first; i < span.end && job_ok(scratch); i++)
        verify_pair(scratch, scene, &scene->pairs[scene->pair_count + i]);
    end_scratch(scene->job, scratch);
    buffer_page_out_all(scene->job);
}

static void note_tried(struct pair_search *search, const struct view_pair *pairs, size_t count)
{
    for (const struct view_pair *p = pairs; p < pairs + count; p++) {
        search->tried[search->tried_count++] = code_of(p->a, p->b);
        search->degrees[p->a] += p->inliers > 0;
        search->degrees[p->b] += p->inliers > 0;
        search->failures += !p->inliers;
    }
    qsort(search->tried, search->tried_count, sizeof *search->tried, ascending_codes);
}

static int by_index(const void *left, const void *right)
{
    const struct keyed *a = left, *b = right;
    return compare_numbers((double)a->index, (double)b->index);
}

/* Both views may have proposed a pair. */
static void merge_proposals(struct pair_search *search)
{
    struct keyed *list = search->proposals;
    size_t kept = 0;
    qsort(list, search->proposal_count, sizeof *list, by_index);
    for (size_t i = 0; i < search->proposal_count; i++) {
        if (kept && list[kept - 1].index == list[i].index)
            list[kept - 1].key = fmin(list[kept - 1].key, list[i].key);
        else
            list[kept++] = list[i];
    }
    search->proposal_count = kept;
}

/* Verifies the likeliest of the proposals. */
static void run_round(struct pair_search *search, size_t most)
{
    struct scene *scene = search->scene;
    merge_proposals(search);
    sort_by_key(search->proposals, search->proposal_count);
    const size_t count = min_size(search->proposal_count, most);
    struct view_pair *candidates = scene->pairs + scene->pair_count;
    for (size_t i = 0; i < count; i++)
        candidates[i] = (struct view_pair){.a = search->proposals[i].index >> 16,
                                           .b = search->proposals[i].index & UINT16_MAX};
    graph_run_spans(scene->job, count, PAIRS_PER_SPAN, verify_span, scene);
    note_tried(search, candidates, count);
    for (size_t i = 0; i < count; i++)
        if (candidates[i].inliers)
            scene->pairs[scene->pair_count++] = candidates[i];
    search->proposal_count = 0;
}

/* Proposes some of a view's partners with the most votes, and clears the votes. */
static void propose_partners(struct pair_search *search, size_t a, double *votes, size_t most)
{
    for (size_t k = 0; k < most; k++) {
        size_t best = 0;
        for (size_t b = 1; b < search->scene->count; b++)
            best = votes[b] > votes[best] ? b : best;
        if (votes[best] > 0)
            search->proposals[search->proposal_count++] =
                (struct keyed){code_of(a, best), -votes[best]};
        votes[best] = 0;
    }
    memset(votes, 0, search->scene->count * sizeof *votes);
}

/* What it holds belongs to a scope that it leaves, since the pairs' points must last longer. */
static struct scope *begin_search(struct pair_search *search, struct scene *scene, double **votes,
                                  struct keypoint_index *index)
{
    pyr_job *job = scene->job;
    struct scope *scope = scope_begin(job);
    *search = (struct pair_search){
        .scene = scene,
        .labels = job_alloc(job, scene->count, sizeof *search->labels),
        .degrees = job_alloc(job, scene->count, sizeof *search->degrees),
        .tried = job_alloc(job, scene->count, PAIRS_A_VIEW * sizeof *search->tried),
        .proposals = job_alloc(job, scene->count, ENOUGH_PAIRS * sizeof *search->proposals)};
    *votes = job_alloc(job, scene->count, sizeof **votes);
    if (index && job_ok(job))
        index_build(index, scene);
    scope_leave(scope);
    return scope;
}

bool scene_find_pairs(struct scene *scene)
{
    pyr_job *job = scene->job;
    struct pair_search search;
    struct keypoint_index index;
    double *votes;
    const bool few = scene->count <= FEW_VIEWS;
    const size_t allowed = FAILURES_A_VIEW * scene->count + SPARE_FAILURES;
    scene->pairs = job_alloc(job, scene->count, PAIRS_A_VIEW * sizeof *scene->pairs);
    struct scope *scope = begin_search(&search, scene, &votes, few ? NULL : &index);
    graph_expect_runs(job, 2);
    for (size_t round = 0; round < (few ? 1 : ROUNDS) && search.failures < allowed && job_ok(job);
         round++) {
        scene_label_groups(scene, search.labels);
        if (!few && !index_search(&index, is_worth_trying, &search))
            break;
        for (size_t a = 0; a < scene->count; a++) {
            for (size_t b = 0; few && b < a; b++)
                votes[b] = 1;
            if (!few)
                index_add_votes(&index, a, votes);
            propose_partners(&search, a, votes, few ? FEW_VIEWS : PARTNERS);
        }
        if (!search.proposal_count)
            break;
        run_round(&search, allowed - search.failures);
    }
    scope_end(scope);
    return job_ok(job);
}

/* Of two good overlaps, that of views whose numbers are far apart may close a loop. */
static double predicted_vote(const struct scene *scene, size_t a, size_t b)
{
    const struct camera *camera = &scene->cameras[a];
    size_t seen = 0;
    for (size_t i = 0; i < (size_t)PROBES * PROBES; i++)
        seen +=
            camera_sees(&scene->cameras[b], camera_ray(camera, grid_centre(camera, i, PROBES)), 0);
    return (double)min_size(seen, GOOD_OVERLAP) *
           (1 + fabs((double)a - (double)b) / (double)scene->count);
}

bool scene_add_predicted_pairs(struct scene *scene)
{
    struct pair_search search;
    double *votes;
    const struct footprint *footprints = scene_footprints(scene);
    struct view_pair *pairs =
        job_alloc(scene->job, scene->pair_count + scene->count * ENOUGH_PAIRS, sizeof *pairs);
    struct scope *scope = begin_search(&search, scene, &votes, NULL);
    if (job_ok(scene->job)) {
        scene->pairs = memcpy(pairs, scene->pairs, scene->pair_count * sizeof *pairs);
        note_tried(&search, scene->pairs, scene->pair_count);
        for (size_t a = 0; a < scene->count; a++) {
            size_t near[MOST_NEIGHBOURS];
            for (size_t i = scene_neighbours(scene, footprints, a, near); i--;)
                if (is_new(&search, a, near[i]))
                    votes[near[i]] = predicted_vote(scene, a, near[i]);
            const size_t wanted = ENOUGH_PAIRS - min_size(search.degrees[a], ENOUGH_PAIRS);
            propose_partners(&search, a, votes, (wanted + 1) / 2);
        }
        run_round(&search, SIZE_MAX);
    }
    scope_end(scope);
    return job_ok(scene->job);
}
