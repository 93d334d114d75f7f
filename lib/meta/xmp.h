/*
 * XMP travels as bytes, and is not parsed as XML. A few properties are found by their names and
 * patched in place, whether they are written as attributes or as elements. All else stays as it is.
 */
#ifndef META_XMP_H
#define META_XMP_H

#include "core/bytes.h"
#include "core/job.h"

/* What precedes XMP in a JPEG. Its final zero is part of it. */
#define XMP_PREFIX "http://ns.adobe.com/xap/1.0/"

#define XMP_BASIC XMP_PREFIX
#define XMP_NOTE "http://ns.adobe.com/xmp/note/"
#define XMP_TIFF "http://ns.adobe.com/tiff/1.0/"
#define XMP_EXIF "http://ns.adobe.com/exif/1.0/"
#define XMP_PANORAMA "http://ns.google.com/photos/1.0/panorama/"

/* The text of a simple property in the namespace `space`. Absent if there is none. */
struct blob xmp_get(struct blob xmp, const char *space, const char *name);

/* The value of a property that is an integer or a fraction such as "72/1". */
bool xmp_get_number(struct blob xmp, const char *space, const char *name, double *value);

/* Changes a property that is there, and adds none. */
void xmp_set(pyr_job *job, struct blob *xmp, const char *space, const char *name, struct blob text);

/* Removes the properties whose names begin with `start`. Returns whether there were any. */
bool xmp_remove(pyr_job *job, struct blob *xmp, const char *space, const char *start);

/* ---- Whole packets ---- */

/* Adds rdf:Description elements to a packet, or makes one. False if it has no place for them. */
bool xmp_append(pyr_job *job, struct blob *xmp, struct blob descriptions);

/* Joins the extension that a JPEG stores apart to the main packet. False if either is damaged. */
bool xmp_join(pyr_job *job, struct blob *xmp, struct blob extension);

enum { XMP_DIGEST_SIZE = 32 };

struct xmp_parts {
    struct blob main, extension;
    char digest[XMP_DIGEST_SIZE + 1]; /* of the extension; the main packet names it by this */
};

/* Divides a packet so that the main part has at most `limit` bytes. It is absent on failure. */
struct xmp_parts xmp_split(pyr_job *job, struct blob xmp, size_t limit);

/* RFC 1321's digest, as 32 capital digits and a zero. It names extended XMP; it is not secure. */
void md5_in_hex(struct blob bytes, char text[33]);

#endif
