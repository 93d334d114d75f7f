#include "format/exr/codec.h"

#ifdef HAVE_EXR
#include <math.h>

#include "meta/attributes.h"
#include "meta/colour_tags.h"

static bool check_storage(struct input *in, exr_const_context_t lib, struct exr_header *header)
{
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    exr_compression_t compression = EXR_COMPRESSION_NONE;
    int parts = 1;
    openexr.get_storage(lib, 0, &storage);
    openexr.get_compression(lib, 0, &compression);
    openexr.get_count(lib, &parts);
    header->tiled = storage == EXR_STORAGE_TILED;
    if (!header->tiled && storage != EXR_STORAGE_SCANLINE)
        return job_fail(in->job, in->name, "deep OpenEXR is not supported; flatten it first");
    const bool has_dwa = OPENEXR_VERSION_MAJOR > 3 || OPENEXR_VERSION_MINOR > 1;
    if (!has_dwa && (compression == EXR_COMPRESSION_DWAA || compression == EXR_COMPRESSION_DWAB))
        return job_fail(in->job, in->name,
                        "DWA compression needs OpenEXR 3.2; convert the file with "
                        "`exrmaketiled -z zip IN OUT`");
    if (parts > 1)
        job_warn(in->job, in->name, "holds %d parts; only the first one is used", parts);
    int32_t levels_across = 1, levels_down = 1;
    if (header->tiled)
        openexr.get_tile_levels(lib, 0, &levels_across, &levels_down);
    if (levels_across > 1 || levels_down > 1)
        job_note_loss(in->job, in->name, "its reduced levels are not written");
    return true;
}

/* The channel with this name in the layer whose prefix is the first `length` bytes of `layer`. */
static int find_channel(const exr_attr_chlist_t *list, const char *layer, size_t length,
                        const char *name)
{
    for (int i = 0; i < list->num_channels; i++) {
        const char *own = list->entries[i].name.str;
        if (!strncmp(own, layer, length) && !strcmp(own + length, name))
            return i;
    }
    return -1;
}

/* Returns how many channels the layer gives a picture, or 0. */
static size_t find_layer(const exr_attr_chlist_t *list, const char *layer, size_t length,
                         struct exr_header *header)
{
    static const char *const sets[][3] = {{"R", "G", "B"}, {"RY", "Y", "BY"}, {"Y"}};
    for (size_t set = 0; set < COUNT(sets); set++) {
        size_t count = 0;
        bool found = true;
        for (; count < 3 && sets[set][count]; count++) {
            header->source[count] = find_channel(list, layer, length, sets[set][count]);
            found = found && header->source[count] >= 0;
        }
        header->chroma = set == 1;
        header->source[count] = find_channel(list, layer, length, "A");
        if (found)
            return count + (header->source[count] >= 0);
    }
    return 0;
}

/* The unnamed layer; or else the first that has colours; or else the first channel, as grey. */
static size_t choose_channels(struct input *in, const exr_attr_chlist_t *list,
                              struct exr_header *header)
{
    size_t count = find_layer(list, "", 0, header);
    for (int i = 0; !count && i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str, *dot = strrchr(name, '.');
        count = dot ? find_layer(list, name, (size_t)(dot + 1 - name), header) : 0;
    }
    if (!count) {
        header->source[count++] = 0;
        header->chroma = false;
    }
    if ((size_t)list->num_channels > count)
        job_warn(in->job, in->name, "using %zu of its %d channels, from '%.60s' on", count,
                 list->num_channels, list->entries[header->source[0]].name.str);
    return count;
}

/* Notes whether halves can hold the channels that are read, and what a copy of them would lose. */
static void examine_channels(struct decoder *decoder, const exr_attr_chlist_t *list,
                             const struct exr_header *header)
{
    const struct input *in = decoder->in;
    bool halves = true;
    for (size_t c = 0; c < decoder->page.layout.channels; c++) {
        const exr_attr_chlist_entry_t *channel = &list->entries[header->source[c]];
        const char *name = channel->name.str;
        halves = halves && channel->pixel_type == EXR_PIXEL_HALF;
        if (channel->pixel_type == EXR_PIXEL_UINT)
            job_note_loss(in->job, in->name, "its integers become floats");
        if (strspn(name, "RGBAY") != strlen(name))
            job_note_loss(in->job, in->name, "its channel '%.60s' loses its name", name);
    }
    if (halves)
        decoder->page.metadata.precision = blob_of_text("half");
}

/*
 * The weights sum to 1, and mix the primaries to white. By Cramer's rule each is y times an area.
 */
static void luminance_weights(const double xy[8], float weights[3])
{
    double parts[3], sum = 0;
    for (size_t c = 0; c < 3; c++) {
        const double *a = xy + (c + 1) % 3 * 2, *b = xy + (c + 2) % 3 * 2, *white = xy + 6;
        parts[c] = xy[2 * c + 1] *
                   ((a[0] - white[0]) * (b[1] - white[1]) - (b[0] - white[0]) * (a[1] - white[1]));
        sum += parts[c];
    }
    for (size_t c = 0; c < 3; c++)
        weights[c] = (float)(parts[c] / sum);
}

static void read_colour(struct decoder *decoder, exr_const_context_t lib, struct exr_header *header)
{
    struct colour_space *space = &decoder->page.metadata.colour;
    exr_attr_chromaticities_t c = {0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};
    const bool stated = !openexr.attr_get_chromaticities(lib, 0, "chromaticities", &c);
    const double xy[] = {c.red_x,  c.red_y,  c.green_x, c.green_y,
                         c.blue_x, c.blue_y, c.white_x, c.white_y};
    if (stated && decoder->page.layout.channels >= 3)
        colour_space_from_chromaticities(decoder->in->job, decoder->in->name, space, xy);
    space->linear = true;
    luminance_weights(xy, header->luminance);
}

static void read_attributes(const struct input *in, struct blob file, struct metadata *metadata)
{
    struct blob list = attributes_after(in->job, blob_from(file, EXR_ATTRIBUTES_AT), CHANGE_FILE);
    metadata->exif = attributes_to_exif(in->job, &list);
    if (list.size <= MAX_BLOB_SIZE)
        metadata->attributes = list;
    else
        metadata->uncarried |= UNCARRIED_DAMAGED;
}

/* xDensity is in pixels an inch, and the aspect is a pixel's width over its height. */
static struct resolution read_resolution(exr_const_context_t lib)
{
    float density = 0, aspect = 1;
    openexr.attr_get_float(lib, 0, "xDensity", &density);
    openexr.attr_get_float(lib, 0, "pixelAspectRatio", &aspect);
    const double across = density > 0 ? (double)density : 1, down = across * (double)aspect;
    if (!(down > 0 && fmax(across, down) < UINT32_MAX))
        return (struct resolution){0};
    return resolution_of(fraction_near(across), fraction_near(down),
                         density > 0 ? PER_INCH : NO_UNIT);
}

static size_t side_length(int32_t first, int32_t last)
{
    return last < first ? 0 : (size_t)((int64_t)last - first + 1);
}

/* The display window is the canvas on which the data window lies. */
static void read_windows(exr_const_context_t lib, struct exr_header *header, struct page *page)
{
    exr_attr_box2i_t canvas = {0}, *data = &header->window;
    openexr.get_data_window(lib, 0, data);
    openexr.get_display_window(lib, 0, &canvas);
    page->width = side_length(data->min.x, data->max.x);
    page->height = side_length(data->min.y, data->max.y);
    const struct canvas_position at = {.known = true,
                                       .x = (ptrdiff_t)data->min.x - canvas.min.x,
                                       .y = (ptrdiff_t)data->min.y - canvas.min.y,
                                       .canvas_width = side_length(canvas.min.x, canvas.max.x),
                                       .canvas_height = side_length(canvas.min.y, canvas.max.y)};
    if (at.x || at.y || at.canvas_width != page->width || at.canvas_height != page->height)
        page->metadata.position = at;
}

bool exr_read_header(struct decoder *decoder, exr_const_context_t lib, struct blob file,
                     struct exr_header *header)
{
    struct input *in = decoder->in;
    struct page *page = &decoder->page;
    const exr_attr_chlist_t *list = NULL;
    read_windows(lib, header, page);
    if (!check_storage(in, lib, header) ||
        !job_check_size(in->job, in->name, page->width, page->height))
        return false;
    int32_t across = (int32_t)page->width, down = 0;
    if (header->tiled)
        openexr.get_tile_sizes(lib, 0, 0, 0, &across, &down);
    else
        openexr.get_scanlines_per_chunk(lib, 0, &down);
    if (openexr.get_channels(lib, 0, &list) || list->num_channels < 1 || across < 1 || down < 1)
        return job_fail(in->job, in->name, "damaged OpenEXR: it has no channels, or empty tiles");
    header->chunk_width = min_size((size_t)across, page->width);
    header->chunk_height = min_size((size_t)down, page->height);
    page->layout = (struct layout){.channels = choose_channels(in, list, header),
                                   .type = PYR_DEPTH_FLOAT,
                                   .big_endian = HOST_BIG_ENDIAN};
    examine_channels(decoder, list, header);
    read_attributes(in, file, &page->metadata);
    page->metadata.resolution = read_resolution(lib);
    read_colour(decoder, lib, header);
    return job_ok(in->job);
}
#endif
