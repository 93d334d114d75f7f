/*
 * Exposure fusion weighs frames by how they look, and raw files do not look like photographs until
 * they have a camera's curve. A camera keeps about a stop above its white, and rolls that off.
 */
#include "fuse/bracket/bracket.h"
#include "kernel/tone.h"

#define HEADROOM 2.F

static const pyr_image *developed_picture(const pyr_frames *frames, size_t index)
{
    const pyr_image *raw = pyr_frame(frames->state, index);
    if (!raw)
        return NULL;
    struct rows *light =
        rows_map_colour(tone_kernels()->brighten, rows_clamp(raw->level[0], 1), HEADROOM);
    pyr_image *picture = picture_like(raw, encoded_rows(raw, light));
    if (picture)
        image_describe_as_display(picture);
    return picture;
}

const pyr_frames *developed_frames(const pyr_frames *raw)
{
    return frames_ok(raw) ? frames_new(raw->job, raw->count, developed_picture, raw) : NULL;
}
