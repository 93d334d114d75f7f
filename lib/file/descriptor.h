/* Descriptors and atomic files, below input and output. */
#ifndef FILE_DESCRIPTOR_H
#define FILE_DESCRIPTOR_H

#include <limits.h>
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

/* Removes a file, or a folder and all in it, following no link. Safe in a signal's handler. */
void remove_tree(int folder, const char *name);

/* staging.c: a hidden folder for finished files, which a later process clears if this one dies. */

#define HIDDEN_PREFIX ".pyr-" /* starts the name of every temporary file and folder */

struct staging {
    char path[PATH_MAX]; /* with a slash at its end; empty unless it is open */
    int lock;
};

/* Makes one in the folder that is named by `length` bytes, with their slash. It may well fail. */
bool staging_open(struct staging *staging, const char *folder, int length);

/* Removes it, once its files are gone. This is safe in a signal's handler. */
void staging_close(struct staging *staging);

/*
 * A file written beside its target and then renamed over it. Where the file system allows, it
 * has no name until it is whole, so that even SIGKILL leaves nothing. Failures set errno.
 */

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

/* The same for a folder, which is filled in a staging folder of its own. */
int atomic_folder_open(const char *path, struct atomic_file **file, bool *keeps_attributes);

/* Makes a file within such a folder, unless it has been abandoned. Returns a descriptor, or -1. */
int atomic_folder_create(int folder, const char *name);

/* Says that `size` more bytes have been written. */
void atomic_file_wrote(struct atomic_file *file, int fd, size_t size);

/* Says that no more will be. Returns whether it is nameless, and so best kept open. */
bool atomic_file_ends(const struct atomic_file *file, int fd);

/* Waits for the disk, if an old file is at stake. */
bool atomic_file_sync(struct atomic_file *file, int fd);

/*
 * Gives the whole file a hidden name, so that it survives the closing of its descriptor. If it
 * `waits` long under that name, it goes into the staging folder, as do all others from then on.
 */
bool atomic_file_link(struct atomic_file *file, int fd, bool waits);

/* Puts it in place. If `may_undo`, the old file takes the hidden name, where that can be done. */
bool atomic_file_publish(struct atomic_file *file, bool may_undo);

/* Takes a published file back, as far as it can. */
void atomic_file_undo(struct atomic_file *file);

/* Removes the file, unless it has been published. Call it before closing. Takes NULL. */
void atomic_file_free(struct atomic_file *file);

#endif
