/* A file or a folder that is written beside its target, and then renamed over it. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "file/descriptor.h"
#include "pyr.h"

enum { MAX_SYMLINKS = 40, MAX_TRIES = 1000, NAME_ROOM = 48, WRITE_BEHIND = 1 << 20 };

struct atomic_file {
    struct atomic_file *older;
    char *target;      /* PATH_MAX bytes while it is sought; then as many as needed */
    char *hidden;      /* its name, or the old file's, until it is freed; or NULL */
    int folder_length; /* of the target's folder, with its slash */
    bool replaces, published;
    size_t unsent; /* bytes that `behind` has not been told of */
    struct write_behind *behind;
    struct staging *shelter; /* only of a folder: where it has its hidden name */
};

/* Every job's unfinished files, for pyr_abandon. Whoever holds the flag has its signals blocked. */
static struct atomic_file *unfinished;
static struct staging staging;
static atomic_flag unfinished_busy = ATOMIC_FLAG_INIT;

static sigset_t lock_unfinished(void)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    while (atomic_flag_test_and_set(&unfinished_busy))
        continue;
    return before;
}

static void unlock_unfinished(const sigset_t *before)
{
    atomic_flag_clear(&unfinished_busy);
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

static atomic_bool abandoned; /* once set, no file gets a name */

static void remove_hidden(const struct atomic_file *file)
{
    if (file->hidden)
        remove_tree(AT_FDCWD, file->hidden);
    if (file->shelter)
        staging_close(file->shelter);
}

void pyr_abandon(void)
{
    const int error = errno;
    const sigset_t before = lock_unfinished();
    abandoned = true;
    for (const struct atomic_file *file = unfinished; file; file = file->older)
        remove_hidden(file);
    staging_close(&staging);
    unlock_unfinished(&before);
    errno = error;
}

/* Follows symbolic links, dangling ones too, so that the link stays and its file is replaced. */
static bool find_target(struct atomic_file *file, const char *path)
{
    char link[PATH_MAX];
    size_t kept = 0, length = strlen(path);
    for (int hops = 0; hops < MAX_SYMLINKS; hops++) {
        if (kept + length >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return false;
        }
        memcpy(file->target + kept, path, length);
        file->target[kept + length] = '\0';
        const char *slash = strrchr(file->target, '/');
        file->folder_length = slash ? (int)(slash - file->target) + 1 : 0;
        const ssize_t got = readlink(file->target, link, sizeof link);
        if (got <= 0)
            return errno != ENAMETOOLONG;
        path = link;
        length = (size_t)got;
        kept = link[0] == '/' ? 0 : (size_t)file->folder_length;
    }
    errno = ELOOP;
    return false;
}

/* A replacement is private until it has the old file's permissions. */
static mode_t first_mode(const struct atomic_file *file)
{
    return file->replaces ? 0600 : 0666;
}

/*
 * Gives the file a fresh hidden name in a folder: by moving it, if it has one; by linking `fd`; or,
 * if that is -1, by creating it and returning a descriptor. The caller holds the flag.
 */
static int take_name_in(struct atomic_file *file, int fd, const char *folder, int length)
{
    static unsigned serial;
    char self[NAME_ROOM];
    (void)snprintf(self, sizeof self, "/proc/self/fd/%d", fd);
    const size_t size = (size_t)length + NAME_ROOM;
    char *name = malloc(size);
    int result = -1;
    errno = !name ? ENOMEM : abandoned ? EINTR : EEXIST;
    for (int tries = 0; name && result < 0 && errno == EEXIST && tries < MAX_TRIES; tries++) {
        (void)snprintf(name, size, "%.*s" HIDDEN_PREFIX "%d-%u", length, folder, getpid(),
                       serial++);
        result = file->hidden ? rename(file->hidden, name)
                 : fd < 0 ? open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, first_mode(file))
                          : linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW);
    }
    char *unused = result < 0 ? name : file->hidden;
    file->hidden = result < 0 ? file->hidden : name;
    free(unused);
    return result;
}

/* The staging folder may be on another file system. A name beside the target then has to do. */
static int take_hidden_name(struct atomic_file *file, int fd, bool waits)
{
    const sigset_t before = lock_unfinished();
    if (waits && !*staging.path && !abandoned)
        staging_open(&staging, file->target, file->folder_length);
    int result = fd >= 0 && *staging.path
                     ? take_name_in(file, fd, staging.path, (int)strlen(staging.path))
                     : -1;
    if (result < 0)
        result = file->hidden ? 0 : take_name_in(file, fd, file->target, file->folder_length);
    unlock_unfinished(&before);
    return result;
}

static void name_folder(const struct atomic_file *file, char folder[PATH_MAX + 1])
{
    (void)snprintf(folder, PATH_MAX + 1, "%.*s.", file->folder_length, file->target);
}

/* Kernels before Linux 5.8 do not say, and there only the rename finds out. */
static bool is_mount_point(const char *path)
{
#ifdef STATX_ATTR_MOUNT_ROOT
    struct statx status;
    return !statx(AT_FDCWD, path, 0, 0, &status) && (status.stx_attributes & STATX_ATTR_MOUNT_ROOT);
#else
    return !path;
#endif
}

/* In a folder such as /tmp, only a file's owner, the folder's owner and root may replace it. */
static bool is_another_users(const struct stat *folder, const struct stat *old)
{
    const uid_t user = geteuid();
    return (folder->st_mode & S_ISVTX) && user && user != old->st_uid && user != folder->st_uid;
}

const char *atomic_file_obstacle(const char *path)
{
    char target[PATH_MAX], folder[PATH_MAX + 1];
    struct atomic_file file = {.target = target};
    struct stat old, status;
    if (!find_target(&file, path))
        return "";
    const bool replaces = !stat(target, &old);
    name_folder(&file, folder);
    if (stat(folder, &status))
        return errno == ENOENT ? "its folder does not exist; make that first" : "";
    if (replaces && is_mount_point(target)) {
        errno = EBUSY;
        return "it is mounted by itself, and so cannot be replaced in one step; mount its folder "
               "instead, or redirect standard output to it";
    }
    if (replaces && access(target, W_OK)) /* a rename would not ask */
        return "the file is read-only; make it writable, or choose another name";
    if (access(folder, W_OK))
        return replaces ? "its folder is read-only, and the new file must be made beside the "
                          "old one; choose another folder, or redirect standard output to it"
                        : "its folder is read-only; choose another folder";
    if (!replaces || !is_another_users(&status, &old))
        return NULL;
    errno = EPERM;
    return "in this shared folder only its owner may replace it; choose another name, or redirect "
           "standard output to it";
}

/* A record among the unfinished ones; or NULL. If it replaces a file, that is described. */
static struct atomic_file *new_record(const char *path, struct stat *old)
{
    char target[PATH_MAX];
    struct atomic_file found = {.target = target};
    if (!find_target(&found, path))
        return NULL;
    const size_t size = strlen(target) + 1;
    struct atomic_file *file = malloc(sizeof *file + size);
    if (!file)
        return NULL;
    *file = found;
    file->target = memcpy(file + 1, target, size);
    file->replaces = !stat(file->target, old);
    const sigset_t before = lock_unfinished();
    file->older = unfinished;
    unfinished = file;
    unlock_unfinished(&before);
    return file;
}

int atomic_file_open(const char *path, struct atomic_file **result, bool *keeps_attributes)
{
    struct stat old;
    struct atomic_file *file = *result = new_record(path, &old);
    if (!file)
        return -1;
    char folder[PATH_MAX + 1];
    name_folder(file, folder);
    int fd = access("/proc/self/fd", X_OK) /* through which a nameless file gets its name */
                 ? -1
                 : open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, first_mode(file));
    if (fd < 0)
        fd = take_hidden_name(file, -1, false);
    if (fd >= 0 && file->replaces)
        *keeps_attributes = inherit_permissions(fd, file->target, &old);
    return fd;
}

/* The caller holds the flag. */
static bool make_hidden_folder(struct atomic_file *file)
{
    char *name = NULL;
    errno = EINTR;
    if (abandoned || !(file->shelter = calloc(1, sizeof *file->shelter)) ||
        !staging_open(file->shelter, file->target, file->folder_length) ||
        asprintf(&name, "%s" HIDDEN_PREFIX "folder", file->shelter->path) < 0)
        return false;
    file->hidden = name;
    return !mkdir(name, 0777);
}

int atomic_folder_open(const char *path, struct atomic_file **result, bool *keeps_attributes)
{
    struct stat old;
    struct atomic_file *file = *result = new_record(path, &old);
    if (!file)
        return -1;
    const sigset_t before = lock_unfinished();
    const bool made = make_hidden_folder(file);
    unlock_unfinished(&before);
    const int fd = made ? open(file->hidden, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (fd >= 0 && file->replaces)
        *keeps_attributes = inherit_permissions(fd, file->target, &old);
    return fd;
}

int atomic_folder_create(int folder, const char *name)
{
    errno = EINTR;
    return abandoned ? -1 : openat(folder, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

/* A replacement must reach the disk before its rename. Most of it goes while we still compute. */
void atomic_file_wrote(struct atomic_file *file, int fd, size_t size)
{
    file->unsent += size;
    if (!file->replaces || file->unsent < WRITE_BEHIND)
        return;
    file->behind = write_behind_send(file->behind, fd);
    file->unsent = 0;
}

bool atomic_file_ends(const struct atomic_file *file, int fd)
{
    if (file->replaces)
        sync_file_range(fd, 0, 0, SYNC_FILE_RANGE_WRITE);
    return !file->hidden;
}

/*
 * After a power cut, a rename may have reached the disk without the data. That would lose the old
 * file as well, so a replacement waits for the disk. A new file puts nothing at risk, and does not.
 * A folder's many files get one wait, for their whole file system.
 */
bool atomic_file_sync(struct atomic_file *file, int fd)
{
    const bool sound = write_behind_stop(file->behind);
    file->behind = NULL;
    return sound && (!file->replaces || (file->shelter ? !syncfs(fd) : sync_data(fd)));
}

bool atomic_file_link(struct atomic_file *file, int fd, bool waits)
{
    return file->shelter || take_hidden_name(file, fd, waits) >= 0;
}

/* NFS cannot exchange two names, and no rename replaces a folder that has files. */
static bool exchange_in_steps(const struct atomic_file *file)
{
    char aside[PATH_MAX + NAME_ROOM];
    (void)snprintf(aside, sizeof aside, "%s-aside", file->hidden);
    if (rename(file->target, aside))
        return false;
    const bool moved = !rename(file->hidden, file->target);
    return !rename(aside, moved ? file->hidden : file->target) && moved;
}

static bool exchange(const struct atomic_file *file)
{
    return !renameat2(AT_FDCWD, file->hidden, AT_FDCWD, file->target, RENAME_EXCHANGE) ||
           (file->shelter && exchange_in_steps(file));
}

bool atomic_file_publish(struct atomic_file *file, bool may_undo)
{
    const sigset_t before = lock_unfinished();
    file->published = (may_undo || file->shelter) && file->replaces && exchange(file);
    if (!file->published && !rename(file->hidden, file->target)) {
        file->published = true;
        free(file->hidden);
        file->hidden = NULL;
    }
    unlock_unfinished(&before);
    return file->published;
}

void atomic_file_undo(struct atomic_file *file)
{
    if (file->published && file->hidden)
        (void)exchange(file);
    else if (file->published && !file->replaces)
        remove_tree(AT_FDCWD, file->target);
}

void atomic_file_free(struct atomic_file *file)
{
    if (!file)
        return;
    write_behind_stop(file->behind);
    if (file->shelter && file->hidden) /* this may take long, so no thread is kept waiting */
        remove_tree(AT_FDCWD, file->hidden);
    const sigset_t before = lock_unfinished();
    remove_hidden(file);
    struct atomic_file **link = &unfinished;
    while (*link != file)
        link = &(*link)->older;
    *link = file->older;
    if (!unfinished)
        staging_close(&staging);
    unlock_unfinished(&before);
    free(file->shelter);
    free(file->hidden);
    free(file);
}
