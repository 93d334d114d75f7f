/* What metadata may give away when a picture is passed on: other pictures, people and places. */
#ifndef META_HIDDEN_H
#define META_HIDDEN_H

#include "meta/metadata.h"
#include "meta/xmp.h"

/* private.c: removes places, serial numbers, the camera's owner and makers' own data. */
void metadata_drop_private(pyr_job *job, struct metadata *metadata);

/* ---- previews.c ---- */

/* Removes every embedded picture, and with a warning what is too damaged to search. */
void metadata_drop_previews(pyr_job *job, struct metadata *metadata);

/* Zeroes what looks like a picture's file in some EXIF. */
void erase_picture_files(uint8_t *data, size_t size);

/* Looks for the start of a JPEG, PNG, GIF, TIFF, WebP or HEIF in base64, or of a JPEG in hex. */
bool has_picture_file(struct blob text);

/* Zeroes what looks like bare pixels in a maker note. Returns whether there was any. */
bool erase_pixels(uint8_t *data, size_t size);

/* ---- lists.c: each keeps the items for which `goes` is false ---- */

/* IPTC's datasets are numbered as record << 8 | number. Damage ends the list, and returns false. */
bool iptc_drop_if(pyr_job *job, struct blob *iptc, bool (*goes)(unsigned dataset));
void texts_drop_if(pyr_job *job, struct blob *texts,
                   bool (*goes)(struct blob keyword, struct blob text));

#define IPTC_DATASET(record, number) ((record) << 8 | (number))

#endif
