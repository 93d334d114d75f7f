#include "common/batch/batch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/options/options.h"
#include "common/report.h"

/* A file that a batch reads or writes, known by its identity if it exists, else by its name. */
struct use {
    char *path;
    struct output_name *output; /* NULL if the file must be spared */
    dev_t device;
    ino_t inode;
};

struct uses {
    struct use *use;
    size_t count, capacity;
};

/* Takes over `path`. What does not exist counts only if `by_name`. */
static void record_use(struct uses *uses, char *path, struct output_name *output, bool by_name)
{
    struct stat status;
    const bool exists = !stat(path, &status);
    if (!exists && !by_name) {
        free(path);
        return;
    }
    if (uses->count == uses->capacity) {
        uses->capacity = 2 * uses->capacity + 16;
        uses->use = must_have(reallocarray(uses->use, uses->capacity, sizeof *uses->use));
    }
    uses->use[uses->count++] =
        (struct use){path, output, exists ? status.st_dev : 0, exists ? status.st_ino : 0};
}

/* A numbered output can be another file only if that is named as a level is: "name-3.png". */
static size_t level_in_name(const char *path)
{
    const char *dash = strrchr(path, '-');
    const size_t level = dash ? strtoul(dash + 1, NULL, 10) : 0;
    return level < PYR_MAX_LEVELS ? level : 0;
}

static void spare(struct uses *uses, const char *path, bool by_name, bool at_risk[PYR_MAX_LEVELS])
{
    record_use(uses, new_string("%s", path), NULL, by_name);
    at_risk[level_in_name(path)] = true;
}

static void list_uses(struct uses *uses, struct output_name *outputs, size_t count,
                      const struct files *files)
{
    bool at_risk[PYR_MAX_LEVELS] = {true};
    for (size_t i = 0; i < files->count; i++)
        spare(uses, files->file[i].path, false, at_risk);
    for (size_t i = 0; files->others && i < files->others->count; i++)
        spare(uses, files->others->file[i].path, false, at_risk); /* the camera's own JPEGs */
    for (size_t i = 0; i < lists_read()->count; i++)
        spare(uses, lists_read()->file[i].path, false, at_risk);
    for (size_t i = 0; i < shared.option_input_count; i++)
        spare(uses, shared.option_inputs[i], false, at_risk);
    if (shared.report)
        spare(uses, shared.report, true, at_risk);
    bool shared_name[PYR_MAX_LEVELS] = {true}; /* another output may be named as this level is */
    for (size_t i = 0; i < count; i++)
        if (outputs[i].path && !outputs[i].numbered)
            shared_name[level_in_name(outputs[i].path)] = true;
    for (struct output_name *output = outputs; output < outputs + count; output++)
        for (size_t l = 0; output->path && l < (output->numbered ? PYR_MAX_LEVELS : 1); l++)
            if (at_risk[l] || shared_name[l])
                record_use(uses, level_path(output, l), output, shared_name[l]);
}

static int by_place(const void *first, const void *second)
{
    const struct use *a = first, *b = second;
    if (a->device != b->device || a->inode != b->inode)
        return a->device < b->device || (a->device == b->device && a->inode < b->inode) ? -1 : 1;
    return strcmp(a->path, b->path);
}

/* Outputs that are hard links to one file are replaced apart, and do no harm. */
static bool is_one_file(const struct use *a, const struct use *b)
{
    struct stat status;
    if (!strcmp(a->path, b->path))
        return true;
    return a->inode && a->inode == b->inode && a->device == b->device &&
           !(a->output && b->output && !stat(a->path, &status) && status.st_nlink > 1);
}

static bool settle(const struct use *a, const struct use *b)
{
    if (a->output && b->output) {
        a->output->rival = b->output->input;
        b->output->rival = a->output->input;
    } else if (a->output || b->output) {
        const char *path = (a->output ? b : a)->path;
        report("%s is %s, and would be overwritten; choose another folder", path,
               shared.report && !strcmp(path, shared.report) ? "the report" : "an input");
        return false;
    }
    return true;
}

bool outputs_spare_inputs(struct output_name *outputs, size_t count, const struct files *inputs)
{
    struct uses uses = {0};
    list_uses(&uses, outputs, count, inputs);
    if (uses.count)
        qsort(uses.use, uses.count, sizeof *uses.use, by_place);
    bool spared = true;
    for (size_t i = 1; i < uses.count && spared; i++)
        spared =
            !is_one_file(&uses.use[i - 1], &uses.use[i]) || settle(&uses.use[i - 1], &uses.use[i]);
    for (size_t i = 0; i < uses.count; i++)
        free(uses.use[i].path);
    free(uses.use);
    return spared;
}

bool report_clash(const struct output_name *output)
{
    if (output->rival)
        report("%s and %s would both be written to %s; rename one of them", output->input,
               output->rival, output->path);
    return output->rival;
}
