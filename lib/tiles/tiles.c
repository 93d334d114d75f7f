/* From a picture and some options to the levels that a layout stores. */
#include "tiles/tiles.h"

#include "filter/resize.h"
#include "ops/ops.h"
#include "pyramid/pyramid.h"

enum { DEEP_ZOOM_SIDE = 254, TIFF_SIDE = 256, TIFF_SIDE_STEP = 16, USUAL_QUALITY = 85 };

static void choose_deep_zoom(pyr_job *job, const struct pyr_tiles *tiles, bool with_alpha,
                             struct tile_pyramid *pyramid)
{
    struct pyr_output *options = &pyramid->plan.options;
    if (!options->format)
        options->format = with_alpha || options->depth == PYR_DEPTH_16 ? PYR_PNG : PYR_JPEG;
    options->depth = options->depth ? options->depth : PYR_DEPTH_8;
    options->srgb = true;
    pyramid->side = tiles->side ? tiles->side : DEEP_ZOOM_SIDE;
    pyramid->overlap = tiles->has_overlap ? tiles->overlap : 1;
    if (options->format != PYR_JPEG && options->format != PYR_PNG && options->format != PYR_WEBP)
        job_misuse(job, pyramid->plan.path, "Deep Zoom's tiles are JPEG, PNG or WebP");
    else if (pyramid->overlap > pyramid->side)
        job_misuse(job, NULL, "an overlap of %zu is more than a tile's side, which is %zu",
                   pyramid->overlap, pyramid->side);
}

/* Only a TIFF can go to a pipe, or to a name that says nothing. */
static void choose_tiff(pyr_job *job, const struct pyr_tiles *tiles, struct tile_pyramid *pyramid)
{
    struct pyr_output *options = &pyramid->plan.options;
    const char *name = destination_name(&pyramid->plan);
    const char *file = name == pyramid->plan.path ? name : output_redirection(job);
    const enum pyr_format named = pyr_format_of_name(file);
    pyramid->side = tiles->side ? tiles->side : TIFF_SIDE;
    if (!options->format && file && named != PYR_TIFF && (named || has_extension(file)))
        job_misuse(job, name, "write the tiles to NAME.dzi, for Deep Zoom, or to NAME.tif");
    else if (options->format && options->format != PYR_TIFF)
        job_misuse(job, name,
                   "that format is for the tiles of NAME.dzi; a TIFF takes a compression");
    else if (tiles->overlap || tiles->html)
        job_misuse(job, name, "only Deep Zoom has %s; write to NAME.dzi",
                   tiles->html ? "a page for browsers" : "an overlap");
    else if (pyramid->side % TIFF_SIDE_STEP)
        job_misuse(job, name, "a TIFF's tiles have a multiple of %d pixels a side, not %zu",
                   TIFF_SIDE_STEP, pyramid->side);
    options->format = PYR_TIFF;
    options->compression = options->compression ? options->compression : PYR_COMPRESSION_DEFLATE;
}

static bool choose_layout(pyr_job *job, const char *path, const struct pyr_tiles *tiles,
                          const struct pyr_output *options, bool with_alpha,
                          struct tile_pyramid *pyramid)
{
    static const struct pyr_tiles usual;
    tiles = tiles ? tiles : &usual;
    *pyramid = (struct tile_pyramid){
        .plan = {.path = path, .options = options ? *options : (struct pyr_output){0}},
        .lanczos = tiles->lanczos,
        .html = tiles->html};
    struct pyr_output *own = &pyramid->plan.options;
    own->numbered = false;
    own->quality = own->quality ? own->quality : USUAL_QUALITY;
    if (tiles->side > PYR_MAX_TILE || (tiles->overlap && !tiles->has_overlap))
        job_misuse(job, NULL, "a tile's side or overlap is out of range");
    else if (is_deep_zoom_name(path))
        choose_deep_zoom(job, tiles, with_alpha, pyramid);
    else
        choose_tiff(job, tiles, pyramid);
    return plan_format(job, &pyramid->plan) && check_depth(job, &pyramid->plan);
}

bool pyr_check_tiles(pyr_job *job, const char *path, const struct pyr_tiles *tiles,
                     const struct pyr_output *options)
{
    struct tile_pyramid pyramid;
    return job_ok(job) && choose_layout(job, path, tiles, options, false, &pyramid) &&
           (is_deep_zoom_name(path) ? check_deep_zoom(job, path, pyramid.html)
                                    : output_check(job, path, CONTENT_BINARY));
}

/* What is to be stored as level 0. A TIFF holds a gradient's true values, as plain floats. */
static const pyr_image *finest_level(const pyr_image *picture, const struct write_plan *plan)
{
    pyr_image *own = image_copy(picture, picture->kind);
    if (own && is_gradient(own->kind) && !plan->format->for_display) {
        own->depth = PYR_DEPTH_FLOAT;
        own->kind = PYR_PICTURE;
        own->metadata.colour = (struct colour_space){0};
    }
    if (own && is_deep_zoom_name(plan->path))
        own->metadata = (struct metadata){.colour = own->metadata.colour};
    return own;
}

/* Deep Zoom goes down to one pixel, and a TIFF to one tile. */
static size_t count_levels(const struct tile_pyramid *pyramid, const pyr_image *picture)
{
    const size_t last = is_deep_zoom_name(pyramid->plan.path) ? 1 : pyramid->side;
    return 1 + halvings_to(max_size(picture->width, picture->height), last);
}

/* Level 0 is read twice, to be packed and to be halved. Only unpacking is cheaper than storing. */
static void share_samples(struct rows *rows)
{
    rows = rows_as_read(rows);
    if (rows->inputs != 1 || !rows->input->from->stored)
        rows_store(rows);
}

/* Plain bytes that stay bytes need no floats in between, which saves a twentieth of the time. */
static const pyr_image *next_level(const struct tile_pyramid *pyramid, const pyr_image *picture)
{
    struct rows *bytes = rows_prefer_bytes(picture->level[0]);
    if (pyramid->lanczos || pyramid->plan.type != PYR_DEPTH_8 || bytes == picture->level[0])
        return picture_halved(picture, pyramid->lanczos ? PYR_FILTER_LANCZOS : PYR_FILTER_NONE);
    const struct layout layout = {.channels = bytes->channels, .type = PYR_DEPTH_8};
    return picture_like(picture,
                        rows_unpack(rows_store(rows_halve_bytes(bytes)), &layout, false, NULL));
}

/* Gives the plan's picture its coarser levels. */
static bool add_levels(struct tile_pyramid *pyramid)
{
    const pyr_image *picture = pyramid->plan.image;
    pyramid->levels = count_levels(pyramid, picture);
    pyr_image *all = image_like(picture, PYR_PICTURE, pyramid->levels);
    if (!all)
        return false;
    all->level[0] = picture->level[0];
    share_samples(all->level[0]);
    if (pyramid->lanczos && pyramid->plan.type == PYR_DEPTH_FLOAT) /* lamps must get no rings */
        picture = image_guess_light(picture);
    for (size_t l = 1; picture && l < pyramid->levels; l++) {
        picture = next_level(pyramid, picture);
        struct rows *rows = picture ? picture->level[0] : NULL;
        all->level[l] = pyramid->plan.type == PYR_DEPTH_FLOAT ? rows : rows_nan_as_black(rows);
    }
    pyramid->plan.image = all;
    return image_ok(all);
}

/* Every level states its colours. Other metadata, and the count of clipping, are for level 0. */
static bool pack_levels(struct tile_pyramid *pyramid)
{
    struct write_plan plan = pyramid->plan;
    const pyr_image *image = plan.image;
    if (image->pixels_changed)
        metadata_resize(image->job, &plan.metadata, image->width, image->height);
    for (size_t l = 0; l < pyramid->levels; l++) {
        struct rows *rows = level_to_write(&plan, l);
        if (!rows)
            return false;
        struct page *page = &pyramid->page[l];
        *page = (struct page){.width = rows->width,
                              .height = rows->height,
                              .layout = planned_layout(&plan, rows->channels),
                              .metadata = plan.metadata};
        pyramid->bytes[l] =
            rows_store(rows_in_number_format(rows_pack(rows, &page->layout, false), page));
        plan.metadata = (struct metadata){.colour = plan.metadata.colour};
        plan.clipping = NULL;
    }
    return image_ok(image);
}

bool pyr_write_tiles(const pyr_image *image, const char *path, const struct pyr_tiles *tiles,
                     const struct pyr_output *options)
{
    const pyr_image *picture = pyr_collapse(image, 0);
    struct tile_pyramid *pyramid = picture ? job_alloc(picture->job, 1, sizeof *pyramid) : NULL;
    if (!pyramid)
        return false;
    pyr_job *job = picture->job;
    if (choose_layout(job, path, tiles, options, has_alpha(image_channels(picture)), pyramid) &&
        plan_image(&pyramid->plan, finest_level(picture, &pyramid->plan)) && add_levels(pyramid) &&
        pack_levels(pyramid) &&
        (is_deep_zoom_name(path) ? write_deep_zoom : write_tiled_tiff)(pyramid))
        warn_of_clipping(&pyramid->plan);
    return output_commit(job);
}
