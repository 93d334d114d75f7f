/*
 * Frames are sorted into scenes as they come: each is compared with the latest frame of each scene
 * so far. The scene with the most frames is taken to be the right one. A focus stack may drift by
 * steps too small to notice, so the middle frame is also compared with the first and the last.
 */
#include "fuse/misfits.h"

#include "align/likeness.h"
#include "align/survey.h"
#include "fuse/frame_stack.h"
#include "graph/scheduler.h"
#include "ops/channels.h"
#include "ops/small_map.h"

enum { SAMPLE_AREA = 150000 };
enum { REMEMBERED_SCENES = 3 };

struct watched_frame {
    bool seen, blank;
    bool fits;      /* it is aligned with some other frame */
    size_t founder; /* the first frame of its scene */
    size_t members; /* of the scene that it founded */
};

struct glimpse {
    struct luma luma; /* no levels if there is none yet */
    size_t index;
};

struct watch {
    const pyr_frames *frames;
    size_t width; /* of the frames */
    struct watched_frame *frame;
    size_t seen;
    struct glimpse latest[REMEMBERED_SCENES];
    struct glimpse anchor; /* the first frame, and later the middle one */
    size_t earlier, later; /* the first pair that is displaced; both 0 if none is */
    /* What the coming run is to compute. */
    struct rows *sample[MOST_FRAMES_A_STEP];
    size_t index[MOST_FRAMES_A_STEP], samples;
};

struct watch *watch_begin(const pyr_frames *frames, size_t width)
{
    struct watched_frame *frame = job_alloc(frames->job, frames->count, sizeof *frame);
    const struct watch watch = {.frames = frames, .width = width, .frame = frame};
    return job_copy(frames->job, &watch, sizeof watch);
}

static struct glimpse glimpse_of(const struct watch *watch, size_t index, struct rows *sample)
{
    const double scale = (double)watch->width / (double)sample->width;
    return (struct glimpse){likeness_luma(sample, scale), index};
}

static void replace(struct glimpse *held, const struct glimpse *next)
{
    luma_discard(&held->luma);
    *held = *next;
}

static enum likeness compare(struct watch *watch, const struct glimpse *a, const struct glimpse *b)
{
    const enum likeness likeness = likeness_of(&a->luma, &b->luma);
    if (likeness == ALIKE && a->luma.levels)
        watch->frame[a->index].fits = watch->frame[b->index].fits = true;
    if (likeness == DISPLACED && !watch->later) {
        watch->earlier = min_size(a->index, b->index);
        watch->later = max_size(a->index, b->index);
    }
    return likeness;
}

static size_t scene_size(const struct watch *watch, const struct glimpse *latest)
{
    return latest->luma.levels ? watch->frame[watch->frame[latest->index].founder].members : 0;
}

/* A new scene takes the place of the one with the fewest frames. */
static void join_scene(struct watch *watch, const struct glimpse *glimpse)
{
    struct glimpse *place = watch->latest;
    size_t founder = glimpse->index;
    for (struct glimpse *s = watch->latest; s < watch->latest + REMEMBERED_SCENES; s++) {
        if (s->luma.levels && compare(watch, s, glimpse) != UNRELATED) {
            founder = watch->frame[s->index].founder;
            place = s;
            break;
        }
        place = scene_size(watch, s) < scene_size(watch, place) ? s : place;
    }
    watch->frame[glimpse->index].founder = founder;
    watch->frame[founder].members++;
    replace(place, glimpse);
}

static void look_for_drift(struct watch *watch, size_t turn, size_t index, struct rows *sample)
{
    const size_t last = watch->frames->count - 1;
    if (last < 3 || watch->later || (turn && turn != last / 2 && turn != last))
        return;
    const struct glimpse glimpse = glimpse_of(watch, index, sample);
    compare(watch, &watch->anchor, &glimpse);
    replace(&watch->anchor, &glimpse);
}

static void look_at(struct watch *watch, size_t index, struct rows *sample)
{
    struct watched_frame *frame = &watch->frame[index];
    struct glimpse glimpse = glimpse_of(watch, index, sample);
    frame->seen = true;
    frame->blank = !job_ok(sample->job) || is_blank(tones_of(&glimpse.luma));
    if (frame->blank)
        luma_discard(&glimpse.luma);
    else
        join_scene(watch, &glimpse);
    look_for_drift(watch, watch->seen++, index, sample);
}

static void look_at_samples(void *context)
{
    struct watch *watch = context;
    for (size_t i = 0; i < watch->samples; i++) {
        look_at(watch, watch->index[i], watch->sample[i]);
        watch->sample[i] = NULL;
    }
    watch->samples = 0;
}

void watch_fold(struct watch *watch, struct fold *fold)
{
    if (watch)
        fold->step_callback =
            (struct step_callback){watch->sample, MOST_FRAMES_A_STEP, look_at_samples, watch};
}

static bool is_small(const struct rows *rows)
{
    return rows->width * rows->height <= SAMPLE_AREA;
}

/* Rows that are halved at least once, until they are small. */
static struct rows *reduced(struct rows *rows)
{
    rows = rows_premultiply(rows);
    do
        rows = map_reduce(rows, 1, PYR_MIRROR);
    while (rows && !is_small(rows));
    return rows_unpremultiply(rows);
}

void watch_pyramid(struct watch *watch, size_t index, const pyr_image *gaussian)
{
    if (!watch || !gaussian || watch->frame[index].seen)
        return;
    size_t l = 0;
    while (l + 1 < image_levels(gaussian) && !is_small(gaussian->level[l]))
        l++;
    struct rows *level = gaussian->level[l];
    watch->index[watch->samples] = index;
    watch->sample[watch->samples++] = is_small(level) ? rows_store(level) : reduced(level);
}

void watch_picture(struct watch *watch, size_t index, struct rows *kept)
{
    struct rows *sample = watch && !watch->frame[index].seen ? map_keep(reduced(kept)) : NULL;
    if (sample)
        look_at(watch, index, sample);
    rows_discard(sample);
}

static void warn_of_misfits(const struct watch *watch)
{
    const pyr_frames *frames = watch->frames;
    size_t usual = 0;
    for (size_t i = 1; i < frames->count; i++)
        usual = watch->frame[i].members > watch->frame[usual].members ? i : usual;
    for (size_t i = 0; i < frames->count && watch->frame[usual].members; i++) {
        const struct watched_frame *frame = &watch->frame[i];
        if (frame->blank)
            job_warn(frames->job, frame_label(frames, i), "is blank; leave it out");
        else if (frame->seen && frame->founder != usual)
            job_warn(frames->job, frame_label(frames, i),
                     "does not match %s: leave it out if it shows another scene, or align the "
                     "frames if it is turned",
                     frame_label(frames, usual));
    }
}

const char *watch_end(struct watch *watch)
{
    if (!watch)
        return NULL;
    luma_discard(&watch->anchor.luma);
    for (size_t i = 0; i < REMEMBERED_SCENES; i++)
        luma_discard(&watch->latest[i].luma);
    if (frames_ok(watch->frames))
        warn_of_misfits(watch);
    if (!watch->later)
        return NULL;
    const bool blames_earlier =
        watch->frame[watch->later].fits && !watch->frame[watch->earlier].fits;
    return pyr_frame_name(watch->frames, blames_earlier ? watch->earlier : watch->later);
}
