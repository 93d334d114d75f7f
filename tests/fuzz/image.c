/* Netpbm, PFM and streams: any bytes either are refused with a message, or give a picture. */
#include <stdlib.h>

#include "io/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size || data[0] != 'P') /* the other formats have parsers that are not ours */
        return 0;
    pyr_job *job =
        pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB, .max_pixels = 4096});
    struct source *source = source_open(input_from_memory(job, "fuzz", data, size));
    if (source)
        source->partial = size % 2;
    const pyr_image *image = read_source(source);
    const struct pyr_output options = {.format = (enum pyr_format)(size / 2 % (PYR_TIFF + 1))};
    const bool written =
        pyr_write(size % 3 ? pyr_collapse(image, 0) : image, "/dev/null", &options);
    if (written == (*pyr_message(job) != '\0'))
        abort();
    pyr_end(job);
    return 0;
}
