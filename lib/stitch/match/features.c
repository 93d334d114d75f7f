/*
 * SIFT on a reduced picture, with a low threshold so that plain walls and haze still give
 * keypoints. The strongest alone would cluster in one textured area, so a grid spreads them: first
 * the strongest of each cell, then the second strongest, and so on. Stars come before them all.
 */
#include "core/buffer.h"
#include "feature/sift.h"
#include "ops/quantiles.h"
#include "stitch/match/match.h"

#define CONTRAST 0.004
#define FAINT_CONTRAST 0.0015

enum { GRID = 8, MOST_KEYPOINTS = 2000 };
enum { FEW_KEYPOINTS = 500 };    /* with fewer, a picture is searched again more closely */
enum { SMALL_PICTURE = 250000 }; /* pixels; one with fewer is always doubled */

static const struct keyed *even_order(const pyr_keypoints *found)
{
    struct keyed *order = job_alloc(found->job, found->count, sizeof *order);
    double taken[GRID][GRID] = {{0}}; /* the key is a keypoint's rank within its cell */
    for (size_t i = 0; order && i < found->count; i++) {
        const struct pyr_keypoint *k = &found->list[i];
        order[i] = (struct keyed){
            i, taken[grid_cell(k->y, found->height, GRID)][grid_cell(k->x, found->width, GRID)]++};
    }
    if (order)
        sort_by_key(order, found->count);
    return order;
}

static void take_keypoints(struct scope *owner, struct view *view, const pyr_keypoints *stars,
                           const pyr_keypoints *found)
{
    const size_t count = min_size(stars->count + found->count, MOST_KEYPOINTS);
    const struct keyed *order = even_order(found);
    struct pyr_keypoint *list = order ? scope_buffer(owner, count * sizeof *list) : NULL;
    if (!list)
        return;
    for (size_t i = 0; i < count; i++) {
        list[i] = i < stars->count ? stars->list[i] : found->list[order[i - stars->count].index];
        const struct point place = to_full_size(block_sampling(view->unit), place_of(&list[i]));
        list[i].x = place.x;
        list[i].y = place.y;
        list[i].sigma *= view->unit;
    }
    view->keypoints = (pyr_keypoints){.job = owner->job, .list = list, .count = count};
}

void view_find_features(struct scope *owner, struct view *view, struct rows *luma,
                        enum pyr_depth depth)
{
    const pyr_image *picture =
        picture_like(&(pyr_image){.job = luma->job, .name = view->name, .depth = depth}, luma);
    struct pyr_sift options = {.contrast = CONTRAST,
                               .skip_octaves = luma->width * luma->height >= SMALL_PICTURE,
                               .stretch = true};
    const pyr_keypoints *found = find_keypoints(picture, &options, false);
    if (found && found->count < FEW_KEYPOINTS) {
        options.contrast = FAINT_CONTRAST;
        options.skip_octaves = 0;
        found = find_keypoints(picture, &options, false);
    }
    const pyr_keypoints *stars = found ? find_stars(luma) : NULL;
    if (stars)
        take_keypoints(owner, view, stars, found);
}
