#include "file/atomic_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pyr.h"

enum { MAX_SYMLINKS = 40, MAX_TRIES = 1000, NAME_ROOM = 48, WRITE_BEHIND = 1 << 20 };

struct atomic_file {
    struct atomic_file *older;
    char target[PATH_MAX];
    char hidden[PATH_MAX + NAME_ROOM];
    int folder_length; /* of the target's folder, with its slash */
    bool named, replaces;
    size_t size, sent; /* bytes written, and those on their way to the disk */
};

/* Every job's drafts, for pyr_abandon. Whoever holds the flag has its signals blocked. */
static struct atomic_file *drafts;
static atomic_flag drafts_busy = ATOMIC_FLAG_INIT;

static sigset_t lock_drafts(void)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    while (atomic_flag_test_and_set(&drafts_busy))
        continue;
    return before;
}

static void unlock_drafts(const sigset_t *before)
{
    atomic_flag_clear(&drafts_busy);
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

static bool abandoned; /* once set, no draft gets a name */

void pyr_abandon(void)
{
    const sigset_t before = lock_drafts();
    abandoned = true;
    for (const struct atomic_file *draft = drafts; draft; draft = draft->older)
        if (draft->named)
            unlink(draft->hidden);
    unlock_drafts(&before);
}

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* Follows symbolic links, dangling ones too, so that the link stays and its file is replaced. */
static bool find_target(struct atomic_file *draft, const char *path)
{
    char link[PATH_MAX];
    size_t kept = 0, length = strlen(path);
    for (int hops = 0; hops < MAX_SYMLINKS; hops++) {
        if (kept + length >= sizeof draft->target) {
            errno = ENAMETOOLONG;
            return false;
        }
        memcpy(draft->target + kept, path, length);
        draft->target[kept + length] = '\0';
        draft->folder_length = folder_length(draft->target);
        const ssize_t got = readlink(draft->target, link, sizeof link);
        if (got <= 0)
            return errno != ENAMETOOLONG;
        path = link;
        length = (size_t)got;
        kept = link[0] == '/' ? 0 : (size_t)draft->folder_length;
    }
    errno = ELOOP;
    return false;
}

/* Links the nameless file `fd` under a fresh hidden name; or, if fd is -1, creates such a file. */
static int take_hidden_name(struct atomic_file *draft, int fd)
{
    static unsigned serial;
    char self[NAME_ROOM];
    (void)snprintf(self, sizeof self, "/proc/self/fd/%d", fd);
    const sigset_t before = lock_drafts();
    int result = -1;
    errno = abandoned ? EINTR : EEXIST;
    for (int tries = 0; result < 0 && errno == EEXIST && tries < MAX_TRIES; tries++) {
        (void)snprintf(draft->hidden, sizeof draft->hidden, "%.*s.pyr-%d-%u", draft->folder_length,
                       draft->target, getpid(), serial++);
        result = fd < 0 ? open(draft->hidden, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                        : linkat(AT_FDCWD, self, AT_FDCWD, draft->hidden, AT_SYMLINK_FOLLOW);
    }
    draft->named = result >= 0;
    unlock_drafts(&before);
    return result;
}

static int open_nameless(const struct atomic_file *draft)
{
    char folder[PATH_MAX + 1];
    (void)snprintf(folder, sizeof folder, "%.*s.", draft->folder_length, draft->target);
    return access("/proc/self/fd", X_OK) ? -1
                                         : open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
}

/* Only root can give a file away, and some file systems have no modes: do what is possible. */
static void inherit_owner_and_mode(int fd, const struct stat *old)
{
    const bool same_group =
        !fchown(fd, old->st_uid, old->st_gid) || !fchown(fd, (uid_t)-1, old->st_gid);
    fchmod(fd, old->st_mode & (same_group ? 0777U : 0707U));
}

int atomic_file_open(const char *path, struct atomic_file **result)
{
    struct atomic_file *draft = *result = calloc(1, sizeof *draft);
    if (!draft)
        return -1;
    const sigset_t before = lock_drafts();
    draft->older = drafts;
    drafts = draft;
    unlock_drafts(&before);

    struct stat old;
    if (!find_target(draft, path))
        return -1;
    draft->replaces = !stat(draft->target, &old);
    if (draft->replaces && access(draft->target, W_OK)) /* a rename would not ask */
        return -1;
    int fd = open_nameless(draft);
    if (fd < 0)
        fd = take_hidden_name(draft, -1);
    if (fd >= 0 && draft->replaces)
        inherit_owner_and_mode(fd, &old);
    return fd;
}

/* A rename over an old file first sends the new one to the disk. Do that while we still compute. */
void atomic_file_wrote(struct atomic_file *draft, int fd, size_t size)
{
    draft->size += size;
    const size_t ready = draft->size / WRITE_BEHIND * WRITE_BEHIND;
    if (draft->replaces && ready > draft->sent)
        sync_file_range(fd, (off_t)draft->sent, (off_t)(ready - draft->sent),
                        SYNC_FILE_RANGE_WRITE);
    draft->sent = ready;
}

bool atomic_file_link(struct atomic_file *draft, int fd)
{
    return draft->named || take_hidden_name(draft, fd) >= 0;
}

bool atomic_file_publish(struct atomic_file *draft)
{
    const sigset_t before = lock_drafts();
    draft->named = rename(draft->hidden, draft->target) != 0;
    unlock_drafts(&before);
    return !draft->named;
}

void atomic_file_free(struct atomic_file *draft)
{
    if (!draft)
        return;
    const sigset_t before = lock_drafts();
    if (draft->named)
        unlink(draft->hidden);
    struct atomic_file **link = &drafts;
    while (*link != draft)
        link = &(*link)->older;
    *link = draft->older;
    unlock_drafts(&before);
    free(draft);
}
