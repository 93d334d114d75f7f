#include "frames/frames.h"

#include <stdio.h>
#include <string.h>

pyr_frames *frames_new(pyr_job *job, size_t count,
                       const pyr_image *(*picture)(const pyr_frames *, size_t), const void *state)
{
    if (job_ok(job) && !count)
        job_fail(job, NULL, "there are no frames");
    return job_copy(job, &(pyr_frames){job, count, picture, state, false}, sizeof(pyr_frames));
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

struct choice {
    const pyr_frames *frames;
    const size_t *numbers;
};

static const pyr_image *chosen_picture(const pyr_frames *frames, size_t index)
{
    const struct choice *choice = frames->state;
    return pyr_frame(choice->frames, choice->numbers[index]);
}

const pyr_frames *frames_chosen(const pyr_frames *frames, const size_t *numbers, size_t count)
{
    const struct choice choice = {frames, numbers};
    return frames_new(frames->job, count, chosen_picture,
                      job_copy(frames->job, &choice, sizeof choice));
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

static pyr_image outline_of(const pyr_image *picture)
{
    return !picture ? (pyr_image){0}
                    : (pyr_image){.job = picture->job,
                                  .name = picture->name,
                                  .width = picture->width,
                                  .height = picture->height,
                                  .format = picture->format,
                                  .metadata.position = picture->metadata.position};
}

pyr_image frame_outline(const pyr_frames *frames, size_t index)
{
    struct scope *scope = frames ? scope_begin(frames->job) : NULL;
    const pyr_image outline = outline_of(pyr_frame(frames, index));
    scope_end(scope);
    return outline;
}

bool frames_are_raw(const pyr_frames *frames)
{
    size_t i = 0;
    while (i < frames->count && frame_outline(frames, i).format == PYR_RAW)
        i++;
    return i == frames->count;
}

pyr_image frame_add_traits(const pyr_frames *frames, size_t index, struct output_traits *traits)
{
    unsigned char before[sizeof *traits], after[sizeof *traits];
    memcpy(before, traits, sizeof before);
    struct scope *scope = scope_begin(frames->job);
    const pyr_image *picture = pyr_frame(frames, index);
    const pyr_image outline =
        outline_of(picture && output_traits_add_any_size(traits, picture) ? picture : NULL);
    memcpy(after, traits, sizeof after);
    (memcmp(before, after, sizeof before) ? scope_keep : scope_end)(scope);
    return outline;
}

bool frames_check_sizes(const pyr_frames *frames, enum frame_sizes sizes)
{
    const pyr_image first = frame_outline(frames, 0);
    for (size_t i = 1; frames_ok(frames) && i < frames->count; i++) {
        const pyr_image own = frame_outline(frames, i);
        const bool sideways =
            same_size(source_size(&own), (struct size){first.height, first.width});
        if (same_size(source_size(&own), source_size(&first)) ||
            (sideways && sizes == MAY_LIE_SIDEWAYS))
            continue;
        const pyr_image third = frame_outline(frames, i == 1 && frames->count > 2 ? 2 : 0);
        const bool first_is_odd = same_size(source_size(&third), source_size(&own));
        const pyr_image *odd = first_is_odd ? &first : &own, *usual = first_is_odd ? &own : &first;
        if (sideways)
            job_fail(frames->job, odd->name,
                     "is %zux%zu, but %s is %zux%zu; if its orientation is wrong, aligning the "
                     "frames turns it",
                     odd->width, odd->height, usual->name ? usual->name : "another frame",
                     usual->width, usual->height);
        else if (frames_ok(frames))
            check_same_size(odd, usual);
    }
    return frames_ok(frames);
}

const char *pyr_frame_name(const pyr_frames *frames, size_t index)
{
    const pyr_image outline = frame_outline(frames, index);
    return !outline.job ? NULL : outline.name ? outline.name : "";
}

const char *frame_label(const pyr_frames *frames, size_t index)
{
    enum { SIZE = 32 };
    const char *name = pyr_frame_name(frames, index);
    char *number = name && !*name ? job_alloc(frames->job, SIZE, 1) : NULL;
    return number && snprintf(number, SIZE, "frame %zu", index) > 0 ? number : name ? name : "";
}
