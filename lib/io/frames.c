#include "io/frames.h"

const pyr_frames *frames_new(pyr_job *job, size_t count,
                             const pyr_image *(*picture)(const pyr_frames *, size_t),
                             const void *state)
{
    if (job_ok(job) && !count)
        job_fail(job, NULL, "there are no frames");
    return job_copy(job, &(pyr_frames){job, count, picture, state}, sizeof(pyr_frames));
}

static const pyr_image *listed_picture(const pyr_frames *frames, size_t index)
{
    return ((const pyr_image *const *)frames->state)[index];
}

const pyr_frames *pyr_frames_of(const pyr_image *const *images, size_t count)
{
    for (size_t i = 0; images && i < count; i++)
        check_same_job(images[i], images[0]);
    if (!images || !count || !image_ok(images[0]))
        return NULL;
    pyr_job *job = images[0]->job;
    const pyr_image **pictures = job_alloc(job, count, sizeof(pyr_image *));
    for (size_t i = 0; pictures && i < count; i++) {
        pictures[i] = pyr_collapse(images[i], 0);
        if (images[i]->format != PYR_FORMAT_AUTO) /* its file could be read only once */
            pyr_keep(pictures[i]);
    }
    return frames_new(job, count, listed_picture, pictures);
}

size_t pyr_frame_count(const pyr_frames *frames)
{
    return frames_ok(frames) ? frames->count : 0;
}

const pyr_image *pyr_frame(const pyr_frames *frames, size_t index)
{
    if (!frames_ok(frames))
        return NULL;
    if (index >= frames->count) {
        job_misuse(frames->job, NULL, "there is no frame %zu; the frames are 0 to %zu", index,
                   frames->count - 1);
        return NULL;
    }
    return image_done(frames->picture(frames, index));
}

const char *pyr_frame_name(const pyr_frames *frames, size_t index)
{
    const pyr_image *picture = pyr_frame(frames, index);
    return !picture ? NULL : picture->name ? picture->name : "";
}
