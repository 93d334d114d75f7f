/*
 * A file written beside its target and then renamed over it. Where the file system allows, it
 * has no name until it is whole, so that even SIGKILL leaves nothing. Failures set errno.
 */
#ifndef FILE_ATOMIC_FILE_H
#define FILE_ATOMIC_FILE_H

#include <stdbool.h>
#include <stddef.h>

struct atomic_file;

/*
 * Whether a path can be written, without touching it. Returns NULL if so. Otherwise sets errno, and
 * returns the cause and the way out in words, or "" if errno says all.
 */
const char *atomic_file_obstacle(const char *path);

/*
 * For a path with no obstacle. Returns a descriptor, or -1. Either way, free *file afterwards.
 * Clears the flag if an access control list or attribute of the old file cannot be kept.
 */
int atomic_file_open(const char *path, struct atomic_file **file, bool *keeps_attributes);

/* Says that `size` more bytes have been written. */
void atomic_file_wrote(struct atomic_file *file, int fd, size_t size);

/* Says that no more will be. */
void atomic_file_ends(const struct atomic_file *file, int fd);

/* Gives the whole file a hidden name, so that it survives the closing of its descriptor. */
bool atomic_file_link(struct atomic_file *file, int fd);

bool atomic_file_publish(struct atomic_file *file);

/* Removes the file, unless it has been published. Call it before closing. Takes NULL. */
void atomic_file_free(struct atomic_file *file);

#endif
