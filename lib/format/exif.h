/* The one EXIF tag that pyr acts on. */
#ifndef FORMAT_EXIF_H
#define FORMAT_EXIF_H

#include "format/format.h"

/* What precedes EXIF in a JPEG, and by mistake in some PNGs. Its final zero is part of it. */
#define EXIF_PREFIX "Exif\0"

/* The size of that prefix if the data starts with it, else 0. */
size_t exif_prefix_size(const uint8_t *data, size_t size);

/* Returns the orientation, 1 to 8 (1 if absent or damaged), and makes *exif a copy that says 1. */
unsigned exif_take_orientation(pyr_job *job, struct blob *exif);

#endif
