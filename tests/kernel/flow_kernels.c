/* The kernels of the flow, on waves whose motion is known. */
#include <math.h>

#include "harness.h"
#include "kernel/search.h"
#include "kernel/variation.h"

enum { SIDE = PLANE_BLOCK, AREA = SIDE * SIDE, PLACE = 12, GUARD = 2 * SIDE };

static float wave(double x, double y)
{
    return (float)(0.3 * sin(0.35 * x + 0.1 * y) + 0.3 * cos(0.3 * y - 0.15 * x));
}

/* The size of a trial chooses the motion. */
static struct shift motion_of(const struct trial *t)
{
    return (struct shift){(float)(t->size % 7) * 0.1F - 0.3F, (float)(t->size % 5) * 0.15F - 0.3F};
}

static void draw(float *a, float *b, struct shift motion, float brighter)
{
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            a[y * SIDE + x] = wave(x, y);
            b[y * SIDE + x] = wave(x - (double)motion.x, y - (double)motion.y) + brighter;
        }
}

static void check_search(struct trial *t)
{
    float a[AREA], b[AREA];
    const void *rows[2][SIDE];
    for (size_t y = 0; y < SIDE; y++)
        rows[0][y] = a + y * SIDE, rows[1][y] = b + y * SIDE;
    const struct shift motion = {motion_of(t).x + 4, motion_of(t).y - 3};
    draw(a, b, motion, 0.2F);
    const struct sought_patch patch = {rows[0], rows[1], SIDE, SIDE, PLACE, PLACE};
    const struct shift guesses[] = {{0, 0}, {4, -3}, {-100, 100}};
    const struct search_kernels *kernels = search_kernels_for(t->isa);
    struct found_patch *found = result(t, sizeof *found, 0);
    *found = kernels->search(&patch, guesses, COUNT(guesses));
    EXPECT(t, hypotf(found->shift.x - motion.x, found->shift.y - motion.y) < 0.1F, "misses");
    EXPECT(t, found->misfit < 0.02F, "does not fit");

    const size_t area = (size_t)SEARCH_SIDE * SEARCH_SIDE, size = 3 * area * sizeof(float);
    float *sums = memset(result(t, size, 0), 0, size);
    kernels->vote(sums, SEARCH_SIDE, area, &patch, motion);
    for (size_t i = 0; i < area; i++)
        EXPECT(t,
               fabsf(sums[i] / sums[2 * area + i] - motion.x) < 1e-5F &&
                   fabsf(sums[area + i] / sums[2 * area + i] - motion.y) < 1e-5F,
               "votes for another shift");
}

static struct flow_tile tile_of(struct trial *t)
{
    struct flow_tile tile = {.pitch = SIDE, .count = AREA};
    const size_t size = (AREA + 2 * GUARD) * sizeof(float);
    for (size_t p = 0; p < TILE_PLANES; p++)
        tile.plane[p] = (float *)memset(result(t, size, 0), 0, size) + GUARD;
    draw(tile.plane[TILE_A], tile.plane[TILE_B], motion_of(t), 0);
    for (size_t i = 0; i < AREA; i++) {
        const size_t x = i % SIDE, y = i / SIDE;
        tile.plane[TILE_SEEN][i] = min_size(x, y) >= 2 && max_size(x, y) + 2 < SIDE ? 1 : 0;
        tile.plane[TILE_EASE_X][i] = x + 1 < SIDE ? 1 : 0;
        tile.plane[TILE_EASE_Y][i] = y + 1 < SIDE ? 1 : 0;
    }
    return tile;
}

static void check_variation(struct trial *t)
{
    const struct variation_kernels *kernels = variation_kernels_for(t->isa);
    const struct flow_tile tile = tile_of(t);
    kernels->ease(&tile);
    kernels->differentiate(&tile);
    for (size_t sweep = 0; sweep < 48; sweep++) {
        if (sweep % 6 == 0)
            kernels->linearise(&tile, 0.1F);
        kernels->relax(&tile, sweep % 2);
        for (size_t c = 0; c < 2; c++)
            memcpy(tile.plane[TILE_U + c], tile.plane[TILE_NEXT_U + c], AREA * sizeof(float));
    }
    const size_t middle = AREA / 2 + SIDE / 2;
    EXPECT(t,
           hypotf(tile.plane[TILE_U][middle] - motion_of(t).x,
                  tile.plane[TILE_V][middle] - motion_of(t).y) < 0.03F,
           "does not converge on the motion");
}

int main(void)
{
    for (size_t size = 1; size < 12; size++) {
        compare_with_scalar("search", check_search, size, NULL);
        compare_with_scalar("variation", check_variation, size, NULL);
    }
    return verdict();
}
