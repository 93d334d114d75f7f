/*
 * A resource is "8BIM", a 16-bit number, a counted name, a 32-bit size and the data. The name and
 * the data are each padded to an even size.
 */
#include "meta/metadata.h"

#include "meta/blob.h"

enum { RESOLUTION = 1005, IPTC = 1028, FIRST_PATH = 2000, LAST_PATH = 2997 };
enum { NAME_AT = 6, HEAD_SIZE = 12, RESOLUTION_SIZE = 16, FIXED_ONE = 1 << 16 };

static struct fraction fixed_point(const uint8_t *bytes)
{
    return fraction_of(load_number(bytes, 4, true), FIXED_ONE);
}

static void read_resource(size_t number, struct blob data, struct metadata *metadata)
{
    if (number == IPTC && data.size > metadata->iptc.size) /* ImageMagick cuts TIFF's own short */
        metadata->iptc = data;
    if (number == RESOLUTION && data.size == RESOLUTION_SIZE && !metadata->resolution.unit)
        metadata->resolution =
            resolution_of(fixed_point(data.data), fixed_point(data.data + 8), PER_INCH);
    if (number >= FIRST_PATH && number <= LAST_PATH)
        metadata->uncarried |= UNCARRIED_PATHS;
}

void photoshop_read(struct blob resources, struct metadata *metadata)
{
    while (resources.size >= HEAD_SIZE) {
        const size_t at = NAME_AT + round_up(1U + resources.data[NAME_AT], 2) + 4;
        const size_t size =
            at <= resources.size ? load_number(resources.data + at - 4, 4, true) : 0;
        if (at + size > resources.size) {
            metadata->uncarried |= UNCARRIED_DAMAGED;
            return;
        }
        if (blob_has_at(resources, 0, "8BIM"))
            read_resource(load_number(resources.data + 4, 2, true),
                          blob_slice(resources, at, at + size), metadata);
        resources = blob_from(resources, at + round_up(size, 2));
    }
}

struct blob photoshop_of_iptc(pyr_job *job, struct blob iptc)
{
    static const uint8_t zero;
    uint8_t head[HEAD_SIZE] = "8BIM";
    store_number(head + 4, 2, true, IPTC);
    store_number(head + HEAD_SIZE - 4, 4, true, iptc.size);
    const struct blob parts[] = {{head, sizeof head}, iptc, {&zero, iptc.size % 2}};
    return blob_join(job, parts, COUNT(parts));
}
