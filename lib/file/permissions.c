#include "file/descriptor.h"

#include <errno.h>
#include <linux/limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

static const char acl_name[] = "system.posix_acl_access";

static bool is_absent(int error)
{
    return error == ENODATA || error == ENOTSUP;
}

/* True also if there is no such attribute. */
static bool copy_attribute(int fd, const char *path, const char *name)
{
    const ssize_t room = getxattr(path, name, NULL, 0);
    if (room < 0)
        return is_absent(errno);
    char *value = malloc((size_t)room + 1);
    const ssize_t size = value ? getxattr(path, name, value, (size_t)room + 1) : -1;
    const bool copied = size >= 0 && !fsetxattr(fd, name, value, (size_t)size, 0);
    free(value);
    return copied;
}

/* These vouch for the old contents, and the kernel drops or renews them on any write. */
static bool belongs_to_contents(const char *name)
{
    return !strcmp(name, "security.capability") || !strcmp(name, "security.ima") ||
           !strcmp(name, "security.evm");
}

/* All but the access control list. A security label may be the system's to choose. */
static bool copy_attributes(int fd, const char *path)
{
    char *names = malloc(XATTR_LIST_MAX);
    const ssize_t size = names ? listxattr(path, names, XATTR_LIST_MAX) : -1;
    bool whole = size >= 0 || is_absent(errno);
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1) {
        const char *name = names + at;
        if (strcmp(name, acl_name) != 0 && !belongs_to_contents(name) &&
            !copy_attribute(fd, path, name) && strncmp(name, "security.", strlen("security.")) != 0)
            whole = false;
    }
    free(names);
    return whole;
}

/*
 * Only root can give a file away, and some file systems have no modes. With an access control
 * list, the group's bits of the mode are the most that the list grants anyone. So they are cleared
 * if the list is lost, as they are if the file must change its group.
 */
bool inherit_permissions(int fd, const char *path, const struct stat *old)
{
    const bool has_attributes = copy_attributes(fd, path);
    const bool same_group =
        !fchown(fd, old->st_uid, old->st_gid) || !fchown(fd, (uid_t)-1, old->st_gid);
    fremovexattr(fd, acl_name); /* the folder's default list may have given it one */
    const bool has_list = copy_attribute(fd, path, acl_name);
    const mode_t of_folder = S_ISDIR(old->st_mode) ? S_ISGID : 0; /* it gives new files its group */
    fchmod(fd, old->st_mode & (same_group && has_list ? 0777U | of_folder : 0707U));
    return has_attributes && has_list;
}
