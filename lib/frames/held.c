/*
 * Aligning, finding ghosts and fusing each read every frame. The samples of a few frames are kept
 * as they were decoded or warped, so that is done once.
 *
 * Whether they are kept depends on the budget, and no result may. So such frames are never reduced
 * by their decoders, which round otherwise than REDUCE does.
 *
 * Demosaicing takes far longer than a disk does, so a few raw files are kept whatever their size.
 */
#include "frames/frames.h"
#include "graph/fold.h"
#include "graph/scheduler.h"

enum { MOST_HELD_FRAMES = 9, MOST_HELD_PIXELS = 80 << 20, MOST_HELD_BYTES = 3 * MOST_HELD_PIXELS };

struct held_frames {
    const pyr_frames *given;
    const pyr_image *picture[MOST_HELD_FRAMES];
    struct rows *samples[MOST_HELD_FRAMES]; /* NULL if there was no room */
};

static const pyr_image *held_picture(const pyr_frames *frames, size_t index)
{
    const struct held_frames *held = frames->state;
    const struct rows *samples = held->samples[index];
    const pyr_image *picture = samples && (samples->kept || rows_are_complete(samples))
                                   ? held->picture[index]
                                   : pyr_frame(held->given, index);
    return picture ? image_copy(picture, picture->kind) : NULL;
}

static bool are_few(const pyr_frames *frames)
{
    const pyr_image first = frame_outline(frames, 0);
    return first.job && frames->count <= MOST_HELD_FRAMES &&
           (first.width * first.height <= MOST_HELD_PIXELS / frames->count ||
            frames_are_raw(frames));
}

size_t frames_room(const pyr_frames *frames)
{
    return are_few(frames) ? min_size(frames->job->settings.memory / 4, MOST_HELD_BYTES) : 0;
}

const pyr_frames *frames_held(const pyr_frames *frames)
{
    if (!are_few(frames))
        return frames;
    struct held_frames held = {.given = frames};
    size_t room = frames_are_raw(frames) ? SIZE_MAX : frames_room(frames);
    for (size_t i = 0; i < frames->count && (held.picture[i] = pyr_frame(frames, i)); i++)
        held.samples[i] = rows_keep_decoded(held.picture[i]->level[0], &room);
    return frames_new(frames->job, frames->count, held_picture,
                      job_copy(frames->job, &held, sizeof held));
}

static struct rows *samples_of(const pyr_frames *frames, size_t index)
{
    const struct held_frames *held = frames->state;
    return frames->picture == held_picture ? held->samples[index] : NULL;
}

void frames_let_go(const pyr_frames *frames)
{
    for (size_t i = 0; frames && i < frames->count; i++)
        rows_release(samples_of(frames, i));
}

void frames_forget(const pyr_frames *frames, size_t index)
{
    rows_discard(frames ? samples_of(frames, index) : NULL);
}
