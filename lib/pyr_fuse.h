#include "pyr.h"
/* What EXIF says of when and how a photograph was taken. What it does not say is 0. */
struct pyr_shot {
    double time;     /* seconds since 1970, on the camera's clock */
    double exposure; /* seconds */
    double bias;     /* stops */
};

bool pyr_shot(const pyr_image *image, struct pyr_shot *shot);
