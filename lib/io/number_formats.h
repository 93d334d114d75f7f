/* Writing a picture in the signed or wide numbers that it came in: see colour/space.h. */
#ifndef IO_NUMBER_FORMATS_H
#define IO_NUMBER_FORMATS_H

#include "format/format.h"

/* Turns rows that were packed in the layout's type into its numbers, which are little-endian. */
struct rows *rows_in_number_format(struct rows *bytes, const struct layout *layout,
                                   const char *name);

#endif
