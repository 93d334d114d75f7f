/* The one EXIF tag that pyr acts on. */
#ifndef FORMAT_EXIF_H
#define FORMAT_EXIF_H

#include "format/format.h"

/* Returns the orientation, 1 to 8 (1 if absent or damaged), and makes *exif a copy that says 1. */
unsigned exif_take_orientation(pyr_job *job, struct blob *exif);

#endif
