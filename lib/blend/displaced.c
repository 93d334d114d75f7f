#include "blend/displaced.h"

#include "align/displacement.h"
#include "blend/small_map.h"
#include "ops/channels.h"

enum { SAMPLE_AREA = 150000 };

static size_t watched_index(const struct watch *watch, size_t slot)
{
    return slot * (watch->frames->count - 1) / (WATCHED_FRAMES - 1);
}

static bool is_wanted(const struct watch *watch, size_t index)
{
    for (size_t slot = 0; watch && slot < WATCHED_FRAMES; slot++)
        if (watched_index(watch, slot) == index)
            return !watch->sample[slot];
    return false;
}

static void note_sample(struct watch *watch, size_t index, struct rows *sample)
{
    for (size_t slot = 0; slot < WATCHED_FRAMES; slot++)
        if (watched_index(watch, slot) == index)
            watch->sample[slot] = sample;
}

static bool is_small(const struct rows *rows)
{
    return rows->width * rows->height <= SAMPLE_AREA;
}

void watch_pyramid(struct watch *watch, size_t index, const pyr_image *gaussian)
{
    for (size_t l = 0; gaussian && l < image_levels(gaussian) && is_wanted(watch, index); l++) {
        if (is_small(gaussian->level[l])) {
            rows_store(gaussian->level[l])->kept = true;
            note_sample(watch, index, gaussian->level[l]);
        }
    }
}

void watch_picture(struct watch *watch, size_t index, struct rows *kept)
{
    if (!is_wanted(watch, index))
        return;
    struct rows *sample = rows_premultiply(kept);
    do
        sample = map_reduce(sample, 1, PYR_MIRROR);
    while (sample && !is_small(sample));
    note_sample(watch, index, map_keep(rows_unpremultiply(sample)));
}

const char *displaced_frame(const struct watch *watch, size_t full_width)
{
    for (size_t slot = 1; slot < WATCHED_FRAMES && frames_ok(watch->frames); slot++) {
        struct rows *a = watch->sample[slot - 1], *b = watch->sample[slot];
        if (a && b && a != b && plainly_displaced(a, b, (double)full_width / (double)a->width))
            return pyr_frame_name(watch->frames, watched_index(watch, slot));
    }
    return NULL;
}
