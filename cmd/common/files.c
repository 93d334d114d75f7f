#include "files.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"
#include "tool.h"

char *join_path(const char *folder, const char *name, size_t length, const char *suffix)
{
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    char *path = NULL;
    const int size = asprintf(&path, "%s%s%.*s%s", folder, slash, (int)length, name, suffix);
    return must_have(size < 0 ? NULL : path);
}

static void append(struct files *files, const char *path, size_t name_at)
{
    if (files->count == files->capacity) {
        files->capacity = 2 * files->capacity + 16;
        files->file = must_have(reallocarray(files->file, files->capacity, sizeof *files->file));
    }
    char *copy = must_have(strdup(path));
    files->file[files->count++] = (struct file){copy, copy + name_at};
}

static void give_up_on(struct files *files, const char *path)
{
    report("%s: %s", path, strerror(errno));
    files->incomplete = true;
}

/* Else a second run would take the first one's outputs for inputs. */
static bool is_output(const struct stat *status)
{
    const char *path = shared.output_dir ? shared.output_dir : shared.output;
    struct stat output;
    return (path ? !stat(path, &output) : !fstat(STDOUT_FILENO, &output)) &&
           output.st_dev == status->st_dev && output.st_ino == status->st_ino;
}

/* A file with an image's name is meant to be one, and is reported later if it is not. */
static bool is_wanted(const char *path)
{
    struct stat status;
    if (stat(path, &status))
        return pyr_format_of_name(path);
    return S_ISREG(status.st_mode) && (pyr_format_of_name(path) || pyr_is_image(path));
}

static void report_left_out(const char *path, const struct stat *status)
{
    if (status->st_size && !shared.output_dir && !shared.quiet)
        report("warning: %s is the output, so it is not taken as an input", path);
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Links to folders are not followed, since they may form a loop. */
static void add_folder(struct files *files, const char *folder, size_t name_at)
{
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_visible, versionsort);
    if (count < 0)
        give_up_on(files, folder);
    for (int i = 0; i < count; i++) {
        const size_t length = strlen(entries[i]->d_name);
        char *path = join_path(folder, entries[i]->d_name, length, "");
        const size_t at = name_at ? name_at : strlen(path) - length;
        struct stat status;
        if (lstat(path, &status))
            give_up_on(files, path);
        else if (S_ISDIR(status.st_mode) && shared.recursive && !is_output(&status))
            add_folder(files, path, at);
        else if (S_ISREG(status.st_mode) && is_output(&status))
            report_left_out(path, &status);
        else if (is_wanted(path))
            append(files, path, at);
        free(path);
        free(entries[i]);
    }
    free(entries);
}

void files_add(struct files *files, const char *path)
{
    struct stat status;
    const char *slash = strrchr(path, '/');
    if (strcmp(path, "-") != 0 && !stat(path, &status) && S_ISDIR(status.st_mode))
        add_folder(files, path, 0);
    else
        append(files, path, slash ? (size_t)(slash + 1 - path) : 0);
}

void files_add_listed(struct files *files, const char *list)
{
    FILE *stream = strcmp(list, "-") != 0 ? fopen(list, "re") : stdin;
    char *name = NULL;
    size_t capacity = 0;
    while (stream && getdelim(&name, &capacity, '\0', stream) > 0)
        if (*name)
            files_add(files, strcmp(name, "-") != 0 ? name : "./-");
    if (!stream || !feof(stream))
        give_up_on(files, list);
    free(name);
    if (stream && stream != stdin)
        (void)fclose(stream);
}

void files_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->file[i].path);
    free(files->file);
}
