/* What pyr.h promises of tiles and regions, and no tool shows. Run in an empty folder. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "../support/check.h"
#include "pyr.h"

enum { WIDTH = 40, HEIGHT = 36 };

static const pyr_image *ramp(pyr_job *job)
{
    static float samples[HEIGHT][WIDTH];
    for (size_t y = 0; y < HEIGHT; y++)
        for (size_t x = 0; x < WIDTH; x++)
            samples[y][x] = (float)(x + 64 * y) / 4096;
    return pyr_from_floats(job, samples[0], WIDTH, HEIGHT, 1);
}

static void held_tiles_wait_for_their_commit(void)
{
    pyr_job *job = pyr_begin(&(struct pyr_settings){.hold_outputs = true});
    CHECK(pyr_check_tiles(job, "a.dzi", NULL, NULL) && pyr_begin_scope(job) &&
              pyr_write_tiles(ramp(job), "a.dzi", NULL, NULL) &&
              pyr_write_tiles(ramp(job), "b.dzi", &(struct pyr_tiles){.html = true}, NULL),
          "%s", pyr_message(job));
    pyr_end_scope(job);
    CHECK(access("a.dzi", F_OK) && access("a_files", F_OK), "they are held");
    CHECK(pyr_commit(job) && !access("a_files/6/0_0.jpg", F_OK) && !access("b.html", F_OK), "%s",
          pyr_message(job));
    CHECK(pyr_write_tiles(ramp(job), "c.dzi", NULL, NULL), "%s", pyr_message(job));
    pyr_end(job);
    CHECK(access("c.dzi", F_OK) && access("c_files", F_OK), "they are discarded");
}

static void a_stored_level_is_listed_and_read_once(void)
{
    const struct pyr_region region = {.x = 18, .y = 6, .width = 2, .height = 2};
    size_t count = 0;
    float mean = 0;
    pyr_job *job = pyr_begin(NULL);
    pyr_write_tiles(ramp(job), "a.tif", &(struct pyr_tiles){.side = 16}, NULL);
    const struct pyr_stored *list = pyr_list_stored(job, "a.tif", &count);
    CHECK(count == 3 && list[2].level == 2 && list[2].width == 10 &&
              list[2].depth == PYR_DEPTH_FLOAT,
          "%s", pyr_message(job));
    const pyr_image *kept = pyr_keep(pyr_read(job, "a.tif")), *once = pyr_read(job, "a.tif");
    for (size_t i = 0; i < 2; i++)
        CHECK(pyr_to_floats(pyr_region(kept, 0, &(struct pyr_region){i, 1, 1, 1}), 0, &mean) &&
                  mean == (float)(i + 64) / 4096,
              "%g from a kept file", mean);
    CHECK(pyr_to_floats(pyr_region(once, 1, &region), 0, &mean) &&
              fabsf(mean * 4096 - (18.5F + 64 * 6.5F)) < 1e-3F,
          "%g", mean);
    CHECK(!pyr_to_floats(pyr_region(once, 1, &region), 0, &mean) &&
              strstr(pyr_message(job), "pyr_keep"),
          "%s", pyr_message(job));
    CHECK(!pyr_list_stored(job, "a.tif", &count) && !count, "after a failure");
    pyr_end(job);
}

static bool misuse(pyr_job *job, int which)
{
    switch (which) {
    case 0:
        return pyr_write_tiles(ramp(job), "x.dzi", &(struct pyr_tiles){.overlap = 2}, NULL);
    case 1:
        return pyr_check_tiles(job, "x.dzi", &(struct pyr_tiles){.side = PYR_MAX_TILE + 1}, NULL);
    case 2:
        return pyr_region(ramp(job), 0, &(struct pyr_region){.x = 1, .width = 5});
    default:
        return pyr_list_stored(job, "a.tif", NULL);
    }
}

int main(void)
{
    held_tiles_wait_for_their_commit();
    a_stored_level_is_listed_and_read_once();
    for (int which = 0; which <= 3; which++) {
        pyr_job *job = pyr_begin(NULL);
        CHECK(!misuse(job, which) && pyr_status(job) == PYR_MISUSE, "misuse %d", which);
        pyr_end(job);
    }
    return verdict();
}
