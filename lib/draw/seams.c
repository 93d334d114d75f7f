/* A cell is drawn red if the one to its right, or below it, belongs to another layer. */
#include "draw/draw.h"
#include "ops/ops.h"

static bool on_seam(const struct region_map *map, size_t x, size_t y)
{
    const uint16_t *here = map->region + y * map->width + x;
    const uint16_t right = here[x + 1 < map->width];
    const uint16_t below = here[y + 1 < map->height ? map->width : 0];
    return *here != map->none &&
           ((right != *here && right != map->none) || (below != *here && below != map->none));
}

static void seams_row(struct cursor *cursor, size_t y, void *out)
{
    const struct rows *rows = cursor->rows;
    const struct region_map *map = rows->state;
    float *red = out, *green = red + rows->stride, *blue = green + rows->stride;
    cursor_copy_row(cursor->input[0], y, out);
    for (size_t x = 0; x < rows->width; x++)
        if (on_seam(map, x >> map->shift, y >> map->shift))
            red[x] = 1, green[x] = blue[x] = 0;
}

struct rows *draw_seams(struct rows *picture, const struct region_map *map)
{
    static const struct rows_ops ops = {.row = seams_row};
    struct rows *rgb = rows_with_channels(rows_flatten(picture, 1), 3);
    return rows_from(rgb, &ops, 3, map, sizeof *map);
}
