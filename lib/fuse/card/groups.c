/*
 * The shots of one scene (shots.c) may still be several pictures. A run of about one exposure that
 * differs in focus is a stack, and is cut only by a very long pause, since focusing by hand takes
 * time. The rest is cut where a pause stands out, where the exposures start over, and between equal
 * exposures that are no burst.
 *
 * A file that cannot be read joins the group round it, or one that its time puts it in.
 */
#include <math.h>

#include "align/survey.h"
#include "fuse/card/card.h"
#include "fuse/look.h"
#include "ops/quantiles.h"

enum { NEAR_PAUSES = 4 }; /* each way, that give the usual pause */

static const double outstanding = 5; /* times the usual pause */
static const double shortest_pause_in_stack = 60, outstanding_in_stack = 10;
static const double same_brightness = 1.06, same_light = 1.15; /* a fifth of a stop */
static const double same_step = 1.12;
static const double longest_pause_in_fine_bracket = 30;
static const double burst_score = 0.7; /* bursts have over 0.85, even if they are noisy */
static const double pan_distance = 0.15, pan_straightness = 0.8;

/* The readable shots, and whether each starts a group. */
struct card {
    const struct shot **shot;
    struct appearance *appearance;
    bool *starts;
};

/* The greater over the less; or 0 if EXIF does not say. */
static double light_step(const struct shot *a, const struct shot *b)
{
    const double first = camera_exposure(&a->camera), second = camera_exposure(&b->camera);
    return first > 0 && second > 0 ? fmax(first, second) / fmin(first, second) : 0;
}

static bool same_exposure(const struct shot *a, const struct shot *b)
{
    /* Near white or black the pictures hardly tell; elsewhere a camera may have metered anew. */
    const bool told_apart = light_step(a, b) > same_light && (a->is_extreme || b->is_extreme);
    return !told_apart && a->camera.bias == b->camera.bias &&
           brightness_step(a, b) < same_brightness;
}

/* The brightness of a shot over that of the one before. */
static double growth_at(const struct card *card, size_t i)
{
    const double least = 1e-6;
    return fmax(card->appearance[i].brightness, least) /
           fmax(card->appearance[i - 1].brightness, least);
}

static bool steps_alike(const struct card *card, size_t i, size_t k)
{
    const double ratio = growth_at(card, i) / growth_at(card, k);
    return fmax(ratio, 1 / ratio) < same_step;
}

static double pause_before(const struct card *card, size_t i)
{
    return pause_between(card->shot[i - 1], card->shot[i]);
}

/* The median of the other pauses near one; or that one itself, if there are none. */
static double usual_pause(const struct card *card, struct span scene, size_t i)
{
    float pauses[2 * NEAR_PAUSES];
    size_t count = 0;
    for (size_t k = max_size(i, scene.first + 1 + NEAR_PAUSES) - NEAR_PAUSES;
         k < min_size(i + NEAR_PAUSES + 1, scene.end); k++)
        if (k != i)
            pauses[count++] = (float)pause_before(card, k);
    return count ? sorted_quantile(pauses, count, 0.5) : pause_before(card, i);
}

/* Whether the exposures from `i` on repeat those of the group that starts at `first`. */
static bool starts_over(const struct card *card, size_t first, size_t i, size_t end)
{
    const struct shot *const *s = card->shot;
    if (s[i]->camera.bias == s[first]->camera.bias && s[i - 1]->camera.bias != s[i]->camera.bias)
        return true;
    return i > first + 1 && i + 1 < end && !same_exposure(s[first], s[first + 1]) &&
           !same_exposure(s[i], s[i + 1]) && brightness_step(s[i], s[first]) < ONE_EXPOSURE &&
           steps_alike(card, i + 1, first + 1) &&
           (growth_at(card, i + 1) > 1) == (growth_at(card, first + 1) > 1) &&
           brightness_step(s[i], s[first]) < brightness_step(s[i - 1], s[first]);
}

static bool pause_stands_out(const struct card *card, struct span scene, size_t i)
{
    return pause_before(card, i) > fmax(AUTOMATIC_PAUSE, outstanding * usual_pause(card, scene, i));
}

/* Whether a shot is the next step of a bracket that is set by hand, and no quick series follows. */
static bool steps_on(const struct card *card, size_t first, size_t i, size_t end)
{
    const struct shot *const *s = card->shot;
    return i > first + 1 && !same_exposure(s[i - 2], s[i - 1]) && !same_exposure(s[i - 1], s[i]) &&
           (growth_at(card, i) > 1) == (growth_at(card, i - 1) > 1) &&
           (i + 1 == end || pause_before(card, i + 1) > AUTOMATIC_PAUSE);
}

/* Whether two shots are no steps of a bracket, and no burst either: a time lapse, or two subjects.
 */
static bool are_separate(const struct card *card, size_t i, bool may_be_bracket)
{
    const struct shot *a = card->shot[i - 1], *b = card->shot[i];
    const double pause = pause_between(a, b), light = light_step(a, b);
    if (pause > AUTOMATIC_PAUSE)
        return same_exposure(a, b) || (light > 0 && light < same_light) ||
               (pause > longest_pause_in_fine_bracket && brightness_step(a, b) < BRACKET_RATIO);
    /* The two whitest or blackest frames of a bracket look alike, and match badly. */
    return same_exposure(a, b) && b->score < burst_score &&
           !(may_be_bracket && a->is_extreme && b->is_extreme);
}

/* Whether a group has one exposure, and has moved far and steadily. */
static bool is_pan(const struct card *card, struct span group)
{
    const size_t count = group.end - group.first;
    struct point sum = {0, 0};
    double path = 0;
    for (size_t i = group.first + 1; i < group.end; i++) {
        const struct point shift = card->shot[i]->shift;
        sum = (struct point){sum.x + shift.x, sum.y + shift.y};
        path += sqrt(shift.x * shift.x + shift.y * shift.y);
    }
    const double distance = sqrt(sum.x * sum.x + sum.y * sum.y);
    return distance > pan_distance && distance > pan_straightness * path &&
           brightness_ratio(card->appearance + group.first, count) < ONE_EXPOSURE;
}

static void cut_exposures(const struct card *card, struct span scene)
{
    bool may_be_bracket = false;
    for (size_t i = scene.first; i < scene.end; i++)
        may_be_bracket |= !card->shot[i]->is_extreme;
    for (size_t i = scene.first + 1, first = scene.first; i < scene.end; i++) {
        card->starts[i] =
            (pause_stands_out(card, scene, i) && !steps_on(card, first, i, scene.end)) ||
            starts_over(card, first, i, scene.end) || are_separate(card, i, may_be_bracket);
        first = card->starts[i] ? i : first;
    }
}

static bool are_near(const struct card *card, size_t i, size_t k)
{
    return card->shot[i]->camera.bias == card->shot[k]->camera.bias &&
           brightness_step(card->shot[i], card->shot[k]) < ONE_EXPOSURE;
}

/* The shots of about one exposure from `first` on, and any single misfire amid them. */
static struct span steady_run(const struct card *card, struct span scene, size_t first)
{
    size_t end = first + 1;
    for (bool goes_on = true; goes_on && end < scene.end;) {
        const bool skips = end > first + 1 && end + 2 < scene.end &&
                           are_near(card, end - 1, end + 1) && are_near(card, end + 1, end + 2);
        goes_on = skips || are_near(card, end - 1, end);
        end += skips ? 2 : goes_on;
    }
    /* The bracket before or after it may begin or end with that exposure. */
    if (end < scene.end && end > first + 1 && pause_stands_out(card, scene, end - 1))
        end--;
    return (struct span){first + (first > scene.first && end > first + 1 &&
                                  pause_stands_out(card, scene, first + 1)),
                         end};
}

static void cut_stack(const struct card *card, struct span stack)
{
    card->starts[stack.first] = true;
    for (size_t i = stack.first + 1; i < stack.end; i++)
        card->starts[i] =
            pause_before(card, i) >
            fmax(shortest_pause_in_stack, outstanding_in_stack * usual_pause(card, stack, i));
}

static bool is_stack(const struct card *card, struct span run)
{
    return differ_in_focus(card->appearance + run.first, run.end - run.first);
}

static void cut_scene(const struct card *card, struct span scene)
{
    size_t rest = scene.first; /* the first shot since the last stack */
    for (size_t next = scene.first; next < scene.end;) {
        struct span run = steady_run(card, scene, next);
        /* One odd frame at an end is a misfire too, since it could be no bracket. */
        const struct span wider = {run.first - (run.first == scene.first + 1),
                                   run.end + (run.end + 1 == scene.end)};
        next = run.end;
        if (!is_stack(card, run))
            continue;
        run = wider.first >= rest && is_stack(card, wider) ? wider : run;
        cut_exposures(card, (struct span){rest, run.first});
        cut_stack(card, run);
        next = rest = run.end;
        if (rest < scene.end)
            card->starts[rest] = true;
    }
    cut_exposures(card, (struct span){rest, scene.end});
}

static void cut_pan(const struct card *card, struct span group)
{
    for (size_t i = is_pan(card, group) ? group.first : group.end; i < group.end; i++)
        card->starts[i] = true;
}

static void cut_each(const struct card *card, size_t count,
                     void (*cut)(const struct card *card, struct span group))
{
    for (size_t first = 0, end = 1; end <= count; end++)
        if (end == count || card->starts[end]) {
            cut(card, (struct span){first, end});
            first = end;
        }
}

/* The pause to a readable shot of the same size, if it is automatic; else infinity. */
static double pause_to_kin(const struct shot *bad, const struct shot *other)
{
    return other && same_size(bad->size, other->size) && both_have_times(bad, other) &&
                   pause_between(bad, other) <= AUTOMATIC_PAUSE
               ? pause_between(bad, other)
               : INFINITY;
}

/* Sets the starts of a run of bad files and of the shot after it, given whether that one starts. */
static void place_bad_files(const struct shot *shots, size_t count, struct span bad, bool *starts)
{
    const struct shot *before = bad.first ? &shots[bad.first - 1] : NULL;
    const struct shot *after = bad.end < count ? &shots[bad.end] : NULL;
    if (after && !starts[bad.end])
        return;
    for (size_t i = bad.first; i <= bad.end && i < count; i++)
        starts[i] = true;
    const size_t last = bad.end - 1;
    const double back = pause_to_kin(&shots[bad.first], before);
    const double ahead = pause_to_kin(&shots[last], after);
    const bool joins_back = isfinite(back) && (last > bad.first || back <= ahead);
    starts[bad.first] = !joins_back;
    if (isfinite(ahead) && (last > bad.first || !joins_back))
        starts[bad.end] = false;
}

bool pyr_group(pyr_job *job, const char *const *paths, size_t count, bool *starts)
{
    if (!job_ok(job) || !count)
        return job_ok(job);
    if (!paths || !starts)
        return job_misuse(job, NULL, "the list of paths, or of starts, is NULL");
    struct scope *scope = scope_begin(job);
    struct shot *shots = job_alloc(job, count, sizeof *shots);
    const struct card card = {job_alloc(job, count, sizeof(struct shot *)),
                              job_alloc(job, count, sizeof *card.appearance),
                              job_alloc(job, count, sizeof *card.starts)};
    job_stage(job, "sorting");
    if (job_ok(job) && look_at_shots(job, paths, count, shots)) {
        size_t readable = 0;
        for (const struct shot *s = shots; s < shots + count; s++) {
            card.shot[readable] = s;
            card.appearance[readable] = s->appearance;
            card.starts[readable] = !s->continues;
            readable += !s->is_bad;
        }
        cut_each(&card, readable, cut_scene);
        cut_each(&card, readable, cut_pan);
        for (size_t i = 0, k = 0; i < count; i++)
            starts[i] = !shots[i].is_bad && card.starts[k++];
        for (size_t i = 0, first = 0; i <= count; i++) {
            if (i < count && shots[i].is_bad)
                continue;
            if (i > first)
                place_bad_files(shots, count, (struct span){first, i}, starts);
            first = i + 1;
        }
    }
    scope_end(scope);
    return job_ok(job);
}
