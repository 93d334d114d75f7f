#include "meta/camera.h"

#include "pyramid/image.h"

bool pyr_shot(const pyr_image *image, struct pyr_shot *shot)
{
    if (!image_ok(image))
        return false;
    if (!shot)
        return job_misuse(image->job, NULL, "the shot to fill in is NULL");
    const struct camera_settings camera = camera_settings(&image->metadata);
    *shot = (struct pyr_shot){camera.time, camera.exposure_time, camera.bias};
    return true;
}
