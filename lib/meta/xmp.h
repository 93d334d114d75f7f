/*
 * XMP travels as bytes. To change it, pyr parses it into a tree whose nodes point into those bytes,
 * marks some nodes as dropped or replaced, and copies all else as it is.
 */
#ifndef META_XMP_H
#define META_XMP_H

#include "meta/blob.h"

/* What precedes XMP in a JPEG. Its final zero is part of it. */
#define XMP_PREFIX "http://ns.adobe.com/xap/1.0/"

#define XMP_XML "http://www.w3.org/XML/1998/namespace"
#define XMP_RDF "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
#define XMP_BASIC XMP_PREFIX
#define XMP_RIGHTS XMP_PREFIX "rights/"
#define XMP_DUBLIN_CORE "http://purl.org/dc/elements/1.1/"
#define XMP_NOTE "http://ns.adobe.com/xmp/note/"
#define XMP_TIFF "http://ns.adobe.com/tiff/1.0/"
#define XMP_EXIF "http://ns.adobe.com/exif/1.0/"
#define XMP_GOOGLE "http://ns.google.com/photos/"
#define XMP_PANORAMA XMP_GOOGLE "1.0/panorama/"

/* ---- xmp_tree.c ---- */

enum xmp_kind {
    XMP_ELEMENT,
    XMP_ATTRIBUTE,
    XMP_DECLARATION, /* of the namespace `space` */
    XMP_REMARK       /* a comment, an instruction other than xpacket, or bytes after the root */
};

struct xmp_node {
    enum xmp_kind kind;
    bool has_elements;
    bool dropped;            /* set this to remove the node, with all that it holds */
    struct blob replacement; /* or this, to change its value */
    struct blob space, name; /* the name is without its prefix */
    struct blob whole, value;
    size_t parent, end; /* indices; its descendants follow it, up to `end` */
};

/* Node 0 is the packet itself. The tree of a packet that is absent or damaged has no nodes. */
struct xmp_tree {
    pyr_job *job;
    struct blob xmp;
    struct xmp_node *nodes;
    size_t count;
};

struct xmp_tree xmp_open(pyr_job *job, struct blob xmp);

/* The packet with its changes. The second also frees the tree. */
struct blob xmp_print(const struct xmp_tree *tree);
struct blob xmp_close(struct xmp_tree *tree);

/* ---- xmp.c ---- */

bool xmp_is(const struct xmp_node *node, const char *space, const char *name);

/* The first such property within a node; or, for NULL, anywhere. NULL if there is none. */
struct xmp_node *xmp_find(const struct xmp_tree *tree, const struct xmp_node *within,
                          const char *space, const char *name);

/* Reads up to `most` numbers, such as "0.5, 72/1", and returns how many. It takes NULL. */
size_t xmp_numbers(const struct xmp_node *node, double *numbers, size_t most);

/* These change a simple property that is there, and take NULL. Numbers get six decimals at most. */
void xmp_set_text(const struct xmp_tree *tree, struct xmp_node *node, struct blob text);
void xmp_set_numbers(const struct xmp_tree *tree, struct xmp_node *node, const double *numbers,
                     size_t count);

/* Drops the nodes for which `goes` is true. Returns whether any of them was still there. */
bool xmp_drop_if(const struct xmp_tree *tree, bool (*goes)(const struct xmp_node *node));

/* ---- xmp_packet.c ---- */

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
