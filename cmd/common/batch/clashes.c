#include "common/batch/batch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/report.h"

/* A file that a batch reads or writes, known by its identity if it exists, else by its name. */
struct use {
    const char *input;
    char *output; /* NULL for the reading of `input` */
    dev_t device;
    ino_t inode;
};

struct uses {
    struct use *use;
    size_t count, capacity;
};

/* Takes over `output`. What does not exist counts only if `by_name`. */
static void record_use(struct uses *uses, const char *input, char *output, bool by_name)
{
    struct stat status;
    const bool exists = !stat(output ? output : input, &status);
    if (!exists && !by_name) {
        free(output);
        return;
    }
    if (uses->count == uses->capacity) {
        uses->capacity = 2 * uses->capacity + 16;
        uses->use = must_have(reallocarray(uses->use, uses->capacity, sizeof *uses->use));
    }
    uses->use[uses->count++] =
        (struct use){input, output, exists ? status.st_dev : 0, exists ? status.st_ino : 0};
}

/* A numbered output can be another file only if that is named as a level is: "name-3.png". */
static size_t level_in_name(const char *path)
{
    const char *dash = strrchr(path, '-');
    const size_t level = dash ? strtoul(dash + 1, NULL, 10) : 0;
    return level < PYR_MAX_LEVELS ? level : 0;
}

static void list_uses(struct uses *uses, const struct output_name *outputs, size_t count,
                      const struct files *files)
{
    bool at_risk[PYR_MAX_LEVELS] = {true};
    for (size_t i = 0; i < files->count + shared.option_input_count; i++) {
        const char *input =
            i < files->count ? files->file[i].path : shared.option_inputs[i - files->count];
        record_use(uses, input, NULL, false);
        at_risk[level_in_name(input)] = true;
    }
    bool shared_name[PYR_MAX_LEVELS] = {true}; /* another output may be named as this level is */
    for (size_t i = 0; i < count; i++)
        if (outputs[i].path && !outputs[i].numbered)
            shared_name[level_in_name(outputs[i].path)] = true;
    for (const struct output_name *output = outputs; output < outputs + count; output++)
        for (size_t l = 0; output->path && l < (output->numbered ? PYR_MAX_LEVELS : 1); l++)
            if (at_risk[l] || shared_name[l])
                record_use(uses, output->input, level_path(output, l), shared_name[l]);
}

static int by_place(const void *first, const void *second)
{
    const struct use *a = first, *b = second;
    if (a->device != b->device || a->inode != b->inode)
        return a->device < b->device || (a->device == b->device && a->inode < b->inode) ? -1 : 1;
    return a->inode || !a->output || !b->output ? 0 : strcmp(a->output, b->output);
}

/* Outputs that are hard links to one file are replaced apart, and do no harm. */
static bool can_share(const struct use *a, const struct use *b)
{
    if (a->output && b->output) {
        struct stat status;
        if (strcmp(a->output, b->output) != 0 && !stat(a->output, &status) && status.st_nlink > 1)
            return true;
        report("%s and %s would both be written to %s", a->input, b->input, a->output);
    } else if (a->output || b->output) {
        report("%s is an input, and would be overwritten; choose another folder",
               (a->output ? b : a)->input);
    }
    return !a->output && !b->output;
}

bool outputs_are_distinct(const struct output_name *outputs, size_t count,
                          const struct files *inputs)
{
    struct uses uses = {0};
    list_uses(&uses, outputs, count, inputs);
    if (uses.count)
        qsort(uses.use, uses.count, sizeof *uses.use, by_place);
    bool distinct = true;
    for (size_t i = 1; i < uses.count && distinct; i++)
        distinct =
            by_place(&uses.use[i - 1], &uses.use[i]) || can_share(&uses.use[i - 1], &uses.use[i]);
    for (size_t i = 0; i < uses.count; i++)
        free(uses.use[i].output);
    free(uses.use);
    return distinct;
}
