/* Any bytes have an orientation, which resetting makes 1; and they survive a TIFF directory. */
#include <stdlib.h>

#include "meta/exif.h"
#include "pyramid/image.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const float pixel = 0;
    pyr_job *job = pyr_begin(&(struct pyr_settings){.threads = 1, .memory = 256 * MIB});
    struct blob exif = {data, size};
    const unsigned orientation = exif_take_orientation(job, &exif);
    if (orientation < 1 || orientation > 8 || exif_take_orientation(job, &exif) != 1)
        abort();
    struct blob small = exif;
    exif_shrink(job, &small, size / 2);
    if (small.size > size / 2 ||
        exif_without_previews(job, exif_resize(job, exif, 3, 2)).size > size)
        abort();
    const struct resolution wanted = {PER_INCH, {600, 1}, {300, 1}};
    exif = exif_scale(job, exif_transpose(job, exif), 6, 4, 3, 2);
    if (exif_set_resolution(job, &exif, wanted) &&
        !resolutions_within(exif_resolution(exif), wanted, SAME_RESOLUTION))
        abort();
    const struct camera_settings camera = camera_settings(&(struct metadata){.exif = exif});
    if (!(camera_focal_pixels(&camera, 3, 2) >= 0))
        abort();
    pyr_image *picture = image_copy(pyr_from_floats(job, &pixel, 1, 1, 1), PYR_PICTURE);
    if (!picture)
        abort();
    picture->metadata.exif = (struct blob){data, size};
    pyr_write(picture, "/dev/null", &(struct pyr_output){.format = PYR_TIFF});
    pyr_end(job);
    return 0;
}
