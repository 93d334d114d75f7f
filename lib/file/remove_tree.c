/* readdir allocates, which a signal's handler may not. So this asks the kernel for the names. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "file/descriptor.h"

/* Other threads may still add a file each, and a listing may miss names while they go. */
enum { MOST_PASSES = 8, MOST_DEPTH = 4 };

static void remove_at_depth(int folder, const char *name, int depth);

static void empty_folder(int folder, int depth)
{
    _Alignas(struct dirent64) char names[8192];
    for (ssize_t size; (size = getdents64(folder, names, sizeof names)) > 0;)
        for (ssize_t at = 0; at < size;) {
            const struct dirent64 *entry = (const void *)(names + at);
            if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
                remove_at_depth(folder, entry->d_name, depth + 1);
            at += entry->d_reclen;
        }
}

static void remove_at_depth(int folder, const char *name, int depth)
{
    if (!unlinkat(folder, name, 0) || errno == ENOENT || depth > MOST_DEPTH)
        return;
    for (int pass = 0; unlinkat(folder, name, AT_REMOVEDIR) && pass < MOST_PASSES; pass++) {
        const int inner = openat(folder, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
        if (inner < 0)
            return;
        empty_folder(inner, depth);
        close(inner);
    }
}

void remove_tree(int folder, const char *name)
{
    remove_at_depth(folder, name, 0);
}
