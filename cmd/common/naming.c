#include "naming.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

const char *same_suffix(const char *of_format, bool from_stream)
{
    return from_stream && of_format ? pyramid_suffix(of_format, true) : of_format;
}

const char *pyramid_suffix(const char *of_format, bool from_stream)
{
    static const char *const numbered[] = {
        [PYR_PNG] = "-%d.png", [PYR_JPEG] = "-%d.jpg", [PYR_PFM] = "-%d.pfm", [PYR_TIFF] = NULL};
    const char *each_level = numbered[shared.writing.format];
    (void)from_stream;
    return each_level ? each_level : of_format ? of_format : ".pyr";
}

const char *picture_suffix(const char *of_format, bool from_stream)
{
    return from_stream && !of_format ? ".png" : of_format;
}

char *output_path(const struct tool *tool, const struct file *file)
{
    static const char *const suffixes[] = {
        [PYR_PNM] = ".pnm",  [PYR_PAM] = ".pam", [PYR_PNG] = ".png",
        [PYR_JPEG] = ".jpg", [PYR_PFM] = ".pfm", [PYR_TIFF] = ".tif"};
    const char *name = file->name, *end = name + strlen(name), *dot = strrchr(name, '.');
    if (!dot || dot == name || strchr(dot, '/'))
        dot = end;
    const bool from_stream = !strcasecmp(dot, ".pyr");
    const char *of_format = suffixes[shared.writing.format];
    const char *suffix = (tool->suffix ? tool->suffix : picture_suffix)(of_format, from_stream);
    shared.writing.numbered = suffix && strchr(suffix, '%');
    if (!suffix || (suffix == of_format && pyr_format_of_name(name) == shared.writing.format))
        suffix = dot;
    else if (*suffix == '+')
        suffix++, dot = end;
    return join_path(shared.output_dir, name, (size_t)(dot - name), suffix);
}

/* A new string: the path, or that of one of its numbered files. */
static char *level_path(const char *path, size_t level)
{
    const char *place = shared.writing.numbered ? strrchr(path, '%') : NULL;
    char *name = NULL;
    const int size = place
                         ? asprintf(&name, "%.*s%zu%s", (int)(place - path), path, level, place + 2)
                         : asprintf(&name, "%s", path);
    return must_have(size < 0 ? NULL : name);
}

bool output_exists(const char *path)
{
    char *first = level_path(path, 0);
    const bool exists = !access(first, F_OK);
    free(first);
    return exists;
}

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
static void note_use(struct uses *uses, const char *input, char *output, bool by_name)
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

static void list_uses(struct uses *uses, const struct tool *tool, const struct files *files)
{
    bool at_risk[PYR_MAX_LEVELS] = {true};
    for (size_t i = 0; i < files->count + shared.option_input_count; i++) {
        const char *input =
            i < files->count ? files->file[i].path : shared.option_inputs[i - files->count];
        note_use(uses, input, NULL, false);
        at_risk[level_in_name(input)] = true;
    }
    bool shared_name[PYR_MAX_LEVELS] = {true}; /* another output may be named as this level is */
    for (size_t i = 0; i < files->count; i++) {
        char *output = output_path(tool, &files->file[i]);
        if (!shared.writing.numbered)
            shared_name[level_in_name(output)] = true;
        free(output);
    }
    for (size_t i = 0; i < files->count; i++) {
        char *output = output_path(tool, &files->file[i]);
        for (size_t l = 0; l < (shared.writing.numbered ? PYR_MAX_LEVELS : 1); l++)
            if (at_risk[l] || shared_name[l])
                note_use(uses, files->file[i].path, level_path(output, l), shared_name[l]);
        free(output);
    }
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

bool outputs_are_distinct(const struct tool *tool, const struct files *files)
{
    struct uses uses = {0};
    list_uses(&uses, tool, files);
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
