/* Any bytes either are refused with a message, or give keypoints that the rest can work on. */
#include <stdint.h>
#include <stdlib.h>

#include "feature/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB});
    struct input *in = input_from_memory(job, "fuzz", data, size);
    if (in && looks_like_keypoints(in)) {
        const pyr_keypoints *keypoints = parse_keypoints(in, 0);
        if (!keypoints == !*pyr_message(job))
            abort();
        double matrix[9];
        pyr_write_keypoints(keypoints, "/dev/null", (enum pyr_keypoint_format)(size % 3));
        pyr_homography(pyr_match(keypoints, keypoints, 0), matrix);
    }
    pyr_end(job);
    return 0;
}
