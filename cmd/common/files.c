#include "common/files.h"

#include <dirent.h>
#include <errno.h>
#include <search.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/options/options.h"
#include "common/report.h"
#include "common/tool.h"

static int by_text(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* A new string that is the same for every path to one directory entry. */
static char *entry_key(const char *path)
{
    struct stat status;
    char *folder = folder_of(path);
    const bool found = !stat(folder, &status);
    free(folder);
    return found ? new_string("%jx %jx %s", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino,
                              base_name(path))
                 : new_string("%s", path);
}

/* Returns whether the entry is new to the tree. */
static bool remember(void **tree, const char *path)
{
    char *key = entry_key(path);
    char *const *node = must_have(tsearch(key, tree, by_text));
    if (*node == key)
        return true;
    free(key);
    return false;
}

static bool is_remembered(void *const *tree, const char *path)
{
    char *key = entry_key(path);
    const bool found = tfind(key, tree, by_text);
    free(key);
    return found;
}

static void append(struct files *files, const char *path, size_t name_at, size_t folder)
{
    if (files->once && !remember(&files->taken, path))
        return;
    if (files->count == files->capacity) {
        files->capacity = 2 * files->capacity + 16;
        files->file = must_have(reallocarray(files->file, files->capacity, sizeof *files->file));
    }
    char *copy = must_have(strdup(path));
    files->file[files->count++] = (struct file){copy, copy + name_at, folder};
}

void files_append(struct files *files, const char *path)
{
    append(files, path, (size_t)(base_name(path) - path), 0);
}

static void report_unreadable(struct files *files, const char *path)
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

/* A batch of pyr-tile would cut each tile of an earlier result into tiles again. */
static bool is_folder_of_tiles(const char *path)
{
    const char *ending = strrchr(path, '_');
    if (!shared.tiles || !ending || strcmp(ending, "_files") != 0)
        return false;
    char *descriptor = new_string("%.*s.dzi", (int)(ending - path), path);
    const bool exists = !access(descriptor, F_OK);
    free(descriptor);
    return exists;
}

/* Most raw files start as a TIFF does, so only the extension tells them apart cheaply. */
static bool is_camera_raw(const char *path)
{
    return pyr_format_of_name(path) == PYR_RAW;
}

/* A file with an image's name is meant to be one, and is reported later if it is not. */
static bool is_image(const char *path)
{
    struct stat status;
    if (stat(path, &status))
        return pyr_format_of_name(path);
    return S_ISREG(status.st_mode) && (pyr_format_of_name(path) || pyr_is_image(path));
}

/*
 * A camera may save each photograph twice, so a folder gives either its raw files or its other
 * pictures. The rest are noted, for a warning.
 */
static void take_one_kind(struct files *files, const struct files *found, size_t name_at)
{
    size_t raw = 0;
    for (size_t i = 0; i < found->count; i++)
        raw += is_camera_raw(found->file[i].path);
    const bool takes_raw = raw && (shared.raw || raw == found->count);
    for (size_t i = 0; i < found->count; i++) {
        const struct file *file = &found->file[i];
        if (is_camera_raw(file->path) == takes_raw) {
            append(files, file->path, name_at, files->folders);
        } else if (remember(&files->skipped, file->path)) {
            if (!files->others)
                files->others = must_have(calloc(1, sizeof *files->others));
            files_append(files->others, file->path);
        }
    }
}

static void warn_of_others(const struct files *others)
{
    const char *first = others->file->path;
    if (shared.raw && others->count == 1)
        warning("skipped %s, which is no camera raw file", first);
    else if (shared.raw)
        warning("skipped %zu pictures that are no camera raw files, such as %s", others->count,
                first);
    else if (others->count == 1)
        warning("skipped %s, a camera's raw file; --raw takes it instead", first);
    else
        warning("skipped %zu camera raw files, such as %s; --raw takes them instead", others->count,
                first);
}

static bool same_but_for_digits(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    for (;; a++, b++) {
        a += strspn(a, digits);
        b += strspn(b, digits);
        if (!*a || *a != *b)
            return *a == *b;
    }
}

/* An earlier result is no older than the folder's pictures, and is not one of their series. */
static bool is_earlier_result(const char *output, const struct file *pictures, size_t count)
{
    struct stat own, other;
    bool is_result = !stat(output, &own);
    for (size_t i = 0; i < count && is_result; i++)
        is_result = !same_but_for_digits(base_name(output), base_name(pictures[i].path)) &&
                    (stat(pictures[i].path, &other) || !is_before(own.st_mtim, other.st_mtim));
    return is_result;
}

/* The output lies in a folder of inputs, which are the files from `first` on. */
static void pass_over_output(struct files *files, const char *output, size_t first)
{
    if (is_earlier_result(output, files->file + first, files->count - first)) {
        warning("%s is the output, so it is not taken as an input", output);
        return;
    }
    report("%s: may be one of the folder's originals, so it is not replaced; choose another name, "
           "or remove it",
           output);
    files->incomplete = true;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return pyr_compare_names((*a)->d_name, (*b)->d_name);
}

/* Its own files come before its subfolders. Links to folders may form a loop, and are skipped. */
static void add_folder(struct files *files, const char *folder, size_t name_at)
{
    struct dirent **entries = NULL;
    struct files subfolders = {0}, pictures = {0};
    const int count = scandir(folder, &entries, NULL, by_name);
    if (count < 0)
        report_unreadable(files, folder);
    if (!name_at)
        name_at = strlen(folder) + (*base_name(folder) != '\0');
    files->folders++;
    const size_t first = files->count;
    char *output = NULL;
    for (int i = 0; i < count; i++) {
        char *path = join_path(folder, entries[i]->d_name);
        const bool hidden = *entries[i]->d_name == '.';
        struct stat status = {0};
        if (lstat(path, &status) && !hidden) {
            report_unreadable(files, path);
        } else if (S_ISDIR(status.st_mode)) {
            if (shared.recursive && !hidden && !is_output(&status) && !is_folder_of_tiles(path))
                files_append(&subfolders, path);
        } else if (!hidden && S_ISREG(status.st_mode) && is_output(&status)) {
            if (status.st_size && !shared.output_dir && !output)
                output = must_have(strdup(path));
        } else if (!hidden && is_image(path)) {
            files_append(&pictures, path);
        } else if (shared.files0_from && S_ISREG(status.st_mode)) {
            remember(&files->skipped, path);
        }
        free(path);
        free(entries[i]);
    }
    free(entries);
    take_one_kind(files, &pictures, name_at);
    files_free(&pictures);
    if (output)
        pass_over_output(files, output, first);
    free(output);
    for (size_t i = 0; i < subfolders.count; i++)
        add_folder(files, subfolders.file[i].path, name_at);
    files_free(&subfolders);
}

static void add_path(struct files *files, const char *path)
{
    struct stat status;
    if (strcmp(path, "-") != 0 && !stat(path, &status) && S_ISDIR(status.st_mode))
        add_folder(files, path, 0);
    else
        files_append(files, path);
}

/* `find` names a folder, and then all that is in it. What its listing skipped stays out. */
static const char *add_entry(void *context, char *name, size_t size)
{
    struct files *files = context;
    const bool missing = *name && access(name, F_OK);
    const char *fault = missing ? encoding_fault(name) : NULL;
    if (missing && !fault && strlen(name) == size && strpbrk(name, "\r\n"))
        fault = "the names are on lines, but --files0-from needs NULs between them; use "
                "find -print0, or give the list as @FILE";
    if (!fault && *name && !is_remembered(&files->skipped, name))
        add_path(files, strcmp(name, "-") != 0 ? name : "./-");
    return fault;
}

static void add_listed(struct files *files, const char *list)
{
    files->once = true;
    const char *fault = read_name_list(list, '\0', add_entry, files);
    if (fault) {
        report("%s: %s", strcmp(list, "-") != 0 ? list : "standard input", fault);
        files->incomplete = true;
    }
}

void files_find(struct files *files, const char *const *operands, size_t count, const char *list)
{
    for (size_t i = 0; i < count; i++)
        add_path(files, operands[i]);
    if (list)
        add_listed(files, list);
    if (files->others)
        warn_of_others(files->others);
}

const char *const *files_paths(struct files *files)
{
    files->paths = must_have(reallocarray(files->paths, files->count + 1, sizeof *files->paths));
    for (size_t i = 0; i < files->count; i++)
        files->paths[i] = files->file[i].path;
    return files->paths;
}

void files_free(struct files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->file[i].path);
    free(files->file);
    free(files->paths);
    if (files->others)
        files_free(files->others);
    free(files->others);
    tdestroy(files->taken, free);
    tdestroy(files->skipped, free);
}
