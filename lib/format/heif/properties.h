/* What a HEIF file says about showing its primary image, beyond what libheif 1.15 gets right. */
#ifndef FORMAT_HEIF_PROPERTIES_H
#define FORMAT_HEIF_PROPERTIES_H

#include "core/bytes.h"
#include "core/plane.h"

struct heif_view {
    struct rectangle crop; /* the part of the stored image to show */
    unsigned orientation;  /* as in EXIF */
    bool grey;
    bool has_maps; /* the file has auxiliary images other than alpha: of gain or depth, say */
};

/* Reads it for an image of this stored size. False if the crop does not lie in the image. */
bool read_heif_view(struct blob file, size_t width, size_t height, struct heif_view *view);

/* Takes the crops, turns and mirrors off every item. */
void unlink_heif_transforms(uint8_t *file, size_t size);

/* Whether the file ends inside a box that the image needs. */
bool is_heif_cut_short(struct blob file);

#endif
