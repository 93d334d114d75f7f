#include <stdint.h>

#include "common/tool.h"

enum filter { BOX, LANCZOS };

static struct pyr_tiles tiles;
static size_t overlap = SIZE_MAX;
static unsigned filter;

static const char *const filters[] = {[BOX] = "box", [LANCZOS] = "lanczos"};
static const struct value_type filter_value = CHOICE(filters);
static const struct value_type side_value = WHOLE(1, PYR_MAX_TILE, "a whole number from 1 to 8192");
static const struct value_type overlap_value =
    WHOLE(0, PYR_MAX_TILE, "a whole number from 0 to 8192");

static const struct option_spec options[] = {
    {0, "html", NULL, NULL, &tiles.html, "also write NAME.html, a page to pan and zoom in"},
    {0, "tile", "N", &side_value, &tiles.side, "pixels across a tile (254; TIFF 256)"},
    {0, "overlap", "N", &overlap_value, &overlap, "Deep Zoom: pixels shared with a neighbour (1)"},
    {0, "filter", NULL, &filter_value, &filter, "the mean of each 2x2, or sharper (box)"},
    {'f', "format", "jpeg|png|webp|tiff", &image_format_value, &shared.writing.format,
     "of Deep Zoom's tiles (jpeg; png with alpha), or TIFF"},
    {'q', "quality", "N", &quality_value, &shared.writing.quality, "JPEG or WebP quality (85)"},
    {0, "compression", NULL, &compression_value, &shared.writing.compression,
     "TIFF compression (deflate)"},
    {0},
};

static void check(size_t operands)
{
    (void)operands;
    tiles.has_overlap = overlap != SIZE_MAX;
    tiles.overlap = tiles.has_overlap ? overlap : 0;
    tiles.lanczos = filter == LANCZOS;
    shared.tiles = &tiles;
    shared.settings.reads_parts = true;
}

static bool run(const struct task *task)
{
    const pyr_image *picture = pyr_read(task->job, task->inputs[0]);
    return pyr_write_tiles(in_chosen_light(pyr_region(picture, 0, &shared.region)), task->output,
                           &tiles, &task->writing);
}

static struct suffix suffix(const char *of_format, bool from_stream)
{
    (void)from_stream;
    return (struct suffix){.extension = shared.writing.format == PYR_TIFF ? of_format : ".dzi"};
}

int main(int argc, char **argv)
{
    static const struct option_spec *const tables[] = {
        options, region_options, linear_options, output_options, image_options, batch_options,
        NULL};
    static const struct tool tool = {
        .name = "pyr-tile",
        .usage = "[FILE] -o NAME.dzi|NAME.tif",
        .summary = "Cut a picture into the pyramid of tiles that a zooming viewer reads:\n"
                   "Deep Zoom for the web, or a tiled TIFF for slides and maps.",
        .examples = "pyr-tile --html photo.jpg -o view.dzi\n"
                    "pyr-tile --compression jpeg photo.jpg -o slide.tif\n"
                    "pyr-tile -O zoom/ photos/",
        .options = tables,
        .most_inputs = 1,
        .check = check,
        .run = run,
        .suffix = suffix,
    };
    return tool_main(&tool, argc, argv);
}
