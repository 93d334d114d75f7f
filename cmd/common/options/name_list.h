/* Files that list names, as UTF-8 text. */
#ifndef CMD_OPTIONS_NAME_LIST_H
#define CMD_OPTIONS_NAME_LIST_H

#include <stddef.h>

/*
 * Takes an entry, whose `size` bytes include its delimiter if it has one, and are followed by a
 * NUL. Returns NULL, or what is wrong with the list.
 */
typedef const char *entry_reader(void *context, char *entry, size_t size);

/*
 * Passes on each entry of a file, or of standard input for "-", without a leading byte-order mark.
 * Returns NULL, or the fault that stopped it.
 */
const char *read_name_list(const char *path, int delimiter, entry_reader *take, void *context);

/* For a name that leads to no file: the fault of its list if it is not UTF-8, or else NULL. */
const char *encoding_fault(const char *name);

#endif
