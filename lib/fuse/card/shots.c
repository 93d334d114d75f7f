/*
 * Each file is reduced once, and registered with one shot of the scene before it: the last, or else
 * the darkest or the brightest, since a bracket may jump from one end of its range to the other.
 * Only those three are held, so memory does not grow with the files.
 *
 * Each file has a job of its own, whose failure stops no other. Several are decoded at once.
 */
#include <math.h>
#include <sys/stat.h>

#include "align/align.h"
#include "align/survey.h"
#include "frames/frames.h"
#include "fuse/card/card.h"
#include "graph/scheduler.h"

enum { MOST_AT_ONCE = 4 };
enum partner { LAST, DARKEST, BRIGHTEST, PARTNERS };

static const double longest_pause = 15 * 60;

/*
 * How far the centre may move, as a share of the long side. A careless hand moves it by up to 0.13
 * within a bracket; a pan moves it by a quarter of the short side or more.
 */
static const double farthest_of_equal = 0.1, farthest_of_bracket = 0.16;
static const double largest_zoom = 1.15;
static const double near_step = 2.2; /* of encoded brightness: two and a half stops */

struct glance {
    pyr_job *job;
    const char *path;
    struct shot *shot;
    struct luma luma;
    size_t users;
};

double pause_between(const struct shot *a, const struct shot *b)
{
    /* A camera may take as long again as an exposure to remove its noise. */
    const double exposing = 2 * a->camera.exposure_time + b->camera.exposure_time;
    return both_have_times(a, b) ? fmax(fabs(b->camera.time - a->camera.time) - exposing, 0) : 0;
}

double brightness_step(const struct shot *a, const struct shot *b)
{
    const struct appearance both[] = {{.brightness = a->appearance.brightness},
                                      {.brightness = b->appearance.brightness}};
    return brightness_ratio(both, COUNT(both));
}

static void glance_at(struct glance *g)
{
    struct stat status;
    g->shot->is_alone = !stat(g->path, &status) && !S_ISREG(status.st_mode);
    const pyr_frames *frames = g->shot->is_alone ? NULL : pyr_read_frames(g->job, &g->path, 1);
    const pyr_image *picture = pyr_frame(frames, 0);
    if (picture) {
        g->shot->size = source_size(picture);
        g->shot->camera = camera_settings(&picture->metadata);
        g->shot->is_alone = pyr_frame_count(frames) > 1;
    }
    if (picture && !g->shot->is_alone) {
        g->luma = luma_of_frame(frames, 0, alignment_area(g->shot->size));
        if (luma_compute(&(struct luma *){&g->luma}, 1)) {
            const struct tones tones = tones_of(&g->luma);
            g->shot->appearance.brightness = tones_brightness(&tones);
            g->shot->is_extreme = tones_fault(tones);
        }
    }
    g->shot->is_bad = !job_ok(g->job);
}

static void glance_at_span(void *context, struct span span)
{
    struct glance *const *glances = context;
    for (size_t i = span.first; i < span.end; i++)
        glance_at(glances[i]);
}

static void drop(struct glance *g)
{
    if (!g || --g->users)
        return;
    luma_discard(&g->luma);
    pyr_end(g->job);
}

static void replace(struct glance **held, struct glance *next)
{
    next->users++;
    drop(*held);
    *held = next;
}

/* A frame too white or too black to register belongs to a bracket that leads up to it. */
static bool extends_bracket(const struct glance *a, const struct glance *b)
{
    const bool in_quick_succession =
        both_have_times(a->shot, b->shot) && pause_between(a->shot, b->shot) <= AUTOMATIC_PAUSE;
    return (a->shot->is_extreme || b->shot->is_extreme) &&
           (in_quick_succession
                ? pair_may_match(&a->luma, &b->luma)
                : tones_agree(&a->luma, &b->luma) && !share_much_detail(&a->luma, &b->luma));
}

static bool link_shots(const struct glance *a, const struct glance *b, bool may_be_turned,
                       double farthest)
{
    struct shot *shot = b->shot;
    struct registration link;
    shot->appearance.focus = a->shot->appearance.focus;
    const bool found = may_be_turned ? register_pair(&a->luma, &b->luma, PYR_MOTION_AUTO, &link)
                                     : register_upright_pair(&a->luma, &b->luma, &link);
    if (!found)
        return part_stands_still(&a->luma, &b->luma, NULL) || extends_bracket(a, b);
    if (link.is_by_chance)
        return false;
    const struct point centre = matrix_apply(&link.motion, a->luma.centre);
    const double side = (double)max_size(shot->size.width, shot->size.height);
    const double step = brightness_step(a->shot, shot);
    shot->score = link.score;
    shot->shift =
        (struct point){(centre.x - b->luma.centre.x) / side, (centre.y - b->luma.centre.y) / side};
    if (step < near_step)
        shot->appearance.focus =
            follow_focus(&a->shot->appearance.focus, &a->luma, &b->luma, &link.motion);
    const struct jacobian j = matrix_jacobian(&link.motion, a->luma.centre);
    const double zoom = sqrt(fabs(j.ux * j.vy - j.uy * j.vx));
    return fmax(zoom, 1 / zoom) < largest_zoom &&
           sqrt(squared_distance(centre, b->luma.centre)) < side * farthest;
}

static bool continues_scene(struct glance *const held[PARTNERS], const struct glance *g)
{
    const struct shot *shot = g->shot, *last = held[LAST] ? held[LAST]->shot : NULL;
    if (!last || last->is_alone || shot->is_alone || pause_between(last, shot) > longest_pause)
        return false;
    /* A camera that points down may get its orientation wrong in the middle of a bracket. */
    const bool may_be_turned =
        both_have_times(last, shot) && pause_between(last, shot) <= AUTOMATIC_PAUSE;
    if (!same_size(last->size, shot->size) &&
        !(may_be_turned &&
          same_size(last->size, (struct size){shot->size.height, shot->size.width})))
        return false;
    const struct glance *partner = held[LAST];
    for (size_t i = 0; i < PARTNERS && brightness_step(last, shot) > near_step; i++)
        if (brightness_step(held[i]->shot, shot) < brightness_step(partner->shot, shot))
            partner = held[i];
    return link_shots(partner, g, may_be_turned,
                      brightness_step(last, shot) > BRACKET_RATIO ? farthest_of_bracket
                                                                  : farthest_of_equal);
}

/* A later shot of about the same exposure takes the place of one that is held, as the view moves.
 */
static void follow_scene(struct glance *held[PARTNERS], struct glance *g)
{
    const double brightness = g->shot->appearance.brightness;
    const bool continues = g->shot->continues = continues_scene(held, g);
    if (!continues || brightness < BRACKET_RATIO * held[DARKEST]->shot->appearance.brightness)
        replace(&held[DARKEST], g);
    if (!continues || BRACKET_RATIO * brightness > held[BRIGHTEST]->shot->appearance.brightness)
        replace(&held[BRIGHTEST], g);
    replace(&held[LAST], g);
}

bool look_at_shots(pyr_job *job, const char *const *paths, size_t count, struct shot *shots)
{
    const size_t at_once = min_size(job->settings.threads, MOST_AT_ONCE);
    const struct pyr_settings each = {.threads = 1,
                                      .memory = job->settings.memory / (at_once + PARTNERS) + 1,
                                      .max_pixels = job->settings.max_pixels,
                                      .light = job->settings.light};
    struct glance pool[MOST_AT_ONCE + PARTNERS] = {0}, *held[PARTNERS] = {NULL};
    graph_expect_runs(job, ceil_div(count, at_once));
    for (size_t next = 0; next < count && job_ok(job);) {
        struct glance *now[MOST_AT_ONCE];
        size_t taken = 0;
        for (struct glance *g = pool; taken < at_once && next < count; g++) {
            if (g->users)
                continue;
            *g = (struct glance){pyr_begin(&each), paths[next], &shots[next], .users = 1};
            if (!g->job)
                job_out_of_memory(job);
            now[taken++] = g;
            next++;
        }
        struct scope *scope = scope_begin(job);
        graph_run_spans(job, taken, 1, glance_at_span, now);
        scope_end(scope);
        for (size_t i = 0; i < taken; i++) {
            if (job_ok(job) && !now[i]->shot->is_bad)
                follow_scene(held, now[i]);
            drop(now[i]);
        }
    }
    for (size_t i = 0; i < PARTNERS; i++)
        drop(held[i]);
    return job_ok(job);
}
