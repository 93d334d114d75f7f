#include "common/batch/batch.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "common/paths.h"
#include "common/report.h"

#define BY_CONTENT SIZE_MAX

static size_t group_size;

/* The files of one folder that have been sorted, and are not yet taken. */
static struct sorted_files {
    bool *starts;
    size_t next, count;
} sorted;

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

static bool sort_files(const char *const *paths, size_t count)
{
    struct pyr_settings settings = shared.settings;
    settings.progress = report_progress;
    settings.stage = report_stage;
    pyr_job *job = pyr_begin(&settings);
    sorted = (struct sorted_files){must_have(calloc(count, sizeof(bool))), 0, count};
    const bool ok = pyr_group(job, paths, count, sorted.starts);
    report_progress_ends();
    if (!ok)
        say_with_options(report, pyr_message(job));
    pyr_end(job);
    return ok;
}

static size_t next_found_group(const char *const *paths, size_t count)
{
    const bool ok = sorted.starts || sort_files(paths, files_in_first_folder(paths, count));
    const size_t first = sorted.next++;
    while (sorted.next < sorted.count && !sorted.starts[sorted.next])
        sorted.next++;
    if (!ok || sorted.next == sorted.count) {
        free(sorted.starts);
        sorted.starts = NULL;
    }
    return ok ? sorted.next - first : 0;
}

size_t next_group(const char *const *paths, size_t count)
{
    if (!group_size || group_size == BY_CONTENT)
        return next_found_group(paths, count);
    if (count >= group_size)
        return group_size;
    report("%s: its group has only %zu of %zu files, and is left out", paths[0], count, group_size);
    return 0;
}
