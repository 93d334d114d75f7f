/* Removing items from IPTC and from PNG's texts. */
#include "meta/hidden.h"

enum { IPTC_MARK = 0x1c, IPTC_HEAD = 5, LONG_SIZE = 0x8000 };

/*
 * A dataset is a mark, a record, a number, a size of 16 bits and the data. A size with its top bit
 * set counts the bytes of the true size. Returns 0 if there is no dataset.
 * TIFF counts IPTC in words of 4 bytes, and some programs round down, which cuts the last one.
 */
static size_t dataset_size(struct blob iptc)
{
    if (iptc.size < IPTC_HEAD || iptc.data[0] != IPTC_MARK)
        return 0;
    size_t head = IPTC_HEAD, size = load_number(iptc.data + 3, 2, true);
    if (size & LONG_SIZE) {
        head += size - LONG_SIZE;
        if (head > min_size(iptc.size, IPTC_HEAD + 4))
            return 0;
        size = load_number(iptc.data + IPTC_HEAD, head - IPTC_HEAD, true);
    }
    return head + size < iptc.size + 4 ? min_size(head + size, iptc.size) : 0;
}

bool iptc_drop_if(pyr_job *job, struct blob *iptc, bool (*goes)(unsigned dataset))
{
    struct blob_builder kept = {0};
    struct blob rest = *iptc;
    for (size_t size = 0; (size = dataset_size(rest)); rest = blob_from(rest, size))
        if (!goes((unsigned)load_number(rest.data + 1, 2, true)))
            builder_add(job, &kept, blob_slice(rest, 0, size));
    *iptc = builder_blob(&kept);
    return rest.size < IPTC_HEAD || blob_is_zeros(rest);
}

void texts_drop_if(pyr_job *job, struct blob *texts,
                   bool (*goes)(struct blob keyword, struct blob text))
{
    struct blob_builder kept = {0};
    for (struct blob rest = *texts; rest.size;) {
        const struct blob keyword = blob_before_zero(rest);
        const struct blob text = blob_before_zero(blob_from(rest, keyword.size + 1));
        const size_t size = keyword.size + text.size + 2;
        if (!goes(keyword, text))
            builder_add(job, &kept, blob_slice(rest, 0, size));
        rest = blob_from(rest, size);
    }
    *texts = builder_blob(&kept);
}
