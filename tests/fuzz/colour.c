/* Any bytes may be a profile, PNG's colour chunks or EXIF; and light that can be found is a number.
 */
#include <math.h>
#include <stdlib.h>

#include "pyramid/image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void try_space(struct colour_space space, struct blob exif, size_t channels, bool by_tags)
{
    static const float pixels[] = {0, 0.001F, 0.5F, 1, -0.25F, 3};
    float result[3 * COUNT(pixels)] = {0};
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB});
    const pyr_image *plain = pyr_from_floats(job, pixels, COUNT(pixels) / channels, 1, channels);
    pyr_image *picture = image_copy(plain, PYR_PICTURE);
    if (!picture)
        abort();
    colour_space_from_exif(&space, exif);
    if (by_tags)
        colour_space_light_from_tags(job, &space);
    picture->metadata.colour = space;
    picture->metadata.exif = exif;
    if (pyr_to_floats(pyr_linear(picture), 0, result) && isnan(result[2]))
        abort();
    pyr_write(image_as_scene(picture), "/dev/null", &(struct pyr_output){.format = PYR_TIFF});
    pyr_write(picture, "/dev/null", &(struct pyr_output){.format = PYR_JPEG, .strip = true});
    pyr_write(picture, "/dev/null", &(struct pyr_output){.srgb = true});
    pyr_to_floats(image_in_space(plain, &space), 0, result);
    pyr_end(job);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct blob bytes = {data, size}, none = {0};
    const bool by_tags = size % 2;
    try_space((struct colour_space){.icc = bytes}, none, profile_describes(bytes, "GRAY") ? 1 : 3,
              by_tags);
    try_space((struct colour_space){.png_chunks = bytes}, none, 3, by_tags);
    try_space((struct colour_space){0}, bytes, 3, by_tags);
    return 0;
}
