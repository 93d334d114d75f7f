/*
 * EXIF travels as bytes. pyr patches a few tags in place, and takes it apart only to move it
 * through TIFF.
 */
#ifndef META_EXIF_H
#define META_EXIF_H

#include "meta/ifd.h"

/* What precedes EXIF in a JPEG, and by mistake in some PNGs. Its final zero is part of it. */
#define EXIF_PREFIX "Exif\0"

/* The size of that prefix if the data starts with it, else 0. */
size_t exif_prefix_size(const uint8_t *data, size_t size);

/* Returns the orientation, 1 to 8 (1 if absent or damaged), and makes *exif a copy that says 1. */
unsigned exif_take_orientation(pyr_job *job, struct blob *exif);

/* A copy for a changed picture: with its size, and without the thumbnail that shows the old one. */
struct blob exif_resize(pyr_job *job, struct blob exif, size_t width, size_t height);

/* An image's directory, and its EXIF and GPS subdirectories. */
struct tags {
    struct ifd image, camera, gps;
};

/* Gathers the tags that describe the photograph, and not its storage. Damaged ones are skipped. */
void tags_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct tags *tags);

/* As ifd_size and ifd_store, for all three. The first adds their links, and must come first. */
size_t tags_size(struct tags *tags, bool bigtiff);
void tags_store(struct tags *tags, bool bigtiff, size_t at, size_t next, uint8_t *out);

/* Those tags of a TIFF directory as EXIF. Absent if it has none. */
struct blob exif_of_tiff(pyr_job *job, const struct ifd_source *source, size_t ifd);

#endif
