/*
 * A folder is replaced with all that it holds, so it must hold nothing of value. Tiles are told by
 * their names: level L has fewer than 2^L columns and rows, which rules out dates and times.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "tiles/tiles.h"

enum { DEEPEST_LEVEL = 31 };

/* What libvips and file managers leave among tiles. */
static bool is_litter(const char *name)
{
    static const char *const names[] = {"vips-properties.xml", ".DS_Store", "Thumbs.db",
                                        "desktop.ini", ".directory"};
    for (size_t i = 0; i < COUNT(names); i++)
        if (!strcmp(name, names[i]))
            return true;
    return false;
}

/* Passes a number with no leading zero, and returns it; or SIZE_MAX. */
static size_t take_number(const char **text)
{
    const char *start = *text;
    const size_t digits = strspn(start, "0123456789");
    *text += digits;
    return digits == 1 || (digits && *start != '0') ? strtoull(start, NULL, 10) : SIZE_MAX;
}

static bool is_tile_name(const char *name, size_t level)
{
    const size_t limit = (size_t)1 << level;
    return take_number(&name) < limit && *name++ == '_' && take_number(&name) < limit &&
           name == strrchr(name, '.') && pyr_format_of_name(name);
}

/* `level` is that of the folder, or SIZE_MAX for the top one. */
static bool check_folder(pyr_job *job, const char *path, int parent, const char *name,
                         size_t level);

static bool check_entry(pyr_job *job, const char *path, int folder, const char *name, size_t level)
{
    struct stat status;
    const char *rest = name;
    if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW))
        return job_fail_errno(job, path);
    if (is_protected(job, &status))
        return job_misuse(job, path,
                          "holds the input %s, and would be replaced; choose another name", name);
    const size_t number = take_number(&rest);
    if (level == SIZE_MAX && S_ISDIR(status.st_mode) && number <= DEEPEST_LEVEL && !*rest)
        return check_folder(job, path, folder, name, number);
    if (S_ISREG(status.st_mode) &&
        (is_litter(name) || (level != SIZE_MAX && is_tile_name(name, level))))
        return true;
    return job_fail(job, path,
                    "holds %s, which is no tile, so it is not replaced; choose another name", name);
}

static bool check_folder(pyr_job *job, const char *path, int parent, const char *name, size_t level)
{
    const int fd = openat(parent, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *folder = fd < 0 ? NULL : fdopendir(fd);
    if (!folder) {
        if (errno != ENOENT)
            job_fail_errno(job, path);
        if (fd >= 0)
            close(fd);
        return job_ok(job);
    }
    if (faccessat(fd, ".", W_OK, 0))
        job_fail(job, path,
                 "its old tiles are read-only; make them writable, or choose another name");
    for (const struct dirent *entry; job_ok(job) && (errno = 0, entry = readdir(folder));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            check_entry(job, path, fd, entry->d_name, level);
    if (errno)
        job_fail_errno(job, path);
    closedir(folder);
    return job_ok(job);
}

bool check_holds_only_tiles(pyr_job *job, const char *path)
{
    return check_folder(job, path, AT_FDCWD, path, SIZE_MAX);
}
