/* The layout of a TIFF: a page for each level, and all its tiles of one size. */
#include "format/tiff/codec.h"
#include "tiles/tiles.h"

struct tiff_layout {
    struct tile_layout layout;
    const struct encoder *encoder;
    struct tiled_tiff *file;
};

static size_t encode(const struct tile_layout *layout, const struct tile *tile, void *scratch,
                     uint8_t *out)
{
    return tiff_compress_strip(((const struct tiff_layout *)layout)->encoder, &tile->page,
                               &tile->rows, (struct span){0, tile->page.height}, scratch, out);
}

static bool put(const struct tile_layout *layout, size_t level, const uint8_t *data, size_t size)
{
    return tiled_tiff_put(((const struct tiff_layout *)layout)->file, level, data, size);
}

bool write_tiled_tiff(const struct tile_pyramid *pyramid)
{
    const size_t side = pyramid->side;
    struct encoder *encoder = planned_encoder(&pyramid->plan);
    if (!encoder || !(encoder->out = output_open(encoder->job, pyramid->plan.path, CONTENT_BINARY)))
        return false;
    const struct page tile = {.width = side, .height = side, .layout = pyramid->page->layout};
    const struct tiff_layout tiff = {
        {pyramid, true, tiff_plan_rows(encoder, &tile, side), encode, put},
        encoder,
        tiled_tiff_begin(encoder, pyramid->page, pyramid->levels, side)};
    return tiff.file && sweep_tiles(&tiff.layout) && tiled_tiff_finish(tiff.file);
}
