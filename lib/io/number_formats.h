/*
 * The signed or wide numbers that a picture came in (colour/space.h), and the one among them that
 * means "no data". Rows of such numbers are little-endian.
 */
#ifndef IO_NUMBER_FORMATS_H
#define IO_NUMBER_FORMATS_H

#include "ops/missing.h"
#include "pyramid/image.h"

/* Turns a decoder's 32-bit integers or doubles into packed floats. Warns if it rounds any. */
struct rows *rows_from_number_format(struct rows *bytes, const struct layout *layout,
                                     const pyr_image *image);

/* Turns rows that were packed in a page's type into its numbers. A copy gets its own back. */
struct rows *rows_in_number_format(struct rows *bytes, const struct page *page);

/*
 * Whether an image names a value for no data that its numbers can hold, and which sample that is.
 */
bool find_no_data(const pyr_image *image, struct no_data *no_data);

#endif
