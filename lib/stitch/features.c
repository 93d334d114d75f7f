/*
 * SIFT on a reduced picture, with a low threshold so that plain walls and haze still give
 * keypoints. The strongest alone would cluster in one textured area, so a grid spreads them: first
 * the strongest of each cell, then the second strongest, and so on.
 */
#include <stdlib.h>

#include "core/buffer.h"
#include "feature/sift.h"
#include "stitch/scene.h"

#define CONTRAST 0.004
#define FAINT_CONTRAST 0.0015

enum { GRID = 8, MOST_KEYPOINTS = 2000 };
enum { FEW_KEYPOINTS = 500 };    /* with fewer, a picture is searched again more closely */
enum { SMALL_PICTURE = 250000 }; /* pixels; one with fewer is always doubled */

struct keypoint_rank {
    size_t rank, index; /* by strength, within its cell and within the picture */
};

static int by_rank(const void *left, const void *right)
{
    const struct keypoint_rank *a = left, *b = right;
    return a->rank != b->rank ? compare_numbers((double)a->rank, (double)b->rank)
                              : compare_numbers((double)a->index, (double)b->index);
}

static void take_evenly(struct view *view, const pyr_keypoints *found)
{
    const size_t count = min_size(found->count, MOST_KEYPOINTS);
    struct pyr_keypoint *list = job_alloc(found->job, count, sizeof *list);
    struct keypoint_rank *order = calloc(found->count + 1, sizeof *order);
    if (list && order) {
        size_t taken[GRID][GRID] = {{0}};
        for (size_t i = 0; i < found->count; i++) {
            const struct pyr_keypoint *k = &found->list[i];
            order[i] = (struct keypoint_rank){
                taken[grid_cell(k->y, found->height, GRID)][grid_cell(k->x, found->width, GRID)]++,
                i};
        }
        qsort(order, found->count, sizeof *order, by_rank);
        for (size_t i = 0; i < count; i++) {
            list[i] = found->list[order[i].index];
            const struct point place =
                to_full_size(block_sampling(view->unit), (struct point){list[i].x, list[i].y});
            list[i].x = place.x;
            list[i].y = place.y;
            list[i].sigma *= view->unit;
        }
        view->keypoints = (pyr_keypoints){.job = found->job,
                                          .width = view->width,
                                          .height = view->height,
                                          .list = list,
                                          .count = count};
    } else {
        job_out_of_memory(found->job);
    }
    free(order);
}

/* The whole lists of hundreds of views would add up. */
static void release(const pyr_keypoints *found)
{
    buffer_put(found->job, found->list, found->capacity * sizeof *found->list);
}

bool view_find_features(struct view *view, struct rows *luma, enum pyr_depth depth)
{
    const pyr_image *picture =
        picture_like(&(pyr_image){.job = luma->job, .name = view->name, .depth = depth}, luma);
    struct pyr_sift options = {.contrast = CONTRAST,
                               .skip_octaves = luma->width * luma->height >= SMALL_PICTURE,
                               .stretch = true};
    const pyr_keypoints *found = sift_quietly(picture, &options);
    if (found && found->count < FEW_KEYPOINTS) {
        release(found);
        options.contrast = FAINT_CONTRAST;
        options.skip_octaves = 0;
        found = sift_quietly(picture, &options);
    }
    if (!found)
        return false;
    take_evenly(view, found);
    release(found);
    return job_ok(luma->job);
}
