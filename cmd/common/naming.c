#include "naming.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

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

static bool stat_output(const char *path, struct stat *status)
{
    if (!shared.writing.numbered)
        return !stat(path, status);
    char *first = must_have(strdup(path)), *place = strrchr(first, '%');
    memmove(place, place + 1, strlen(place));
    *place = '0';
    const bool exists = !stat(first, status);
    free(first);
    return exists;
}

bool output_exists(const char *path)
{
    struct stat status;
    return stat_output(path, &status);
}

/* A file that a batch reads or writes, known by its identity if it exists, else by its name. */
struct use {
    const struct file *file;
    char *output; /* NULL for the reading of `file` */
    dev_t device;
    ino_t inode;
};

static int by_place(const void *first, const void *second)
{
    const struct use *a = first, *b = second;
    if (a->device != b->device || a->inode != b->inode)
        return a->device < b->device || (a->device == b->device && a->inode < b->inode) ? -1 : 1;
    return a->inode || !a->output || !b->output ? 0 : strcmp(a->output, b->output);
}

static bool can_share(const struct use *a, const struct use *b)
{
    if (a->output && b->output)
        report("%s and %s would both be written to %s", a->file->path, b->file->path, a->output);
    else if (a->output || b->output)
        report("%s is an input, and would be overwritten; choose another folder",
               (a->output ? b : a)->file->path);
    return !a->output && !b->output;
}

bool outputs_are_distinct(const struct tool *tool, const struct files *files)
{
    struct use *uses = must_have(calloc(2 * files->count + 1, sizeof *uses));
    size_t count = 0;
    for (size_t i = 0; i < files->count; i++) {
        const struct file *file = &files->file[i];
        struct stat status;
        if (!stat(file->path, &status) && status.st_ino)
            uses[count++] = (struct use){file, NULL, status.st_dev, status.st_ino};
        char *output = output_path(tool, file);
        uses[count++] = stat_output(output, &status)
                            ? (struct use){file, output, status.st_dev, status.st_ino}
                            : (struct use){file, output, 0, 0};
    }
    qsort(uses, count, sizeof *uses, by_place);
    bool distinct = true;
    for (size_t i = 1; i < count && distinct; i++)
        distinct = by_place(&uses[i - 1], &uses[i]) || can_share(&uses[i - 1], &uses[i]);
    for (size_t i = 0; i < count; i++)
        free(uses[i].output);
    free(uses);
    return distinct;
}
