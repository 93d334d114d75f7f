/* What a new file takes over from the one that it replaces. */
#ifndef FILE_PERMISSIONS_H
#define FILE_PERMISSIONS_H

#include <stdbool.h>
#include <sys/stat.h>

/*
 * Gives the file `fd` the owner, mode, access control list and extended attributes of the file at
 * `path`, as far as it can, and never more access. Returns false if a list or attribute is lost.
 */
bool inherit_permissions(int fd, const char *path, const struct stat *old);

#endif
