/* Lists of keypoints grow by doubling, in buffers. Lists of matches have a fixed size. */
#include "feature/lists.h"

#include <string.h>

#include "core/buffer.h"

static void free_list(void *object)
{
    const pyr_keypoints *keypoints = object;
    buffer_put(keypoints->job, keypoints->list, keypoints->capacity * sizeof *keypoints->list);
}

static bool reserve(pyr_keypoints *keypoints, size_t capacity)
{
    struct pyr_keypoint *list = buffer_get(keypoints->job, capacity * sizeof *list);
    if (!list)
        return false;
    if (keypoints->count)
        memcpy(list, keypoints->list, keypoints->count * sizeof *list);
    free_list(keypoints);
    keypoints->list = list;
    keypoints->capacity = capacity;
    return true;
}

pyr_keypoints *keypoints_new(pyr_job *job, const char *name)
{
    pyr_keypoints *keypoints =
        job_copy(job, &(pyr_keypoints){.job = job, .name = name}, sizeof *keypoints);
    return keypoints && reserve(keypoints, 1024) && job_defer(job, free_list, keypoints) ? keypoints
                                                                                         : NULL;
}

bool keypoints_append(pyr_keypoints *keypoints, const struct pyr_keypoint *keypoint)
{
    if (keypoints->count == keypoints->capacity && !reserve(keypoints, 2 * keypoints->capacity))
        return false;
    keypoints->list[keypoints->count++] = *keypoint;
    return true;
}

const pyr_keypoints *keypoints_done(pyr_keypoints *keypoints, size_t most)
{
    if (!keypoints_ok(keypoints))
        return NULL;
    if (most)
        keypoints->count = min_size(keypoints->count, most);
    return keypoints;
}

pyr_matches *matches_new(const pyr_keypoints *a, const pyr_keypoints *b, size_t capacity)
{
    struct pyr_match *list = job_alloc(a->job, capacity, sizeof *list);
    return job_copy(a->job, &(pyr_matches){a->job, a, b, list, 0}, sizeof(pyr_matches));
}

const pyr_matches *matches_drop_empty(pyr_matches *matches)
{
    for (size_t i = 0; i < matches->a->count; i++)
        if (matches->list[i].a)
            matches->list[matches->count++] = matches->list[i];
    return matches_ok(matches) ? matches : NULL;
}

const pyr_keypoints *keypoints_first(const pyr_keypoints *keypoints, size_t count)
{
    return keypoints_done(job_copy(keypoints->job, keypoints, sizeof *keypoints), count);
}

const struct pyr_keypoint *pyr_keypoint_list(const pyr_keypoints *keypoints, size_t *count)
{
    const bool ok = owner_check_pointer(owner_of_keypoints(keypoints), count, "the count");
    if (count)
        *count = ok ? keypoints->count : 0;
    return ok ? keypoints->list : NULL;
}

const struct pyr_match *pyr_match_list(const pyr_matches *matches, size_t *count)
{
    const bool ok = owner_check_pointer(owner_of_matches(matches), count, "the count");
    if (count)
        *count = ok ? matches->count : 0;
    return ok ? matches->list : NULL;
}

pyr_job *begin_scratch(const pyr_job *parent, size_t threads)
{
    return pyr_begin(&(struct pyr_settings){.threads = threads, .memory = parent->settings.memory});
}

void end_scratch(pyr_job *parent, pyr_job *scratch)
{
    if (!job_ok(scratch))
        job_fail(parent, NULL, "%s", pyr_message(scratch));
    pyr_end(scratch);
}
