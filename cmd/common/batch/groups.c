#include "common/batch/batch.h"

#include <stdint.h>
#include <string.h>

#include "common/report.h"
#include "common/task.h"

#define BY_TIME SIZE_MAX

/* In seconds. It allows for a clock that counts whole ones. */
static const double longest_pause = 3;

static size_t group_size;

static bool parse_group(const struct value_type *type, const char *text, void *target)
{
    static const struct value_type whole = WHOLE(1, 1e9, NULL);
    (void)type;
    *(size_t *)target = BY_TIME;
    return !strcmp(text, "auto") || whole.parse(&whole, text, target);
}

static const struct value_type group_value =
    CUSTOM(parse_group, "a whole number from 1 up, or auto");

const struct option_spec group_options[] = {
    {0, "group", "N|auto", &group_value, &group_size,
     "with -O: fuse every N files, or group by EXIF time"},
    {0},
};

void check_grouping(void)
{
    if (group_size && !shared.output_dir)
        usage_error("--group makes many pictures; give -O DIR");
    if (!group_size && shared.output_dir)
        usage_error("-O needs --group N or --group auto, to say which files belong together");
}

static bool read_exif(const char *path, struct pyr_exif *exif)
{
    pyr_job *job = begin_small_job();
    const bool ok = pyr_exif(pyr_read(job, path), exif);
    pyr_end(job);
    return ok;
}

/* A camera may take as long again as an exposure to remove its noise. */
static bool follows_closely(const struct pyr_exif *last, const struct pyr_exif *next)
{
    const double pause = next->time - last->time;
    const double allowed = longest_pause + 2 * last->exposure_time + next->exposure_time;
    return pause <= allowed && pause >= -allowed;
}

/* A burst ends at a pause, or when a bracket comes round to its first bias again. */
static size_t burst_length(const char *const *paths, size_t count)
{
    struct pyr_exif first, next;
    if (!read_exif(paths[0], &first))
        return 1; /* its own task will say what is wrong with it */
    if (first.time == 0) {
        report("%s: has no EXIF time to group by; give --group N", paths[0]);
        return 0;
    }
    size_t length = 1;
    for (struct pyr_exif last = first; length < count; last = next, length++)
        if (!read_exif(paths[length], &next) || !follows_closely(&last, &next) ||
            (next.exposure_bias == first.exposure_bias &&
             last.exposure_bias != first.exposure_bias))
            break;
    return length;
}

size_t next_group(const char *const *paths, size_t count)
{
    if (group_size == BY_TIME)
        return burst_length(paths, count);
    if (count >= group_size)
        return group_size;
    report("%s: its group has only %zu of %zu files, and is left out", paths[0], count, group_size);
    return 0;
}
