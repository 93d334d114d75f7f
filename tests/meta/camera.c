/* camera IN OUT: prints a picture's camera settings, and writes it as part of a 360x180 sphere. */
#include <stdio.h>

#include "meta/exif.h"
#include "pyramid/image.h"

int main(int argc, char **argv)
{
    pyr_job *job = pyr_begin(NULL);
    const pyr_image *read = argc == 3 ? pyr_read(job, argv[1]) : NULL;
    pyr_image *image = read ? image_copy(read, PYR_PICTURE) : NULL;
    if (image) {
        const struct camera_settings c = camera_settings(&image->metadata);
        printf("%.3f %g %g %g %g %g\n", c.time, c.exposure_time, c.f_number, c.iso, c.bias,
               camera_focal_pixels(&c, image->width, image->height));
        metadata_set_panorama(
            job, &image->metadata,
            &(struct panorama_area){360, 180, {10, 20, image->width, image->height}});
    }
    const bool written = image && pyr_write(image, argv[2], NULL);
    pyr_end(job);
    return !written;
}
