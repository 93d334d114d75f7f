/* Any bytes, as a raw file's container, are walked without LibRaw, and give valid metadata. */
#include <stdlib.h>

#include "format/raw/codec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct raw_settings settings = {"Maker", "Model", "", "", 0.01, 4, 100, 50, 50, 1};
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB});
    struct input *in = input_from_memory(job, "fuzz", data, size);
    struct metadata metadata = {0};
    (void)raw_is_cut((struct blob){data, size}, size);
    if (in && size) {
        (void)raw_has_plain_tiles((struct blob){data, size});
        raw_read_metadata(in, (struct blob){data, size}, &settings, &metadata);
        if (job_ok(job) && !metadata.exif.size)
            abort();
        (void)raw_variant_of_tiff(in);
    }
    pyr_end(job);
    return 0;
}
