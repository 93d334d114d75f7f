/*
 * Lowe's format with one line a keypoint looks just like COLMAP's, but it has y before x, and its
 * angles run the other way. The descriptors show which way that is. A position with two dominant
 * directions gives two keypoints, and each has much gradient in the direction of the other. Each
 * such pair votes for the sense of angle that puts that gradient in the right bin.
 */
#include <string.h>
#include <strings.h>

#include "feature/text.h"
#include "kernel/sift.h"

enum { SIGNIFICANT_DEVIATIONS = 3 };

/* The gradient, in the four middle cells, whose angle is 45 k degrees less than the keypoint's. */
static int gradient_in_bin(const struct pyr_keypoint *keypoint, long k)
{
    static const size_t middle_cells[] = {5, 6, 9, 10};
    int sum = 0;
    for (size_t i = 0; i < COUNT(middle_cells); i++)
        sum += keypoint->descriptor[middle_cells[i] * BINS + wrapped(k, BINS)];
    return sum;
}

/* 1 if the angles run as they were read, -1 if they run the other way, 0 if these cannot tell. */
static int vote(const struct pyr_keypoint *a, const struct pyr_keypoint *b)
{
    if (a->x != b->x || a->y != b->y || a->sigma != b->sigma)
        return 0;
    const long k = lround((a->angle - b->angle) / 45);
    return compare_numbers(gradient_in_bin(a, k) + gradient_in_bin(b, -k),
                           gradient_in_bin(a, -k) + gradient_in_bin(b, k));
}

static bool has_lowes_extension(const char *name)
{
    const char *dot = name ? strrchr(name, '.') : NULL;
    return dot &&
           (!strcasecmp(dot, ".key") || !strcasecmp(dot, ".keys") || !strcasecmp(dot, ".sift"));
}

bool keypoints_are_lowes(const pyr_keypoints *keypoints)
{
    double sum = 0, votes = 0;
    for (size_t i = 1; i < keypoints->count; i++) {
        const int v = vote(&keypoints->list[i - 1], &keypoints->list[i]);
        sum += v;
        votes += v != 0;
    }
    /* Votes at random would have a standard deviation of sqrt(votes). */
    const bool significant = fabs(sum) > SIGNIFICANT_DEVIATIONS * sqrt(votes);
    return significant ? sum < 0 : has_lowes_extension(keypoints->name);
}
