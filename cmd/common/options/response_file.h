/* Operands of the form @LIST: files of names, written as enblend's response files are. */
#ifndef CMD_OPTIONS_RESPONSE_FILE_H
#define CMD_OPTIONS_RESPONSE_FILE_H

#include "common/files.h"

/*
 * Appends an operand; or, for @LIST, the names in LIST. A file whose name starts with @ is no list.
 */
void add_operand(struct files *operands, const char *operand);

#endif
