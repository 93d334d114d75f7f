/*
 * OpenEXR's attributes travel as its header holds them: each is a name, a zero, a type, a zero, a
 * little-endian size of 32 bits and the value.
 */
#ifndef META_ATTRIBUTES_H
#define META_ATTRIBUTES_H

#include "meta/blob.h"

struct attribute {
    const char *name, *type;
    struct blob value, whole;
};

/* Takes the first attribute off a list. False at its end, or if the rest is damaged. */
bool attribute_next(struct blob *list, struct attribute *attribute);

void attribute_add(pyr_job *job, struct blob_builder *list, const char *name, const char *type,
                   struct blob value);

/* What can make an attribute untrue, as bits. */
enum attribute_change {
    CHANGE_FILE = 1 << 0, /* any copy: the attribute tells how its own file is stored */
    CHANGE_PIXELS = 1 << 1,
    CHANGE_SCALE = 1 << 2,
    CHANGE_VIEW = 1 << 3,
    CHANGE_COLOURS = 1 << 4
};

/* The attributes that still hold after a change. */
struct blob attributes_after(pyr_job *job, struct blob list, enum attribute_change change);

/* The owner, the comments and the date travel as EXIF, which other formats hold too. */
struct blob attributes_to_exif(pyr_job *job, struct blob *list);

/* The reverse. Returns whether that is all that the EXIF says. */
bool attributes_from_exif(pyr_job *job, struct blob *list, struct blob exif);

#endif
