/*
 * Each pair was borne out by itself, but the cameras must fit them all at once, and they also put
 * views on each other that were never matched. So the pixels are asked again, with the cameras and
 * the bends. If some views lie on others that show something else, a false pair may have taken
 * the place of a true one, so a few are left out in turn. Then views stay if overlaps that hold
 * join them to the largest group, and if nothing contradicts them. The cameras of those are fitted
 * again.
 */
#include "core/buffer.h"
#include "graph/scheduler.h"
#include "stitch/fit/fit.h"

#define HOLDING 0.25      /* the least share of windows that agree, in an overlap that holds */
#define CONTRADICTING 0.6 /* the least share that differ, in one that shows something else */
#define MOSTLY 0.6

enum { MOST_TRIALS = 12 };
enum { FEWEST_WINDOWS = 6, FEWEST_TO_CONTRADICT = 30 };
enum { MOST_STRANGERS = 4 }; /* of the overlaps of a view that are no pairs, so many are asked */

struct fit_check {
    const struct scene *scene;
    const struct footprint *footprints;
    bool *holds;            /* for each pair */
    bool *is_equal;         /* likewise: the tones are the same */
    size_t *contradictions; /* for each view */
    size_t total;           /* of those */
};

static void check_pairs(void *context, struct span span)
{
    const struct fit_check *check = context;
    const struct scene *scene = check->scene;
    for (size_t p = span.first; p < span.end; p++) {
        const struct view_pair *pair = &scene->pairs[p];
        struct view_mapping mapping = mapping_of_fit(scene, pair->a, pair->b);
        for (size_t i = 0; i < pair->count; i++)
            mapping.support = bounds_with_point(mapping.support, pair->points[i].a);
        const struct testimony t = testimony_of(&mapping);
        check->is_equal[p] = t.agree >= FEWEST_WINDOWS && t.equal > MOSTLY * t.agree;
        check->holds[p] =
            testimony_count(t) < FEWEST_WINDOWS
                ? pair_agrees(scene, pair, WITHIN_PARALLAX)
                : t.agree >= HOLDING * testimony_count(t) || testimony_weight(t, false) > 0;
    }
    buffer_page_out_all(scene->job);
}

static bool are_paired(const struct scene *scene, size_t a, size_t b)
{
    for (const struct view_pair *p = scene->pairs; p < scene->pairs + scene->pair_count; p++)
        if ((p->a == a && p->b == b) || (p->a == b && p->b == a))
            return true;
    return false;
}

static void check_strangers(void *context, struct span span)
{
    const struct fit_check *check = context;
    const struct scene *scene = check->scene;
    for (size_t a = span.first; a < span.end; a++) {
        size_t near[MOST_NEIGHBOURS], asked = 0;
        const size_t count = scene_neighbours(scene, check->footprints, a, near);
        for (size_t i = 0; i < count && asked < MOST_STRANGERS; i++) {
            if (are_paired(scene, a, near[i]))
                continue;
            const struct view_mapping mapping = mapping_of_fit(scene, a, near[i]);
            const struct testimony t = testimony_of(&mapping);
            const double windows = testimony_count(t);
            asked += windows >= FEWEST_TO_CONTRADICT;
            check->contradictions[a] +=
                windows >= FEWEST_TO_CONTRADICT &&
                (scene->options.flat
                     ? testimony_weight(t, true) < (1 - 2 * CONTRADICTING) * windows
                     : t.differ > CONTRADICTING * windows && t.agree < HOLDING * windows / 2);
        }
    }
    buffer_page_out_all(scene->job);
}

/* The view with the most contradictions, and of those the least support; or the count, if none. */
static size_t most_contradicted(const struct fit_check *check, size_t *support)
{
    const struct scene *scene = check->scene;
    for (size_t p = 0; p < scene->pair_count; p++) {
        support[scene->pairs[p].a] += check->holds[p] * scene->pairs[p].inliers;
        support[scene->pairs[p].b] += check->holds[p] * scene->pairs[p].inliers;
    }
    size_t worst = 0;
    for (size_t i = 1; i < scene->count; i++)
        if (check->contradictions[i] > check->contradictions[worst] ||
            (check->contradictions[i] == check->contradictions[worst] &&
             support[i] < support[worst]))
            worst = i;
    return check->contradictions[worst] ? worst : scene->count;
}

static bool run_check(struct fit_check *check, const struct scene *scene)
{
    pyr_job *job = scene->job;
    if (!job_ok(job))
        return false;
    *check = (struct fit_check){
        scene, scene_footprints(scene), job_alloc(job, scene->pair_count, sizeof *check->holds),
        job_alloc(job, scene->pair_count, sizeof *check->is_equal),
        .contradictions = job_alloc(job, scene->count, sizeof *check->contradictions)};
    if (!graph_run_spans(job, scene->pair_count, 1, check_pairs, check) ||
        !graph_run_spans(job, scene->count, 1, check_strangers, check))
        return false;
    for (size_t i = 0; i < scene->count; i++)
        check->total += check->contradictions[i];
    return true;
}

/* Gives a scene views and pairs of its own: all but one. False if those do not join all views. */
static bool omit_pair(struct scene *scene, const struct view_pair *omitted)
{
    const struct view_pair *given = scene->pairs;
    const size_t count = scene->pair_count;
    size_t *labels = job_alloc(scene->job, scene->count, sizeof *labels);
    scene->views = job_copy(scene->job, scene->views, scene->count * sizeof *scene->views);
    scene->pairs = job_alloc(scene->job, count, sizeof *scene->pairs);
    if (!job_ok(scene->job))
        return false;
    scene->pair_count = 0;
    for (const struct view_pair *p = given; p < given + count; p++)
        if (p->a != omitted->a || p->b != omitted->b)
            scene->pairs[scene->pair_count++] = *p;
    scene_label_groups(scene, labels);
    bool joined = scene->pair_count < count;
    for (size_t i = 0; i < scene->count; i++) {
        joined = joined && !labels[i];
        scene->views[i].bend = (struct small_picture){0};
    }
    return joined;
}

/* Leaves a scene that has only its pairs as it is. */
static bool fit_and_check(struct scene *fitted, const struct scene *matched,
                          struct fit_check *check)
{
    *fitted = *matched;
    fitted->pairs =
        job_copy(matched->job, matched->pairs, matched->pair_count * sizeof *matched->pairs);
    return fitted->pairs && scene_fit_cameras(fitted) && scene_bend_views(fitted) &&
           run_check(check, fitted);
}

/* Looks for pairs without which there are fewer contradictions. */
static void omit_false_pairs(struct scene *fitted, struct scene matched, struct fit_check *check)
{
    for (size_t p = 0, trials = 0;
         p < fitted->pair_count && check->total && trials < MOST_TRIALS;) {
        const struct view_pair *pair = &fitted->pairs[p++];
        struct scene fewer = matched, refitted;
        struct fit_check own;
        if (!(check->contradictions[pair->a] || check->contradictions[pair->b]) ||
            !omit_pair(&fewer, pair))
            continue;
        trials++;
        if (fit_and_check(&refitted, &fewer, &own) && own.total < check->total) {
            *fitted = refitted, *check = own, matched = fewer;
            check->scene = fitted;
            p = 0;
        }
    }
}

/* Returns whether any view had to go. The scene then has only its pairs again. */
static bool drop_misfits(struct scene *scene, const struct fit_check *check)
{
    pyr_job *job = scene->job;
    size_t *labels = job_alloc(job, scene->count, sizeof *labels);
    struct scene held = *scene;
    held.pairs = job_alloc(job, scene->pair_count, sizeof *held.pairs);
    if (!held.pairs)
        return false;
    const size_t worst = most_contradicted(check, labels);
    held.pair_count = 0;
    for (size_t p = 0; p < scene->pair_count; p++)
        if (check->holds[p] && scene->pairs[p].a != worst && scene->pairs[p].b != worst)
            held.pairs[held.pair_count++] = scene->pairs[p];
    if (!held.pair_count)
        return job_fail(job, scene->views[scene->pairs->b].name,
                        "does not line up with %s, though they share some detail; %s",
                        scene->views[scene->pairs->a].name,
                        scene->options.flat ? "what they show may not be flat"
                                            : "the camera may have moved far between them");
    const size_t largest = scene_largest_group(&held, labels);
    size_t dropped = 0;
    for (size_t i = 0; i < scene->count && job_ok(job); i++) {
        if (labels[i] != largest)
            leave_out(scene, &scene->views[i], "it does not line up with the others");
        dropped += labels[i] != largest;
    }
    if (dropped)
        *scene = held;
    return dropped && scene_keep_group_of(scene, largest);
}

bool scene_fit_and_check(struct scene *scene)
{
    struct fit_check check;
    do {
        const struct scene matched = *scene;
        if (!fit_and_check(scene, &matched, &check))
            return false;
        omit_false_pairs(scene, matched, &check);
    } while (drop_misfits(scene, &check));
    /* The check needs the bends even so, to tell parallax from a wrong fit. */
    for (size_t i = 0; scene->options.rigid && i < scene->count; i++)
        scene->views[i].bend = (struct small_picture){0};
    scene->agrees = scene->whole_pixels;
    for (size_t p = 0; job_ok(scene->job) && p < scene->pair_count; p++)
        scene->agrees = scene->agrees && check.is_equal[p];
    return job_ok(scene->job);
}
