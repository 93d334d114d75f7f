/* A tool's option tables, as a parser and as help. */
#ifndef CMD_OPTIONS_OPTIONS_H
#define CMD_OPTIONS_OPTIONS_H

#include <stdio.h>

#include "common/tool.h"

/* Sets the options' targets and returns the index of the first operand. Exits on a bad option. */
int parse_options(const struct tool *tool, int argc, char **argv);

/* Sets one target, or exits with a message that names `source` and what it takes. */
void parse_value(const char *prefix, const char *source, const struct value_type *type,
                 const char *text, void *target);

bool takes_options(const struct tool *tool, const struct option_spec *table);

void print_usage(FILE *stream, const struct tool *tool);
void print_help(const struct tool *tool);

#endif
