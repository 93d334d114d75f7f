/* A tool's option tables, as a parser and as help. */
#ifndef CMD_OPTIONS_OPTIONS_H
#define CMD_OPTIONS_OPTIONS_H

#include <stddef.h>
#include <stdio.h>

#include "common/files.h"
#include "common/tool.h"

/* Sets the options' targets and returns the index of the first operand. Exits on a bad option. */
int parse_options(const struct tool *tool, int argc, char **argv);

/* Sets one target, or exits with a message that names `source` and what it takes. */
void parse_value(const char *prefix, const char *source, const struct value_type *type,
                 const char *text, void *target);

bool takes_options(const struct tool *tool, const struct option_spec *table);

void print_usage(FILE *stream, const struct tool *tool);
void print_help(const struct tool *tool);

/* name_list.c: files that list names, as UTF-8 text. */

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

/* The files that it has read, each once. They are inputs too. */
const struct files *lists_read(void);

/* For a name that leads to no file: the fault of its list if it is not UTF-8, or else NULL. */
const char *encoding_fault(const char *name);

/*
 * response_file.c: operands of the form @LIST: files of names, written as enblend's response files
 * are.
 */

/*
 * Appends an operand; or, for @LIST, the names in LIST. A file whose name starts with @ is no list.
 */
void add_operand(struct files *operands, const char *operand);

#endif
