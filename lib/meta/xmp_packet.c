/*
 * Joining and dividing XMP packets. A packet is an rdf:RDF element that holds rdf:Description
 * elements, which can move between packets whole. A JPEG segment holds 64 KB; what does not fit
 * goes in a second packet, the extension, which the main one names by its MD5 digest.
 */
#include "meta/blob.h"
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

/* The end of the description that starts at `at`. Those of structured values nest inside it. */
static size_t description_end(struct blob body, size_t at)
{
    for (size_t depth = 0; (at = blob_find(body, at, "rdf:Description")) < body.size;) {
        const bool opens = at && body.data[at - 1] == '<', closes = at && body.data[at - 1] == '/';
        uint8_t quote = 0;
        for (; (opens || closes) && at < body.size && (quote || body.data[at] != '>'); at++)
            if (quote ? body.data[at] == quote : body.data[at] == '"' || body.data[at] == '\'')
                quote ^= body.data[at];
        depth += opens && body.data[at - 1] != '/';
        depth -= closes && depth;
        at++;
        if ((opens || closes) && !depth)
            break;
    }
    return min_size(at, body.size);
}

struct xmp_parts xmp_split(pyr_job *job, struct blob xmp, size_t limit)
{
    struct xmp_parts parts = {0};
    struct sections s;
    if (xmp.size <= limit)
        return (struct xmp_parts){.main = xmp};
    if (!find_sections(xmp, &s))
        return parts;
    const size_t overhead = sizeof PACKET_START NOTE_START NOTE_END PACKET_END + XMP_DIGEST_SIZE +
                            s.head.size + s.tail.size;
    if (overhead > limit)
        return parts;
    struct blob_builder kept = {0}, moved = {0};
    for (size_t at = 0, end = 0; at < s.body.size; at = end) {
        end = description_end(s.body, at);
        builder_add(job, overhead + kept.size + end - at <= limit ? &kept : &moved,
                    blob_slice(s.body, at, end));
    }
    if (moved.size) {
        parts.extension = blob_join(job, (struct blob[]){s.head, builder_blob(&moved), s.tail}, 3);
        md5_in_hex(parts.extension, parts.digest);
        builder_add(job, &kept, blob_of_text(NOTE_START));
        builder_add(job, &kept, blob_of_text(parts.digest));
        builder_add(job, &kept, blob_of_text(NOTE_END));
    }
    const struct blob main[] = {blob_of_text(PACKET_START), s.head, builder_blob(&kept), s.tail,
                                blob_of_text(PACKET_END)};
    parts.main = blob_join(job, main, COUNT(main));
    return parts;
}
