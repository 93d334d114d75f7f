/*
 * A file written beside its target and then renamed over it. Where the file system allows, it
 * has no name until it is whole, so that even SIGKILL leaves nothing. Failures set errno.
 */
#ifndef FILE_ATOMIC_FILE_H
#define FILE_ATOMIC_FILE_H

#include <stdbool.h>
#include <stddef.h>

struct atomic_file;

/* Returns a descriptor to write to, or -1. Either way, free *file afterwards. */
int atomic_file_open(const char *path, struct atomic_file **file);

/* Says that `size` more bytes have been written. */
void atomic_file_wrote(struct atomic_file *file, int fd, size_t size);

/* Gives the file a hidden name, so that it survives the closing of its descriptor. */
bool atomic_file_link(struct atomic_file *file, int fd);

bool atomic_file_publish(struct atomic_file *file);

/* Removes the file, unless it has been published. Takes NULL. */
void atomic_file_free(struct atomic_file *file);

#endif
