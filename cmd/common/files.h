/* Finding the images that names and folders stand for. */
#ifndef CMD_FILES_H
#define CMD_FILES_H

#include "common/paths.h"
#include "pyr.h"

struct file {
    char *path;
    const char *name; /* the end of the path: from the folder that was given, or the last part */
    size_t folder;    /* counts the folders that were listed, from 1; 0 if the file was named */
};

struct files {
    struct file *file;
    size_t count, capacity;
    bool once;       /* a file that comes up again is left out */
    bool incomplete; /* something could not be listed, and has been reported */
    struct files
        *others; /* the raw files, or the pictures beside them, that were skipped; or NULL */

    /* Private to files.c. */
    const char **paths;
    void *taken, *skipped; /* search trees of directory entries */
    size_t folders;
};

/* Adds a path as it is. */
void files_append(struct files *files, const char *path);

/*
 * Adds the files among some operands, and each folder's images in natural order, without hidden
 * ones. -r, -O and --raw apply. Then does the same for the NUL-separated names in `list`, if not
 * NULL.
 */
void files_find(struct files *files, const char *const *operands, size_t count, const char *list);

/* The paths as an array, which lasts until the files change. */
const char *const *files_paths(struct files *files);

void files_free(struct files *files);

#endif
