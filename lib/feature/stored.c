/* A descriptor turns with its keypoint, so only a mirroring changes it. */
#include <math.h>

#include "feature/text.h"
#include "kernel/sift.h"
#include "ops/ops.h"

/* Entry 32 v + 8 u + k: a mirror keeps u, along the keypoint's direction, and reverses v and k. */
static void mirror_descriptor(unsigned char *out, const unsigned char *in)
{
    for (size_t v = 0; v < CELLS; v++)
        for (size_t u = 0; u < CELLS; u++)
            for (size_t k = 0; k < BINS; k++)
                out[(v * CELLS + u) * BINS + k] =
                    in[((CELLS - 1 - v) * CELLS + u) * BINS + (BINS - k) % BINS];
}

struct pyr_keypoint keypoint_as_stored(const pyr_keypoints *keypoints, size_t index)
{
    const struct pyr_keypoint *upright = &keypoints->list[index];
    const struct turn turn = orientation_turn(keypoints->stored_orientation);
    struct pyr_keypoint k = *upright;
    turn_back_point(turn, keypoints->width, keypoints->height, &k.x, &k.y);
    k.angle = turn.swap ? 90 - k.angle : k.angle;
    k.angle = turn.reverse_x ? 180 - k.angle : k.angle;
    k.angle = turn.reverse_y ? -k.angle : k.angle;
    if (k.angle != upright->angle)
        k.angle = fmod(k.angle + 720, 360);
    if (turn.swap ^ turn.reverse_x ^ turn.reverse_y)
        mirror_descriptor(k.descriptor, upright->descriptor);
    return k;
}
