/*
 * Finished files that cannot all stay open wait for their commit in one hidden folder. Its user
 * holds a lock in it, which the kernel drops even after SIGKILL. So a folder whose lock can be had
 * is a dead process's, and the next one to need a folder there empties it.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "file/descriptor.h"

enum { MOST_FOLDERS = 1024 }; /* in one place, for processes that run at once */

static const char lock_name[] = "lock";

/* Its holder may have removed the lock just before letting go of it. */
static int take_lock(int folder)
{
    struct stat status;
    if (fstat(folder, &status) || status.st_uid != geteuid())
        return -1;
    const int lock = openat(folder, lock_name, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (lock < 0 || (!flock(lock, LOCK_EX | LOCK_NB) && !fstat(lock, &status) && status.st_nlink))
        return lock;
    close(lock);
    return -1;
}

static bool claim(struct staging *staging)
{
    (void)mkdir(staging->path, 0700);
    const int fd = open(staging->path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *folder = fd < 0 ? NULL : fdopendir(fd);
    if (!folder) {
        if (fd >= 0)
            close(fd);
        return false;
    }
    staging->lock = take_lock(fd);
    for (const struct dirent *entry; staging->lock >= 0 && (entry = readdir(folder));)
        if (!strncmp(entry->d_name, HIDDEN_PREFIX, strlen(HIDDEN_PREFIX)))
            remove_tree(fd, entry->d_name);
    closedir(folder);
    return staging->lock >= 0;
}

bool staging_open(struct staging *staging, const char *folder, int length)
{
    for (int i = 0; i < MOST_FOLDERS; i++) {
        const int used = snprintf(staging->path, sizeof staging->path,
                                  "%.*s" HIDDEN_PREFIX "waiting-%d", length, folder, i);
        if (used > 0 && (size_t)used + sizeof "/" + sizeof lock_name <= sizeof staging->path &&
            claim(staging)) {
            memcpy(staging->path + used, "/", sizeof "/");
            return true;
        }
    }
    *staging->path = '\0';
    return false;
}

void staging_close(struct staging *staging)
{
    const size_t length = strlen(staging->path);
    if (!length)
        return;
    memcpy(staging->path + length, lock_name, sizeof lock_name);
    unlink(staging->path);
    close(staging->lock); /* NFS keeps a name for the file until then */
    staging->path[length] = '\0';
    rmdir(staging->path);
    *staging->path = '\0';
}
