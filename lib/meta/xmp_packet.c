/*
 * Joining and dividing XMP packets. A packet is an rdf:RDF element that holds rdf:Description
 * elements, which can move between packets whole. A JPEG segment holds 64 KB; what does not fit
 * goes in a second packet, the extension, which the main one names by its MD5 digest.
 */
#include <stdlib.h>

#include "core/order.h"
#include "meta/xmp.h"

#define PACKET_START "<?xpacket begin=\"\xef\xbb\xbf\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n"
#define PACKET_END "\n<?xpacket end=\"w\"?>"
#define ROOT_START                           \
    "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">" \
    "<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">"
#define ROOT_END "</rdf:RDF></x:xmpmeta>"
#define NOTE_START \
    "<rdf:Description rdf:about=\"\" xmlns:xmpNote=\"" XMP_NOTE "\" xmpNote:HasExtendedXMP=\""
#define NOTE_END "\"/>"

/* The root's opening tags, the descriptions and its closing tags, without wrapper or padding. */
struct sections {
    struct blob head, body, tail;
};

static bool find_sections(struct blob xmp, struct sections *sections)
{
    const size_t root = blob_find(xmp, 0, "<rdf:RDF"), body = blob_find(xmp, root, ">") + 1;
    const size_t tail = blob_find(xmp, body, "</rdf:RDF");
    const size_t wrapper = blob_find(xmp, 0, "<?xpacket");
    size_t end = blob_find(xmp, tail, "<?xpacket");
    while (end > tail && xmp.data[end - 1] <= ' ')
        end--;
    const size_t head = wrapper < root ? blob_find(xmp, wrapper + 1, "<") : 0;
    *sections = (struct sections){blob_slice(xmp, head, body), blob_slice(xmp, body, tail),
                                  blob_slice(xmp, tail, end)};
    return tail < xmp.size;
}

bool xmp_append(pyr_job *job, struct blob *xmp, struct blob descriptions)
{
    const struct blob old =
        xmp->size ? *xmp : blob_of_text(PACKET_START ROOT_START ROOT_END PACKET_END);
    const size_t at = blob_find(old, 0, "</rdf:RDF");
    if (at == old.size)
        return false;
    const struct blob parts[] = {blob_slice(old, 0, at), descriptions, blob_from(old, at)};
    *xmp = blob_join(job, parts, COUNT(parts));
    return true;
}

/* Whether the namespaces that an extension declares on its root are declared on the main one's. */
static bool shares_namespaces(struct blob head, struct blob main_head)
{
    enum { MOST_NAMESPACES = 256 };
    size_t at = blob_find(head, 0, "<rdf:RDF");
    for (size_t count = 0; (at = blob_find(head, at + 1, "xmlns:")) < head.size; count++) {
        const struct blob name = blob_slice(head, at, blob_find(head, at, "="));
        if (count == MOST_NAMESPACES || !name.size || !main_head.size ||
            !memmem(main_head.data, main_head.size, name.data, name.size))
            return false;
    }
    return true;
}

bool xmp_join(pyr_job *job, struct blob *xmp, struct blob extension)
{
    struct sections first, second;
    return find_sections(*xmp, &first) && find_sections(extension, &second) &&
           shares_namespaces(second.head, first.head) && xmp_append(job, xmp, second.body);
}

/* A top-level property. Those with the greatest weight are the first to move. */
struct movable {
    size_t node, weight;
};

static int heaviest_first(const void *first, const void *second)
{
    const struct movable *a = first, *b = second;
    const int orders[] = {compare_numbers((double)b->weight, (double)a->weight),
                          compare_numbers((double)a->node, (double)b->node)};
    return first_order(orders, COUNT(orders));
}

static bool is_description(const struct xmp_tree *tree, const struct xmp_node *node)
{
    return node->kind == XMP_ELEMENT && xmp_is(&tree->nodes[node->parent], XMP_RDF, "RDF");
}

/* Many programs never read the extension, so what they look for most is the last to go there. */
static size_t list_movables(const struct xmp_tree *tree, struct movable *list)
{
    enum { PREFERENCE = 64 };
    static const char *const wanted[] = {XMP_DUBLIN_CORE, XMP_RIGHTS, XMP_PANORAMA};
    size_t count = 0;
    for (size_t i = 1; i < tree->count; i++) {
        const struct xmp_node *node = &tree->nodes[i];
        if (node->kind > XMP_ATTRIBUTE || !is_description(tree, &tree->nodes[node->parent]) ||
            blob_is(node->space, XMP_RDF) || blob_is(node->space, XMP_XML))
            continue;
        const bool stays = blob_starts_with_any(node->space, wanted, COUNT(wanted)) ||
                           xmp_is(node, XMP_BASIC, "Rating");
        list[count++] = (struct movable){i, node->whole.size * (stays ? 1 : PREFERENCE)};
    }
    qsort(list, count, sizeof *list, heaviest_first);
    return count;
}

/* The packet with only the properties from `first` up to `end`, and without its wrapper and its
 * padding. */
static struct blob packet_with(const struct xmp_tree *tree, const struct movable *list,
                               size_t count, size_t first, size_t end)
{
    for (size_t i = 1; i < tree->count; i++)
        tree->nodes[i].dropped =
            tree->nodes[i].kind == XMP_REMARK || is_description(tree, &tree->nodes[i]);
    for (size_t i = 0; i < count; i++) {
        struct xmp_node *node = &tree->nodes[list[i].node];
        node->dropped = i < first || i >= end;
        tree->nodes[node->parent].dropped &= node->dropped;
    }
    struct sections s;
    return find_sections(xmp_print(tree), &s)
               ? blob_join(tree->job, (struct blob[]){s.head, s.body, s.tail}, 3)
               : (struct blob){0};
}

/* As part 3 of the XMP specification asks, the largest properties move until the rest fits. */
static struct xmp_parts split_tree(const struct xmp_tree *tree, size_t limit)
{
    pyr_job *job = tree->job;
    struct xmp_parts parts = {0};
    struct movable *list = job_alloc(job, tree->count, sizeof *list);
    if (!list)
        return parts;
    const size_t count = list_movables(tree, list);
    size_t moved = 0, size = packet_with(tree, list, count, 0, count).size +
                             sizeof PACKET_START NOTE_START NOTE_END PACKET_END + XMP_DIGEST_SIZE;
    while (size > limit && moved < count)
        size -= min_size(size, tree->nodes[list[moved++].node].whole.size);
    struct blob root = packet_with(tree, list, count, moved, count);
    if (!root.size)
        return parts;
    if (moved) {
        parts.extension = packet_with(tree, list, count, 0, moved);
        md5_in_hex(parts.extension, parts.digest);
        const struct blob note[] = {blob_of_text(NOTE_START), blob_of_text(parts.digest),
                                    blob_of_text(NOTE_END)};
        xmp_append(job, &root, blob_join(job, note, COUNT(note)));
    }
    const struct blob main[] = {blob_of_text(PACKET_START), root, blob_of_text(PACKET_END)};
    parts.main = blob_join(job, main, COUNT(main));
    return parts.main.size <= limit ? parts : (struct xmp_parts){0};
}

struct xmp_parts xmp_split(pyr_job *job, struct blob xmp, size_t limit)
{
    if (xmp.size <= limit)
        return (struct xmp_parts){.main = xmp};
    struct xmp_tree tree = xmp_open(job, xmp);
    const struct xmp_parts parts = tree.count ? split_tree(&tree, limit) : (struct xmp_parts){0};
    xmp_close(&tree);
    return parts;
}
