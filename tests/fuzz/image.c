/* Any bytes either are refused with a message, or give a picture that every writer can be given. */
#include <stdlib.h>

#include "formats.h"
#include "io/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pyr_job *job =
        pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB, .max_pixels = 4096});
    struct source *source = source_open(input_from_memory(job, "fuzz", data, size));
    if (source && size % 7 == 0) /* which skips the first frame */
        source = source_reach_next(source) ? source_next_frame(source) : NULL;
    if (source) {
        source->partial = size % 2;
        source->sequel = source_is_frame(source) ? SEQUEL_AWAITED : SEQUEL_IGNORED;
    }
    const pyr_image *image = read_source(source);
    if (size % 5 == 0) /* which may decode a JPEG at reduced size */
        image =
            pyr_resize(image, &(struct pyr_resize){.factor = 0.2, .filter = PYR_FILTER_LANCZOS});
    else if (size % 4 == 0) /* which may read a part of a stored level */
        image =
            pyr_region(image, size / 4 % 3, &(struct pyr_region){size % 3, 0, 1 + size % 20, 1});
    const struct pyr_output options = {.format = some_format(size / 2)};
    const bool written =
        pyr_write(size % 3 ? pyr_collapse(image, 0) : image, "/dev/null", &options);
    if (source && written == (*pyr_message(job) != '\0'))
        abort();
    while (written && source && source_reach_next(source))
        source = source_next_frame(source);
    pyr_end(job);
    return 0;
}
