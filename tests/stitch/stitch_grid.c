/* Placing the tiles of a stage scan. */
#include "shots.h"
#include "stitch/grid/grid.h"

enum { COLUMNS = 5, ROWS = 4, TILES = COLUMNS * ROWS };

/* The stage slips by up to 2 pixels each way. With `leftward`, its rows start at the right. */
static void scan(bool snakes, bool leftward)
{
    const struct stage stage = {COLUMNS, ROWS, .snakes = snakes};
    shot_count = 0;
    for (size_t i = 0; i < TILES; i++) {
        const size_t row = i / COLUMNS,
                     column = snakes && row % 2 ? COLUMNS - 1 - i % COLUMNS : i % COLUMNS;
        CHECK(tile_at(&stage, column, row) == i, "tile %zu", i);
        aim_at_wall((leftward ? -212.0 : 212.0) * (double)column + floor(5 * random_unit()),
                    156.0 * (double)row + floor(5 * random_unit()))
            ->vignetting = 0.2;
    }
}

static void test_steps(void)
{
    for (int kind = 0; kind < 3; kind++) {
        scan(kind > 0, kind == 2);
        struct stage stage = {COLUMNS, ROWS, .tile = {240, 180}};
        CHECK(find_stage_steps(&(struct scene){job, frames_of_shots(), .count = TILES}, &stage) &&
                  stage.snakes == (kind > 0) &&
                  squared_distance(stage.step[ACROSS], (struct point){kind == 2 ? -212 : 212, 0}) <
                      16 &&
                  squared_distance(stage.step[DOWN], (struct point){0, 156}) < 16,
              "kind %d has the steps %g and %g", kind, stage.step[ACROSS].x, stage.step[DOWN].y);
    }
}

static void test_places(void)
{
    scan(true, false);
    shots[4].contrast = shots[12].contrast = 0;
    struct pyr_outcome at[TILES];
    stitch((struct pyr_stitch){.columns = COLUMNS, .rows = ROWS, .outcomes = at});
    for (size_t i = 1; i < TILES; i++) {
        const double error = hypot(at[i].x - at[0].x - 260 * (shots[i].x - shots[0].x),
                                   at[i].y - at[0].y - 260 * (shots[i].y - shots[0].y));
        CHECK(!at[i].reason && error < (shots[i].contrast == 0 ? 5 : 1e-6), "tile %zu is %g out", i,
              error);
    }
}

/* Though the tiles differ where they overlap, each pixel is exactly that of one of them. */
static void test_values(void)
{
    scan(false, false);
    struct pyr_outcome at[TILES];
    struct pyr_shape shape;
    const float *samples = drawn(
        stitch((struct pyr_stitch){.crop = true, .columns = COLUMNS, .rows = ROWS, .outcomes = at}),
        &shape);
    size_t strange = 0;
    for (size_t i = 0; i < shape.width * shape.height; i += 7) {
        const size_t row = i / shape.width;
        bool found = false;
        for (size_t t = 0; t < TILES && !found; t++) {
            const double x = (double)(i % shape.width) - at[t].x + 119.5,
                         y = (double)row - at[t].y + 89.5;
            double colour[3] = {-1};
            if (x > -0.5 && x < 239.5 && y > -0.5 && y < 179.5)
                shot_colour(&shots[t], x, y, colour);
            found = fabs(colour[0] - samples[3 * i]) < 2e-6;
        }
        strange += !found;
    }
    CHECK(shape.width > 1080 && shape.height > 640 && !strange, "%zu pixels are no tile's",
          strange);
}

int main(int argc, char **argv)
{
    static const struct part parts[] = {
        {"steps", test_steps}, {"places", test_places}, {"values", test_values}};
    return run_part(parts, COUNT(parts), argc > 1 ? argv[1] : NULL);
}
