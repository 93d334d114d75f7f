/* Paths as strings. */
#ifndef CMD_PATHS_H
#define CMD_PATHS_H

#include <stdbool.h>
#include <stddef.h>
#include <time.h>

/* These return a new string. They exit if there is no memory for it. */
__attribute__((format(printf, 1, 2))) char *new_string(const char *format, ...);
char *join_path(const char *folder, const char *name);
char *folder_of(const char *path); /* ends with "." */
char *numbered_name(const char *pattern, size_t number);

/* What follows the last slash. */
const char *base_name(const char *path);

/* The extension, from its dot; or the end of the string. */
const char *extension_of(const char *path);

/* How many bytes at the start of a name are UTF-8. */
size_t utf8_length(const char *name);

/* Whether two paths lead to one file that exists. */
bool is_same_file(const char *a, const char *b);

bool is_before(struct timespec a, struct timespec b);

/* Creates the folders that lead to a path, or reports why not. */
bool make_parents(const char *path);

#endif
