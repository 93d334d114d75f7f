/* File descriptors, below input and output. */
#ifndef FILE_DESCRIPTOR_H
#define FILE_DESCRIPTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* Writes all the bytes, or sets errno. */
bool write_all(int fd, const void *data, size_t size);

/*
 * Gives the file `fd` the owner, mode, access control list and extended attributes of the file at
 * `path`, as far as it can, and never more access. Returns false if a list or attribute is lost.
 */
bool inherit_permissions(int fd, const char *path, const struct stat *old);

/*
 * Makes a pipe large if it can, as small pipes spend their time waking the other end. If it did,
 * returns a descriptor to close when the pipe is done with; else -1.
 */
int enlarge_pipe(int fd);

/*
 * Asks a thread to send what has been written so far to the disk, and does not wait. Returns that
 * thread, which it tries to start if given NULL. `fd` must stay open until write_behind_stop.
 */
struct write_behind *write_behind_send(struct write_behind *behind, int fd);

/* Ends the thread. Returns false, with errno set, if the disk reported an error. Takes NULL. */
bool write_behind_stop(struct write_behind *behind);

/* Waits until a file's data is on the disk, if its file system can tell. Failure sets errno. */
bool sync_data(int fd);

#endif
