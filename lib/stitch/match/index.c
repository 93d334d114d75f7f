/*
 * Locality-sensitive hashing (Indyk and Motwani 1998), so that the work for a view does not grow
 * with the number of views. A descriptor becomes 128 bits: whether each entry is above their mean.
 * The keypoints are sorted by some of those bits, and each is compared with the next few. A true
 * match differs in few bits, so it is likely to be among them in one of several such orders.
 */
#include <stdlib.h>

#include "core/buffer.h"
#include "kernel/maths.h"
#include "stitch/match/match.h"

enum { MOST_A_VIEW = 1200, FEWEST_A_VIEW = 400, USUAL_TOTAL = 300000 }; /* keypoints */
enum { ORDERS = 8, COMPARED = 12 };
enum { FARTHEST = 32 };   /* bits */
#define HALVING_BITS 2.5F /* a vote counts half for each so many bits that differ */
enum { SCRAMBLE = 45 };   /* takes entries that are neighbours, and so alike, far apart */

struct index_entry {
    uint64_t bits[2];
    uint16_t view, partner; /* the view of the nearest keypoint */
    uint8_t distance;
};

_Static_assert(PYR_MAX_LAYERS <= UINT16_MAX, "views have 16 bits");

static size_t entries_of(const struct scene *scene, size_t view)
{
    const size_t most = min_size(max_size(USUAL_TOTAL / scene->count, FEWEST_A_VIEW), MOST_A_VIEW);
    return min_size(scene->views[view].keypoints.count, most);
}

static struct index_entry entry_of(const struct pyr_keypoint *keypoint, size_t view)
{
    struct index_entry entry = {.view = (uint16_t)view};
    size_t sum = 0;
    for (size_t k = 0; k < PYR_DESCRIPTOR_SIZE; k++)
        sum += keypoint->descriptor[k];
    for (size_t k = 0; k < PYR_DESCRIPTOR_SIZE; k++) {
        const size_t value = keypoint->descriptor[k * SCRAMBLE % PYR_DESCRIPTOR_SIZE];
        entry.bits[k / 64] |= (uint64_t)(value * PYR_DESCRIPTOR_SIZE > sum) << k % 64;
    }
    return entry;
}

bool index_build(struct keypoint_index *index, const struct scene *scene)
{
    *index = (struct keypoint_index){
        .scene = scene, .first = job_alloc(scene->job, scene->count + 1, sizeof *index->first)};
    if (!index->first)
        return false;
    for (size_t i = 0; i < scene->count; i++)
        index->first[i + 1] = index->count += entries_of(scene, i);
    index->entries = scope_buffer(scene->job->scope, index->count * sizeof *index->entries);
    for (size_t i = 0; job_ok(scene->job) && i < scene->count; i++) {
        for (size_t k = 0; k < entries_of(scene, i); k++)
            index->entries[index->first[i] + k] = entry_of(&scene->views[i].keypoints.list[k], i);
        buffer_page_out(scene->job, scene->views[i].keypoints.list,
                        scene->views[i].keypoints.count * sizeof(struct pyr_keypoint));
    }
    return job_ok(scene->job);
}

/* The 32 bits from some place on, in a ring. */
static uint64_t key_of(const struct index_entry *entry, size_t order)
{
    const size_t first = order * PYR_DESCRIPTOR_SIZE / ORDERS, word = first / 64, bit = first % 64;
    return (entry->bits[word] << bit | entry->bits[!word] >> 1 >> (63 - bit)) >> 32;
}

static int ascending_words(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void offer(struct index_entry *entry, const struct index_entry *other, int distance)
{
    if (distance < entry->distance) {
        entry->distance = (uint8_t)distance;
        entry->partner = other->view;
    }
}

bool index_search(const struct keypoint_index *index,
                  bool (*may_pair)(const void *context, size_t a, size_t b), const void *context)
{
    pyr_job *job = index->scene->job;
    uint64_t *sorted = buffer_get(job, index->count * sizeof *sorted); /* a key, and an entry */
    for (size_t i = 0; i < index->count; i++)
        index->entries[i].distance = FARTHEST;
    for (size_t order = 0; sorted && order < ORDERS; order++) {
        for (size_t i = 0; i < index->count; i++)
            sorted[i] = key_of(&index->entries[i], order) << 32 | i;
        qsort(sorted, index->count, sizeof *sorted, ascending_words);
        for (size_t i = 0; i < index->count; i++) {
            struct index_entry *a = &index->entries[(uint32_t)sorted[i]];
            for (size_t k = i + 1; k < min_size(i + 1 + COMPARED, index->count); k++) {
                struct index_entry *b = &index->entries[(uint32_t)sorted[k]];
                const int distance = __builtin_popcountll(a->bits[0] ^ b->bits[0]) +
                                     __builtin_popcountll(a->bits[1] ^ b->bits[1]);
                if ((distance < a->distance || distance < b->distance) &&
                    may_pair(context, a->view, b->view)) {
                    offer(a, b, distance);
                    offer(b, a, distance);
                }
            }
        }
    }
    buffer_put(job, sorted, index->count * sizeof *sorted);
    return job_ok(job);
}

void index_add_votes(const struct keypoint_index *index, size_t view, double *votes)
{
    for (size_t i = index->first[view]; i < index->first[view + 1]; i++) {
        const struct index_entry *entry = &index->entries[i];
        /* Beyond some nearness a match is sure, and counts no more. */
        if (entry->distance < FARTHEST)
            votes[entry->partner] += exp_2(-larger(entry->distance, 12) / HALVING_BITS);
    }
}
