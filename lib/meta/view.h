/* What follows a picture that is turned, scaled or cropped: regions in XMP, and a map's tags. */
#ifndef META_VIEW_H
#define META_VIEW_H

#include "core/plane.h"
#include "meta/exif.h"
#include "meta/xmp.h"

/*
 * Axis 0 runs across and axis 1 down, from 0 at one edge of a picture to 1 at the other. A point's
 * new coordinate is scale * old + shift, where the old one is on the other axis if `transposes`.
 */
struct view_change {
    struct size from, to;
    bool transposes;
    double scale[2], shift[2];
};

static inline double size_along(struct size size, size_t axis)
{
    return (double)(axis ? size.height : size.width);
}

/* regions.c: moves faces and the like, and drops those that are now outside the picture. */
void regions_follow(const struct xmp_tree *tree, const struct view_change *change);
bool is_list_of_regions(const struct xmp_node *node);

/*
 * map.c: GeoTIFF's and GDAL's tags travel as a small TIFF structure. It also has the size of the
 * picture that they fit, so that a change which no rule has followed cannot leave them wrong.
 */

bool is_map_tag(unsigned tag);

/* Takes them from a TIFF's directory into the record. */
void map_read(pyr_job *job, const struct ifd_source *source, size_t ifd, struct size size,
              struct metadata *metadata);

/* Adds them to the directory of a picture of this size. False if they do not fit it. */
bool map_describe(pyr_job *job, struct blob map, struct size size, struct ifd *ifd);

/* The tags after a change that neither turns nor mirrors. */
struct blob map_follow(pyr_job *job, struct blob map, const struct view_change *change);

#endif
