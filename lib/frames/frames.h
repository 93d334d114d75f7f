/*
 * Frames: a sequence of pictures, each of which can be asked for any number of times. Asking is
 * cheap, as it only describes the picture. So ask afresh for each run that is to read a frame, and
 * ask without running just to learn its size or metadata. The picture belongs to the current scope
 * (core/scope.h), but its name lasts as long as the sequence.
 */
#ifndef FRAMES_FRAMES_H
#define FRAMES_FRAMES_H

#include "ops/ops.h"
#include "pyramid/output_traits.h"

struct pyr_frames {
    pyr_job *job;
    size_t count; /* at least 1 */
    /* Returns a picture whose rows no run has read yet, or which can be read again. */
    const pyr_image *(*picture)(const pyr_frames *frames, size_t index);
    const void *state; /* the maker's own; it must last as long as the sequence */
    bool aligned;      /* pyr_align has made them, and they need no second look for that */
};

static inline bool frames_ok(const pyr_frames *frames)
{
    return frames && job_ok(frames->job);
}

/* A sequence that belongs to the current scope. */
pyr_frames *frames_new(pyr_job *job, size_t count,
                       const pyr_image *(*picture)(const pyr_frames *, size_t), const void *state);

/* Some of the frames. The list of their numbers must last as long as the sequence. */
const pyr_frames *frames_chosen(const pyr_frames *frames, const size_t *numbers, size_t count);

/* The same frames. If they are few, the first run that reads one keeps its samples in memory. */
const pyr_frames *frames_held(const pyr_frames *frames);

/* Lets the next run that reads a held frame free it as it goes. Other frames are not affected. */
void frames_let_go(const pyr_frames *frames);

/* Frees a held frame now. */
void frames_forget(const pyr_frames *frames, size_t index);

/* The bytes of memory that copies of these frames may take: none, unless they are few. */
size_t frames_room(const pyr_frames *frames);

/* A frame's name, size, format and position, which leave nothing behind. No job after a failure. */
pyr_image frame_outline(const pyr_frames *frames, size_t index);

/* Whether all come from a camera's raw files. Such scene light is clipped at about 1. */
bool frames_are_raw(const pyr_frames *frames);

/*
 * The same, after adding the frame to some traits, whatever its size. It leaves nothing behind
 * unless it changes them.
 */
pyr_image frame_add_traits(const pyr_frames *frames, size_t index, struct output_traits *traits);

/* A camera that points down often gets its EXIF orientation wrong. */
enum frame_sizes { ALL_EQUAL, MAY_LIE_SIDEWAYS };

/* Fails, naming the frame whose size is unlike the others'. */
bool frames_check_sizes(const pyr_frames *frames, enum frame_sizes sizes);

/* For messages: a frame's name, or "frame 3" if it has none. */
const char *frame_label(const pyr_frames *frames, size_t index);

/* ---- Layers, which have alpha and a position, as frames of one size ---- */

bool frames_are_layers(const pyr_frames *frames);

/*
 * Each layer in the box round them all, as far as that lies on the canvas (which has no width if
 * none is given). Frames that are no layers, and have no canvas, are returned as they are.
 */
const pyr_frames *frames_in_one_box(const pyr_frames *frames, struct rectangle canvas, bool wraps);

/* A picture on a canvas, which is transparent round it. Takes NULL. */
const pyr_image *picture_on_canvas(const pyr_image *picture, struct rectangle canvas, bool wraps);

#endif
