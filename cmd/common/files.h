/* Finding the images that names and folders stand for. */
#ifndef CMD_FILES_H
#define CMD_FILES_H

#include <stdbool.h>
#include <stddef.h>

struct file {
    char *path;
    const char *name; /* the end of the path: from the folder that was given, or the last part */
};

struct files {
    struct file *file;
    size_t count, capacity;
    bool incomplete; /* something could not be listed, and has been reported */
};

/* Adds a file; or a folder's images by name, without hidden ones. -r and -O apply. */
void files_add(struct files *files, const char *path);

/* The same for each NUL-terminated name in a file, or in standard input for "-". */
void files_add_listed(struct files *files, const char *list);

void files_free(struct files *files);

/* A new string: folder, a slash unless it ends with one, `length` bytes of name, and suffix. */
char *join_path(const char *folder, const char *name, size_t length, const char *suffix);

#endif
