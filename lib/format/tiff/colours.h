/* What a TIFF page's samples mean: their colour model, their alpha and their kind of number. */
#ifndef FORMAT_TIFF_COLOURS_H
#define FORMAT_TIFF_COLOURS_H

#include "format/tiff/rows.h"

/* Fills in the pixels and `as_rgba` of some rows, and the layout and colour space of their page. */
bool tiff_describe_pixels(const struct tiff_file *directory, struct tiff_rows *rows,
                          struct page *page);

#endif
