#include "frames/frames.h"

struct boxed_frames {
    const pyr_frames *layers;
    struct rectangle box;
    bool wraps;
};

static struct rectangle rectangle_of(const pyr_image *picture)
{
    const struct canvas_position *at = &picture->metadata.position;
    return (struct rectangle){at->known ? at->x : 0, at->known ? at->y : 0, picture->width,
                              picture->height};
}

const pyr_image *picture_on_canvas(const pyr_image *picture, struct rectangle canvas, bool wraps)
{
    if (!image_ok(picture))
        return NULL;
    const struct rectangle own = rectangle_of(picture);
    struct rows *rows = picture->level[0];
    if (!rectangles_equal(own, canvas)) {
        const struct layer layer = {rows_with_channels(rows, colour_channels(rows->channels) + 1),
                                    NULL, own.x - canvas.x, own.y - canvas.y};
        rows =
            rows_sum_layers(&layer, 1, canvas.width, canvas.height, wraps ? PYR_WRAP_X : PYR_ZERO);
    }
    pyr_image *placed = picture_like(picture, rows);
    if (placed) {
        placed->metadata.position.known = true;
        placed->metadata.position.x = canvas.x;
        placed->metadata.position.y = canvas.y;
    }
    return placed;
}

static const pyr_image *boxed_picture(const pyr_frames *frames, size_t index)
{
    const struct boxed_frames *boxed = frames->state;
    return picture_on_canvas(pyr_frame(boxed->layers, index), boxed->box, boxed->wraps);
}

/* Finds the box round all frames. Returns whether they are layers: opaque crops are not. */
static bool measure_layers(const pyr_frames *frames, struct rectangle *box)
{
    bool some_layer = false, some_crop = false;
    for (size_t i = 0; i < frames->count && frames_ok(frames); i++) {
        const pyr_image frame = frame_outline(frames, i);
        *box = rectangle_union(*box, rectangle_of(&frame));
        const pyr_image *picture = frame.metadata.position.known ? pyr_frame(frames, i) : NULL;
        if (picture)
            *(has_alpha(image_channels(picture)) ? &some_layer : &some_crop) = true;
    }
    return some_layer && !some_crop;
}

bool frames_are_layers(const pyr_frames *frames)
{
    return frames_ok(frames) && measure_layers(frames, &(struct rectangle){0});
}

const pyr_frames *frames_in_one_box(const pyr_frames *frames, struct rectangle canvas, bool wraps)
{
    struct rectangle box = {0};
    if (!frames_ok(frames) || (!measure_layers(frames, &box) && !canvas.width))
        return frames;
    pyr_job *job = frames->job;
    if (canvas.width) {
        job_check_size(job, "the canvas", canvas.width, canvas.height);
        box = rectangle_intersection(box, canvas);
        if (wraps)
            box.x = canvas.x, box.width = canvas.width;
        if (!rectangle_area(box))
            job_fail(job, NULL, "no frame lies on the canvas");
    }
    if (!job_ok(job) || !job_check_size(job, "the box round the layers", box.width, box.height))
        return NULL;
    const struct boxed_frames boxed = {frames, box, wraps};
    return frames_new(job, frames->count, boxed_picture, job_copy(job, &boxed, sizeof boxed));
}
