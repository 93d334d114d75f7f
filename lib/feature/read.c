/* Keypoints from a file, which either lists them or is a picture to find them in. */
#include "feature/text.h"
#include "io/source.h"

const pyr_keypoints *pyr_read_keypoints(pyr_job *job, const char *path,
                                        const struct pyr_sift *options)
{
    struct input *in = input_open(job, path);
    if (!in)
        return NULL;
    if (!looks_like_keypoints(in))
        return pyr_sift(read_source(source_open(in)), options);
    const pyr_keypoints *keypoints = parse_keypoints(in, options ? options->max_features : 0);
    input_close(in);
    return keypoints;
}
