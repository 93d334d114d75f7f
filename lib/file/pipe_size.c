/*
 * Linux gives each user a quota for all pipes, 64 MiB as a rule. Once that is spent, every new pipe
 * of that user's gets 8 KiB, in whichever program. The kernel does not tell how much is left, so
 * our processes count their large pipes themselves, and keep them to a quarter of the quota.
 *
 * Each large pipe holds a ticket: a lock on one byte of the file that states the quota. That needs
 * no file of our own, and the kernel takes the ticket back however the process ends.
 */
#include "file/descriptor.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/util.h"

enum { LARGE_PIPE = 1 << 20 }; /* the most that Linux gives without privilege */
enum { MOST_TICKETS = 256, SHARE_OF_QUOTA = 4 };

static size_t ticket_count(int quota_file)
{
    char text[32] = "";
    const size_t pages = read(quota_file, text, sizeof text - 1) > 0 ? strtoull(text, NULL, 10) : 0;
    const size_t pages_in_pipe = LARGE_PIPE / (size_t)sysconf(_SC_PAGESIZE);
    return pages ? min_size(pages / pages_in_pipe / SHARE_OF_QUOTA, MOST_TICKETS) : MOST_TICKETS;
}

/* A file that is open for reading takes only shared locks: so lock first, then look for a rival. */
static bool take_ticket(int quota_file, size_t ticket)
{
    struct flock lock = {.l_type = F_RDLCK,
                         .l_whence = SEEK_SET,
                         .l_start = (off_t)getuid() * MOST_TICKETS + (off_t)ticket,
                         .l_len = 1};
    struct flock rival = lock;
    rival.l_type = F_WRLCK;
    if (fcntl(quota_file, F_OFD_SETLK, &lock) || fcntl(quota_file, F_OFD_GETLK, &rival))
        return false;
    if (rival.l_type == F_UNLCK)
        return true;
    lock.l_type = F_UNLCK;
    fcntl(quota_file, F_OFD_SETLK, &lock);
    return false;
}

int enlarge_pipe(int fd)
{
    const int size = fcntl(fd, F_GETPIPE_SZ);
    if (size < 0 || size >= LARGE_PIPE)
        return -1;
    const int quota_file = open("/proc/sys/fs/pipe-user-pages-soft", O_RDONLY | O_CLOEXEC);
    if (quota_file < 0)
        return -1;
    const size_t count = ticket_count(quota_file);
    size_t ticket = 0;
    while (ticket < count && !take_ticket(quota_file, ticket))
        ticket++;
    if (ticket < count && fcntl(fd, F_SETPIPE_SZ, LARGE_PIPE) >= 0)
        return quota_file;
    close(quota_file);
    return -1;
}
