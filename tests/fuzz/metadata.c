/*
 * Any bytes can be XMP, Photoshop's resources, a stream's field, or a PNG chunk after its type.
 * They are given directly, since a fuzzer seldom gets a chunk past its checksum.
 */
#include <stdlib.h>

#include "format/png/chunks.h"
#include "meta/metadata.h"
#include "meta/xmp.h"

enum { SPLIT_LIMIT = 600 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What was changed is still XML. */
static void check_parses(pyr_job *job, struct blob xmp)
{
    struct xmp_tree tree = xmp_open(job, xmp);
    if (xmp.size && !tree.count && job_ok(job))
        abort();
    xmp_close(&tree);
}

static void apply_rules(pyr_job *job, struct metadata *metadata, unsigned orientation)
{
    metadata_normalise(job, metadata);
    metadata_turn_upright(job, metadata, orientation, 6, 4);
    metadata_scale(job, metadata, 6, 4, 3, 2);
    metadata_crop(job, metadata, (struct size){3, 2}, (struct rectangle){1, 1, 2, 1});
    metadata_resize(job, metadata, 2, 1);
    struct metadata public = *metadata;
    metadata_strip_private(job, "fuzz", &public);
    check_parses(job, public.xmp);
    metadata_set_panorama(job, metadata, &(struct panorama_area){8, 4, {0, 0, 2, 1}});
    metadata_fit_format(job, "fuzz", metadata, "a format", METADATA_EXIF);
    metadata_fit_format(job, "fuzz", &public, "a format", METADATA_ATTRIBUTES);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB});
    const struct blob bytes = {data, size};
    struct xmp_parts parts = xmp_split(job, bytes, SPLIT_LIMIT);
    if (parts.main.size > SPLIT_LIMIT)
        abort();
    xmp_join(job, &parts.main, parts.extension);

    struct metadata metadata = {0};
    for (size_t field = 0; field < METADATA_FIELDS; field++)
        metadata_set_field(&metadata, field, bytes);
    photoshop_read(bytes, &metadata);
    apply_rules(job, &metadata, size % 9);

    struct page page = {0};
    struct chunk_reader reader = {.in = input_from_memory(job, "fuzz", data, size), .page = &page};
    if (reader.in && size > 4) {
        read_chunk(&reader, data, blob_from(bytes, 4));
        read_chunks_ahead(&reader, 0);
    }
    apply_rules(job, &page.metadata, 0);
    pyr_end(job);
    return 0;
}
