/* The text of a list of names, as editors and shells save it. */
#ifndef CMD_OPTIONS_LIST_TEXT_H
#define CMD_OPTIONS_LIST_TEXT_H

#include <stddef.h>

/*
 * Reads a whole file, or standard input for "-", into a new string of *size bytes. A byte order
 * mark is dropped, and UTF-16 that has one becomes UTF-8. Returns NULL with errno set on failure.
 */
char *read_list_text(const char *path, size_t *size);

#endif
