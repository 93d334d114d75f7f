/* Photoshop's image resources, in which JPEG, PNG and some TIFF files keep IPTC. */
#ifndef META_PHOTOSHOP_H
#define META_PHOTOSHOP_H

#include "meta/metadata.h"

/* Gives a record the IPTC and resolution that it lacks. It points into `resources`. */
void photoshop_read(struct blob resources, struct metadata *metadata);

/* The resources that hold some IPTC and nothing else. */
struct blob photoshop_of_iptc(pyr_job *job, struct blob iptc);

#endif
