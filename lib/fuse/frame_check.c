/*
 * Frames are sorted into scenes as they come: each is compared with the latest frame of each scene
 * so far. The scene with the most frames is taken to be the right one. A focus stack may drift by
 * steps too small to notice, so the middle frame is also compared with the first and the last.
 */
#include "align/survey.h"
#include "fuse/fusion.h"
#include "graph/scheduler.h"

enum { LEVEL_AREA = 150000 };
enum { REMEMBERED_SCENES = 3 };

struct checked_frame {
    bool seen, blank;
    bool fits;          /* it is aligned with some other frame */
    size_t first_frame; /* of its scene */
    size_t members;     /* of the scene, if this is its first frame */
};

struct frame_thumbnail {
    struct luma luma; /* no levels if there is none yet */
    size_t index;
};

struct frame_check {
    const pyr_frames *frames;
    size_t width; /* of the frames */
    struct checked_frame *frame;
    size_t seen;
    struct frame_thumbnail latest[REMEMBERED_SCENES];
    struct frame_thumbnail anchor; /* the first frame, and later the middle one */
    size_t earlier, later;         /* the first pair that is displaced; both 0 if none is */
    /* What the coming run is to compute. */
    struct rows *level[MOST_FRAMES_A_STEP];
    size_t index[MOST_FRAMES_A_STEP], pending;
};

static struct frame_thumbnail thumbnail_of(const struct frame_check *check, size_t index,
                                           struct rows *level)
{
    const double scale = (double)check->width / (double)level->width;
    return (struct frame_thumbnail){likeness_luma(level, scale), index};
}

static void replace(struct frame_thumbnail *old, const struct frame_thumbnail *next)
{
    luma_discard(&old->luma);
    *old = *next;
}

static enum likeness compare(struct frame_check *check, const struct frame_thumbnail *a,
                             const struct frame_thumbnail *b)
{
    const enum likeness likeness = likeness_of(&a->luma, &b->luma);
    if (likeness == ALIKE && a->luma.levels)
        check->frame[a->index].fits = check->frame[b->index].fits = true;
    if (likeness == DISPLACED && !check->later) {
        check->earlier = min_size(a->index, b->index);
        check->later = max_size(a->index, b->index);
    }
    return likeness;
}

static size_t scene_size(const struct frame_check *check, const struct frame_thumbnail *latest)
{
    return latest->luma.levels ? check->frame[check->frame[latest->index].first_frame].members : 0;
}

/* A new scene takes the place of the one with the fewest frames. */
static void join_scene(struct frame_check *check, const struct frame_thumbnail *thumbnail)
{
    struct frame_thumbnail *place = check->latest;
    size_t first_frame = thumbnail->index;
    for (struct frame_thumbnail *s = check->latest; s < check->latest + REMEMBERED_SCENES; s++) {
        if (s->luma.levels && compare(check, s, thumbnail) != UNRELATED) {
            first_frame = check->frame[s->index].first_frame;
            place = s;
            break;
        }
        place = scene_size(check, s) < scene_size(check, place) ? s : place;
    }
    check->frame[thumbnail->index].first_frame = first_frame;
    check->frame[first_frame].members++;
    replace(place, thumbnail);
}

static void check_drift(struct frame_check *check, size_t order, size_t index, struct rows *level)
{
    const size_t last = check->frames->count - 1;
    if (last < 3 || check->later || (order && order != last / 2 && order != last))
        return;
    const struct frame_thumbnail thumbnail = thumbnail_of(check, index, level);
    compare(check, &check->anchor, &thumbnail);
    replace(&check->anchor, &thumbnail);
}

static void examine(struct frame_check *check, size_t index, struct rows *level)
{
    struct checked_frame *frame = &check->frame[index];
    struct frame_thumbnail thumbnail = thumbnail_of(check, index, level);
    frame->seen = true;
    frame->blank = !job_ok(level->job) || is_blank(tones_of(&thumbnail.luma));
    if (frame->blank)
        luma_discard(&thumbnail.luma);
    else
        join_scene(check, &thumbnail);
    check_drift(check, check->seen++, index, level);
}

static void examine_pending(void *context)
{
    struct frame_check *check = context;
    for (size_t i = 0; i < check->pending; i++) {
        examine(check, check->index[i], check->level[i]);
        check->level[i] = NULL;
    }
    check->pending = 0;
}

struct frame_check *frame_check_begin(struct frame_stack *stack)
{
    pyr_job *job = stack->frames->job;
    const struct frame_check start = {.frames = stack->frames,
                                      .width = stack->traits.model.width,
                                      .frame = job_alloc(job, stack->count, sizeof *start.frame)};
    struct frame_check *check = job_copy(job, &start, sizeof start);
    if (check)
        stack->step_callback =
            (struct step_callback){check->level, MOST_FRAMES_A_STEP, examine_pending, check};
    return check;
}

static bool is_small(const struct rows *rows)
{
    return rows->width * rows->height <= LEVEL_AREA;
}

/* Halves at least once. */
static struct rows *halved_until_small(struct rows *rows)
{
    rows = rows_premultiply(rows);
    do
        rows = map_reduce(rows, 1, PYR_MIRROR);
    while (rows && !is_small(rows));
    return rows_unpremultiply(rows);
}

void frame_check_pyramid(struct frame_check *check, size_t index, const pyr_image *gaussian)
{
    if (!check || !gaussian || check->frame[index].seen)
        return;
    size_t l = 0;
    while (l + 1 < image_levels(gaussian) && !is_small(gaussian->level[l]))
        l++;
    struct rows *level = gaussian->level[l];
    check->index[check->pending] = index;
    check->level[check->pending++] =
        is_small(level) ? rows_store(level) : halved_until_small(level);
}

void frame_check_picture(struct frame_check *check, size_t index, struct rows *kept)
{
    struct rows *level =
        check && !check->frame[index].seen ? map_keep(halved_until_small(kept)) : NULL;
    if (level)
        examine(check, index, level);
    rows_discard(level);
}

static void warn_of_odd_frames(const struct frame_check *check)
{
    const pyr_frames *frames = check->frames;
    size_t usual = 0;
    for (size_t i = 1; i < frames->count; i++)
        usual = check->frame[i].members > check->frame[usual].members ? i : usual;
    for (size_t i = 0; i < frames->count && check->frame[usual].members; i++) {
        const struct checked_frame *frame = &check->frame[i];
        if (frame->blank)
            job_warn(frames->job, frame_label(frames, i), "is blank; leave it out");
        else if (frame->seen && frame->first_frame != usual)
            job_warn(frames->job, frame_label(frames, i),
                     "does not match %s: leave it out if it shows another scene, or align the "
                     "frames if it is turned",
                     frame_label(frames, usual));
    }
}

const char *frame_check_end(struct frame_check *check)
{
    if (!check)
        return NULL;
    luma_discard(&check->anchor.luma);
    for (size_t i = 0; i < REMEMBERED_SCENES; i++)
        luma_discard(&check->latest[i].luma);
    if (frames_ok(check->frames))
        warn_of_odd_frames(check);
    if (!check->later)
        return NULL;
    const bool reports_earlier =
        check->frame[check->later].fits && !check->frame[check->earlier].fits;
    return pyr_frame_name(check->frames, reports_earlier ? check->earlier : check->later);
}
