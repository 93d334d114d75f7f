/*
 * Matching by exact nearest neighbours, with Lowe's ratio test: a keypoint of A matches its nearest
 * descriptor in B if that is nearer than `ratio` times the second nearest.
 *
 * The search is brute force, so its time grows with the product of the two counts. Distances are
 * Euclidean, and their squares are computed in integers, so no result depends on rounding. B is
 * packed once into panels (kernel/match.h), and the threads share out batches of A.
 */
#include <math.h>

#include "core/buffer.h"
#include "feature/lists.h"
#include "graph/scheduler.h"
#include "kernel/match.h"

enum { BATCH = 16 * QUERY_GROUP }; /* queries that stay in cache while the panels pass by */
enum { FAR = 1 << 30 };            /* beyond any squared distance, which is at most 128 x 255^2 */

struct matching {
    pyr_matches *matches; /* entry i is for keypoint i of A, and stays empty if that has no match */
    const struct panel *panels;
    double ratio;
};

/* Puts the words `pitch` apart. Returns the squared length. */
static int32_t pack(int32_t *words, size_t pitch, const unsigned char *descriptor)
{
    int32_t square = 0;
    for (size_t k = 0; k < WORDS; k++) {
        const int32_t low = descriptor[2 * k], high = descriptor[2 * k + 1];
        words[k * pitch] = low | high << 16;
        square += low * low + high * high;
    }
    return square;
}

static void fill_panels(struct panel *panels, const pyr_keypoints *keypoints)
{
    static const unsigned char blank[PYR_DESCRIPTOR_SIZE];
    for (size_t i = 0; i < round_up(keypoints->count, PANEL); i++) {
        struct panel *panel = &panels[i / PANEL];
        const bool real = i < keypoints->count;
        const int32_t square =
            pack(&panel->word[0][i % PANEL], PANEL, real ? keypoints->list[i].descriptor : blank);
        panel->square[i % PANEL] = real ? square : FAR;
    }
}

static void match_batch(void *context, struct span span)
{
    const struct matching *m = context;
    const pyr_keypoints *a = m->matches->a, *b = m->matches->b;
    const size_t count = span.end - span.first;
    struct query queries[BATCH] = {0};
    int32_t squares[BATCH];
    for (size_t q = 0; q < count; q++) {
        squares[q] = pack(queries[q].word, 1, a->list[span.first + q].descriptor);
        queries[q].best = queries[q].second = FAR;
    }
    for (size_t first = 0; first < b->count; first += PANEL)
        match_kernels()->nearest(queries, round_up(count, QUERY_GROUP), &m->panels[first / PANEL],
                                 first);
    for (size_t q = 0; q < count; q++) {
        const double best = sqrt(squares[q] + queries[q].best);
        if (best < m->ratio * sqrt(squares[q] + queries[q].second))
            m->matches->list[span.first + q] =
                (struct pyr_match){&a->list[span.first + q], &b->list[queries[q].index], best};
    }
}

static bool check_same_norm(const pyr_keypoints *a, const pyr_keypoints *b)
{
    if (!a->norm || !b->norm || a->norm == b->norm)
        return true;
    const char *root = (a->norm == PYR_NORM_ROOT ? a : b)->name;
    return job_fail(a->job, (a->norm == PYR_NORM_L2 ? a : b)->name,
                    "has l2 descriptors, but %s has root ones; use one norm for both",
                    root ? root : "the other input");
}

const pyr_matches *pyr_match(const pyr_keypoints *a, const pyr_keypoints *b, double ratio)
{
    const struct argument arguments[] = {{owner_of_keypoints(a), "a list of keypoints"},
                                         {owner_of_keypoints(b), "a list of keypoints"}};
    if (!owner_check_all(arguments, COUNT(arguments)) || !check_same_norm(a, b))
        return NULL;
    pyr_job *job = a->job;
    if (!(ratio >= 0 && ratio <= 1))
        job_misuse(job, NULL, "the ratio must be above 0, and at most 1");
    pyr_matches *matches = matches_new(a, b, a->count);
    if (!matches || b->count < 2) /* the test needs a second nearest */
        return matches;

    const size_t size = ceil_div(b->count, PANEL) * sizeof(struct panel);
    struct panel *panels = buffer_get(job, size);
    if (!panels)
        return NULL;
    fill_panels(panels, b);
    graph_run_spans(job, a->count, BATCH, match_batch,
                    &(struct matching){matches, panels, ratio > 0 ? ratio : DEFAULT_MATCH_RATIO});
    buffer_put(job, panels, size);
    return matches_drop_empty(matches);
}
