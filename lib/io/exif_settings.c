#include "meta/camera.h"

#include "pyramid/image.h"

bool pyr_exif(const pyr_image *image, struct pyr_exif *exif)
{
    if (!image_ok(image))
        return false;
    if (!exif)
        return job_misuse(image->job, NULL, "the structure to fill in is NULL");
    const struct camera_settings camera = camera_settings(&image->metadata);
    *exif = (struct pyr_exif){camera.time, camera.exposure_time, camera.bias};
    return true;
}
