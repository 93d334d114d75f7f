/*
 * Deep Zoom: NAME.dzi gives the sizes, and NAME_files/LEVEL/COLUMN_ROW.jpg is a tile. Its levels
 * count up from the one of a single pixel.
 */
#include <stdio.h>
#include <strings.h>

#include "core/buffer.h"
#include "format/jpeg/codec.h"
#include "tiles/tiles.h"

static const char dzi[] = ".dzi", files[] = "_files", html[] = ".html";

struct deep_zoom {
    struct tile_layout layout;
    const struct output *folder;
    const struct encoder *model;
    const char *extension; /* without its dot */
};

bool is_deep_zoom_name(const char *path)
{
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && !strcasecmp(dot, dzi);
}

/* The path with another ending in place of ".dzi". */
static const char *companion(pyr_job *job, const char *path, const char *ending)
{
    const size_t stem = strlen(path) - strlen(dzi), size = strlen(ending) + 1;
    char *name = job_alloc(job, stem + size, 1);
    if (name)
        memcpy(mempcpy(name, path, stem), ending, size);
    return name;
}

bool check_deep_zoom(pyr_job *job, const char *path, bool with_html)
{
    const char *folder = companion(job, path, files), *page = companion(job, path, html);
    return job_ok(job) && output_check(job, path, CONTENT_TEXT) &&
           output_check(job, folder, CONTENT_FILES) && check_holds_only_tiles(job, folder) &&
           (!with_html || output_check(job, page, CONTENT_TEXT));
}

/* The encoder of files would set libjpeg up twice, for the header and for the rows. */
static void write_jpeg(const struct encoder *encoder, const struct tile *tile)
{
    const struct span all = {0, tile->page.height};
    const size_t bound = jpeg_bound(&tile->page, all.end);
    uint8_t *file = buffer_get(encoder->job, bound);
    if (file)
        output_write(encoder->out, file,
                     jpeg_encode_image(encoder, &tile->page, &tile->rows, all, file));
    buffer_put(encoder->job, file, bound);
}

static bool put_compressed(struct encoder *encoder, const struct tile *tile)
{
    struct strip_plan plan = {0};
    encoder->plan_strips(encoder, &tile->page, &plan);
    const size_t size = plan.scratch + plan.bound;
    uint8_t *scratch = buffer_get(encoder->job, size);
    for (struct span span = {0, 0}; job_ok(encoder->job) && span.end < tile->page.height;) {
        span = (struct span){span.end, min_size(span.end + plan.rows, tile->page.height)};
        uint8_t *data = scratch + plan.scratch;
        encoder_put(encoder, &tile->page, span, data,
                    encoder->compress(encoder, &tile->page, &tile->rows, span, scratch, data));
    }
    buffer_put(encoder->job, scratch, size);
    return job_ok(encoder->job);
}

static bool put_rows(struct encoder *encoder, const struct tile *tile)
{
    for (size_t y = 0; y < tile->page.height; y++)
        if (!encoder_put(encoder, &tile->page, (struct span){y, y + 1}, page_row(&tile->rows, y),
                         page_row_bytes(&tile->page)))
            return false;
    return true;
}

/* `scratch` holds an encoder of this thread's own. */
static size_t write_tile(const struct tile_layout *layout, const struct tile *tile, void *scratch,
                         uint8_t *out) /* NOLINT(readability-non-const-parameter) */
{
    const struct deep_zoom *zoom = (const struct deep_zoom *)layout;
    struct encoder *encoder = memcpy(scratch, zoom->model, zoom->model->size);
    char name[80];
    (void)out;
    (void)snprintf(name, sizeof name, "%zu/%zu_%zu.%s", layout->pyramid->levels - 1 - tile->level,
                   tile->column, tile->row, zoom->extension);
    encoder->out = output_open_within(zoom->folder, name);
    if (encoder->out && layout->pyramid->plan.format->id == PYR_JPEG)
        write_jpeg(encoder, tile);
    else if (encoder->out && encoder->begin(encoder, &tile->page) &&
             (encoder->compress ? put_compressed : put_rows)(encoder, tile) && encoder->end)
        encoder->end(encoder, &tile->page);
    output_close_within(encoder->out);
    return 0;
}

static bool write_tiles(struct deep_zoom *zoom, struct output *folder)
{
    for (size_t l = 0; l < zoom->layout.pyramid->levels; l++) {
        char name[24];
        (void)snprintf(name, sizeof name, "%zu", l);
        if (!output_make_folder(folder, name))
            return false;
    }
    zoom->folder = folder;
    return sweep_tiles(&zoom->layout) && output_close(folder);
}

static bool write_descriptor(struct output *out, const struct deep_zoom *zoom)
{
    const struct tile_pyramid *pyramid = zoom->layout.pyramid;
    return output_printf(out,
                         "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                         "<Image xmlns=\"http://schemas.microsoft.com/deepzoom/2008\" "
                         "Format=\"%s\" Overlap=\"%zu\" TileSize=\"%zu\">\n"
                         "  <Size Width=\"%zu\" Height=\"%zu\"/>\n"
                         "</Image>\n",
                         zoom->extension, pyramid->overlap, pyramid->side, pyramid->page->width,
                         pyramid->page->height) &&
           output_close(out);
}

/* A page holds the picture's size, so one from an earlier run must follow its tiles. */
static bool write_page(const struct deep_zoom *zoom)
{
    const struct tile_pyramid *pyramid = zoom->layout.pyramid;
    pyr_job *job = zoom->model->job;
    const char *path = companion(job, pyramid->plan.path, html);
    const char *stem = companion(job, pyramid->plan.path, "");
    if (!job_ok(job))
        return false;
    const struct viewer viewer = {own_name(stem), zoom->extension, pyramid};
    if (!pyramid->html && !holds_viewer(path, &viewer))
        return job_ok(job);
    struct output *out = output_open(job, path, CONTENT_TEXT);
    return out && write_viewer(out, &viewer) && output_close(out);
}

/* Outputs appear newest first, so the folder is there before anything points to it. */
bool write_deep_zoom(const struct tile_pyramid *pyramid)
{
    const struct write_plan *plan = &pyramid->plan;
    pyr_job *job = plan->image->job;
    const struct encoder *model = planned_encoder(plan);
    const char *folder = companion(job, plan->path, files);
    if (!job_ok(job) || !check_deep_zoom(job, plan->path, pyramid->html))
        return false;
    struct deep_zoom zoom = {
        .layout = {.pyramid = pyramid, .room.scratch = model->size, .encode = write_tile},
        .model = model,
        .extension = plan->format->extensions[0] + 1};
    struct output *out = output_open(job, plan->path, CONTENT_TEXT);
    return out && write_descriptor(out, &zoom) && write_page(&zoom) &&
           (out = output_open(job, folder, CONTENT_FILES)) && write_tiles(&zoom, out) &&
           check_holds_only_tiles(job, folder); /* something may have been put there meanwhile */
}
