#include "common/batch/batch.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/paths.h"
#include "common/report.h"

#define BY_CONTENT SIZE_MAX

static size_t group_size;

static bool parse_group(const struct value_type *type, const char *text, void *target)
{
    static const struct value_type whole = WHOLE(1, 1e9, NULL);
    (void)type;
    *(size_t *)target = BY_CONTENT;
    return !strcmp(text, "auto") || whole.parse(&whole, text, target);
}

static const struct value_type group_value =
    CUSTOM(parse_group, "a whole number from 1 up, or auto");

const struct option_spec group_options[] = {
    {0, "group", "N|auto", &group_value, &group_size,
     "with -O: fuse every N files, or find the groups (auto)"},
    {0},
};

void check_grouping(void)
{
    if (group_size && !shared.output_dir)
        usage_error("--group makes many pictures; give -O DIR");
}

static size_t files_in_first_folder(const char *const *paths, size_t count)
{
    char *folder = folder_of(paths[0]);
    size_t length = 1;
    for (bool same = true; same && length < count; length += same) {
        char *own = folder_of(paths[length]);
        same = !strcmp(own, folder);
        free(own);
    }
    free(folder);
    return length;
}

static pyr_job *begin_sorting(void)
{
    struct pyr_settings settings = shared.settings;
    settings.progress = report_progress;
    settings.stage = report_stage;
    return pyr_begin(&settings);
}

/* Returns the count, or 0 if the job has failed. */
static size_t end_sorting(pyr_job *job, size_t count)
{
    const bool ok = pyr_status(job) == PYR_OK;
    report_progress_ends();
    if (!ok)
        say_with_options(report, pyr_message(job));
    pyr_end(job);
    return ok ? count : 0;
}

static size_t find_groups(const char *const *paths, size_t count, size_t *firsts)
{
    bool *starts = must_have(calloc(count, sizeof *starts));
    pyr_job *job = begin_sorting();
    pyr_group(job, paths, count, starts);
    for (size_t i = 0; i < count; i++)
        firsts[i] = !i || starts[i] ? i : firsts[i - 1];
    free(starts);
    return end_sorting(job, count);
}

static size_t one_group(size_t count, size_t *firsts)
{
    memset(firsts, 0, count * sizeof *firsts);
    return count;
}

size_t group_for_fusion(const char *const *paths, size_t count, size_t *firsts)
{
    if (!group_size || group_size == BY_CONTENT)
        return find_groups(paths, files_in_first_folder(paths, count), firsts);
    if (count >= group_size)
        return one_group(group_size, firsts);
    report("%s: its group has only %zu of %zu files, and is left out", paths[0], count, group_size);
    return 0;
}

size_t group_for_stitching(const char *const *paths, size_t count, size_t *firsts,
                           const struct pyr_stitch *options)
{
    if (options->columns)
        return one_group(files_in_first_folder(paths, count), firsts);
    pyr_job *job = begin_sorting();
    pyr_group_panoramas(job, paths, count, options, firsts);
    count = end_sorting(job, count);
    for (size_t i = 0; i < count; i++) {
        if (firsts[i] == PYR_NO_PANORAMA) {
            warning("%s: left out: it is part of no panorama", paths[i]);
            firsts[i] = NO_TASK;
        }
    }
    return count;
}
