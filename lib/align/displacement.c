/* Aligns small copies of the pictures, and sees how far that moves their detail. */
#include "align/displacement.h"

#include <math.h>

#include "align/pair.h"

enum { TESTED_AREA = 40000 };

#define LEAST_PIXELS 2.0

/* The alignment itself may err by this many samples, and by more if the pictures differ. */
#define LEAST_ERROR 0.15
#define ERROR_OF_UNLIKE 1.5

bool plainly_displaced(struct rows *a, struct rows *b, double scale)
{
    struct luma first = luma_of_rows(a, scale, TESTED_AREA);
    struct luma second = luma_of_rows(b, scale, TESTED_AREA);
    double pixels = 0, score = 0;
    if (luma_compute((struct luma *[]){&first, &second}, 2))
        pixels = pair_displacement(&first, &second, &score);
    const double error = (LEAST_ERROR + ERROR_OF_UNLIKE * (1 - score)) * first.level[0].step;
    luma_discard(&first);
    luma_discard(&second);
    return pixels > fmax(LEAST_PIXELS, error);
}
