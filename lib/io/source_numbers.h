/* Writing a picture in the signed or wide numbers that it came in: see colour/number_format.h. */
#ifndef IO_SOURCE_NUMBERS_H
#define IO_SOURCE_NUMBERS_H

#include "format/format.h"

/* Turns rows that were packed in the layout's type into its numbers, which are little-endian. */
struct rows *rows_as_source_numbers(struct rows *bytes, const struct layout *layout,
                                    const char *name);

#endif
