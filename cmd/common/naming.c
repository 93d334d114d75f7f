#include "naming.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

struct suffix same_suffix(const char *of_format, bool from_stream)
{
    return from_stream && of_format ? pyramid_suffix(of_format, true)
                                    : (struct suffix){.extension = of_format};
}

struct suffix pyramid_suffix(const char *of_format, bool from_stream)
{
    struct pyr_format_info format;
    (void)from_stream;
    if (!pyr_format_info(shared.writing.format, &format))
        return (struct suffix){.extension = ".pyr"};
    return (struct suffix){.extension = of_format, .numbered = !format.pages};
}

struct suffix picture_suffix(const char *of_format, bool from_stream)
{
    return (struct suffix){.extension = from_stream && !of_format ? ".png" : of_format};
}

bool is_read_only(enum pyr_format format)
{
    struct pyr_format_info info;
    return pyr_format_info(format, &info) && !info.writable;
}

/* The suffix of the output for an input called `name`, whose own extension is `own`. */
static struct suffix choose_suffix(const struct tool *tool, const char *name, const char *own)
{
    struct pyr_format_info asked = {0};
    (void)pyr_format_info(shared.writing.format, &asked);
    const bool from_stream = !strcasecmp(own, ".pyr");
    struct suffix suffix =
        (tool->suffix ? tool->suffix : picture_suffix)(asked.extension, from_stream);
    const enum pyr_format named = pyr_format_of_name(name);
    if (!suffix.extension)
        suffix.extension = is_read_only(named) ? ".png" : own;
    else if (!suffix.numbered && suffix.extension == asked.extension &&
             named == shared.writing.format)
        suffix.extension = own; /* -f jpeg leaves a.JPEG as it is spelt */
    return suffix;
}

struct output_name name_output(const struct tool *tool, const struct file *file)
{
    const char *name = file->name, *end = name + strlen(name), *dot = strrchr(name, '.');
    if (!dot || dot == name || strchr(dot, '/'))
        dot = end;
    const struct suffix suffix = choose_suffix(tool, name, dot);
    char *ending = NULL;
    const int size = asprintf(&ending, "%s%s", suffix.numbered ? "-%d" : "", suffix.extension);
    const size_t stem = (size_t)((suffix.appended ? end : dot) - name);
    char *path = join_path(shared.output_dir, name, stem, must_have(size < 0 ? NULL : ending));
    free(ending);
    return (struct output_name){path, suffix.numbered};
}

/* A new string: the output's path, or that of one of its numbered files. */
static char *level_path(struct output_name output, size_t level)
{
    if (!output.numbered)
        return must_have(strdup(output.path));
    const size_t size = pyr_numbered_path(NULL, 0, output.path, level) + 1;
    char *path = must_have(malloc(size));
    pyr_numbered_path(path, size, output.path, level);
    return path;
}

bool output_exists(struct output_name output)
{
    char *first = level_path(output, 0);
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

static void list_uses(struct uses *uses, const struct tool *tool, const struct files *files)
{
    bool at_risk[PYR_MAX_LEVELS] = {true};
    for (size_t i = 0; i < files->count + shared.option_input_count; i++) {
        const char *input =
            i < files->count ? files->file[i].path : shared.option_inputs[i - files->count];
        record_use(uses, input, NULL, false);
        at_risk[level_in_name(input)] = true;
    }
    bool shared_name[PYR_MAX_LEVELS] = {true}; /* another output may be named as this level is */
    for (size_t i = 0; i < files->count; i++) {
        const struct output_name output = name_output(tool, &files->file[i]);
        if (!output.numbered)
            shared_name[level_in_name(output.path)] = true;
        free(output.path);
    }
    for (size_t i = 0; i < files->count; i++) {
        const struct output_name output = name_output(tool, &files->file[i]);
        for (size_t l = 0; l < (output.numbered ? PYR_MAX_LEVELS : 1); l++)
            if (at_risk[l] || shared_name[l])
                record_use(uses, files->file[i].path, level_path(output, l), shared_name[l]);
        free(output.path);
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
