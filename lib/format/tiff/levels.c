/*
 * A page's stored levels are those of the images after it and beneath it that have its shape and
 * its kind of samples. That leaves out a slide's label, and the 8-bit preview of a 16-bit scan.
 */
#include "format/codec.h"

#ifdef HAVE_TIFF
#include <stdlib.h>

#include "format/tiff/rows.h"

static size_t number_or(const struct ifd_source *source, size_t ifd, unsigned tag, size_t usual)
{
    const size_t number = ifd_number(source, ifd, tag);
    return number ? number : usual;
}

/* JPEG's YCbCr is decoded to RGB. */
static size_t colours_of(const struct ifd_source *source, size_t ifd)
{
    const size_t photometric = ifd_number(source, ifd, TAG_PHOTOMETRIC);
    return photometric == PHOTOMETRIC_YCBCR ? PHOTOMETRIC_RGB : photometric;
}

static bool has_same_samples(const struct ifd_source *source, size_t a, size_t b)
{
    static const unsigned tags[] = {TAG_SAMPLES, TAG_BITS, TAG_SAMPLE_FORMAT};
    for (size_t i = 0; i < COUNT(tags); i++)
        if (number_or(source, a, tags[i], 1) != number_or(source, b, tags[i], 1))
            return false;
    return colours_of(source, a) == colours_of(source, b) &&
           !ifd_number(source, a, TAG_EXTRA_SAMPLES) == !ifd_number(source, b, TAG_EXTRA_SAMPLES);
}

static struct stored_level describe_level(const struct ifd_source *source, size_t ifd)
{
    const size_t width = ifd_number(source, ifd, TAG_WIDTH);
    const size_t height = ifd_number(source, ifd, TAG_HEIGHT);
    const size_t strip = number_or(source, ifd, TAG_STRIP_ROWS, height);
    return (struct stored_level){
        .size = {width, height},
        .block = {min_size(number_or(source, ifd, TAG_TILE_WIDTH, width), width),
                  min_size(number_or(source, ifd, TAG_TILE_HEIGHT, strip), height)},
        .has_few_greys = ifd_number(source, ifd, TAG_BITS) < 8,
        .image = ifd};
}

static bool is_rounded_from(size_t side, double exact)
{
    return fabs((double)side - exact) < 1;
}

/*
 * The step of a copy of this size, where the next finer copy has the step `finer`. It is a power of
 * 2 if the sides are right for that, rounded either way. It is 0 if the shape is not the page's.
 */
static double reduction_step(struct size full, struct size reduced, double finer)
{
    const double width = (double)full.width, height = (double)full.height;
    for (size_t step = 2; step < 2 * max_size(full.width, full.height); step *= 2)
        if ((double)step > finer && is_rounded_from(reduced.width, width / (double)step) &&
            is_rounded_from(reduced.height, height / (double)step))
            return (double)step;
    /* Some step must give both sides to within a pixel. The long side tells it best. */
    const double w = (double)reduced.width, h = (double)reduced.height;
    const double step = width > height ? width / w : height / h;
    const bool has_shape = width * (h - 1) < height * (w + 1) && height * (w - 1) < width * (h + 1);
    return has_shape && step > finer ? step : 0;
}

static size_t area_of(const struct stored_level *level)
{
    return level->size.width * level->size.height;
}

static int larger_first(const void *first, const void *second)
{
    const struct stored_level *a = first, *b = second;
    if (area_of(a) != area_of(b))
        return area_of(a) > area_of(b) ? -1 : 1;
    return (a->image > b->image) - (a->image < b->image);
}

/* A part must start at a corner of the mask's blocks too. */
static void join_blocks(struct stored_level *level, struct size mask_block)
{
    if (level->block.width % mask_block.width)
        level->block.width = level->size.width;
    if (level->block.height % mask_block.height)
        level->block.height = level->size.height;
}

static bool find_mask(const struct ifd_source *source, const struct tiff_companions *companions,
                      struct stored_level *level)
{
    for (size_t i = 0; i < companions->count && !level->mask; i++) {
        if (!tiff_is_mask(source, companions->ifd[i]))
            continue;
        const struct stored_level mask = describe_level(source, companions->ifd[i]);
        if (same_size(mask.size, level->size)) {
            level->mask = mask.image;
            join_blocks(level, mask.block);
        }
    }
    return level->mask;
}

/* Adds the copies after levels[0], in any order. Returns how many levels there are then. */
static size_t gather_copies(const struct ifd_source *source,
                            const struct tiff_companions *companions, struct stored_level *levels)
{
    size_t count = 1;
    for (size_t i = 0; i < companions->count; i++) {
        struct stored_level copy = describe_level(source, companions->ifd[i]);
        if (area_of(&copy) && copy.size.width <= levels->size.width &&
            copy.size.height <= levels->size.height && tiff_may_be_level(source, copy.image) &&
            has_same_samples(source, levels->image, copy.image) &&
            (!levels->mask || find_mask(source, companions, &copy)))
            levels[count++] = copy;
    }
    return count;
}

/* GDAL stretches an overview over the whole map. Other programs reduce whole blocks of pixels. */
static struct point pitch_of(const struct ifd_source *source, const struct page *page,
                             const struct stored_level *level)
{
    const bool is_gdals = page->metadata.map.size &&
                          !ifd_text_starts(source, level->image, TAG_SOFTWARE, OWN_SOFTWARE);
    if (!is_gdals && level->step == floor(level->step))
        return (struct point){level->step, level->step};
    return (struct point){(double)page->width / (double)level->size.width,
                          (double)page->height / (double)level->size.height};
}

bool tiff_list_levels(const struct tiff_file *directory, const struct tiff_image *image,
                      size_t mask, bool with_followers, struct page *page)
{
    const struct tiff_companions companions = tiff_find_companions(directory, with_followers);
    struct stored_level *levels =
        job_alloc(directory->in->job, 1 + companions.count, sizeof *levels);
    if (!levels)
        return false;
    levels[0] = (struct stored_level){.size = {page->width, page->height},
                                      .step = 1,
                                      .pitch = {1, 1},
                                      .block = tiff_strile_size(&image->rows),
                                      .image = libtiff.CurrentDirOffset(directory->lib),
                                      .mask = mask};
    if (mask)
        join_blocks(levels, tiff_strile_size(&image->mask));
    const size_t found = gather_copies(directory->source, &companions, levels);
    qsort(levels + 1, found - 1, sizeof *levels, larger_first);
    size_t count = 1;
    for (size_t i = 1; i < found; i++) {
        const struct stored_level *finer = &levels[count - 1];
        levels[i].step = reduction_step(levels->size, levels[i].size, finer->step);
        levels[i].pitch = pitch_of(directory->source, page, &levels[i]);
        if (levels[i].step > 0 && area_of(&levels[i]) < area_of(finer))
            levels[count++] = levels[i];
    }
    page->levels = levels;
    page->level_count = count;
    return true;
}

void tiff_close_part_reader(struct tiff_part_reader *reader)
{
    tiff_image_close(&reader->image);
    tiff_close(&reader->directory);
    reader->level = 0;
}

/* libtiff and the tags that were listed may differ, if the file is damaged. */
static bool is_as_listed(const struct tiff_rows *rows, const struct stored_level *level)
{
    const struct size strile = tiff_strile_size(rows);
    return (level->block.width >= level->size.width || level->block.width % strile.width == 0) &&
           (level->block.height >= level->size.height || level->block.height % strile.height == 0);
}

static bool open_level(struct tiff_part_reader *reader, const struct tiff_image *whole,
                       const struct stored_level *level)
{
    const struct tiff_file *file = whole->rows.files;
    struct tiff_image *image = &reader->image;
    tiff_close_part_reader(reader);
    reader->directory = (struct tiff_file){.in = file->in, .source = file->source};
    if (!tiff_open(&reader->directory, level->image) || !tiff_check_tags(&reader->directory))
        return false;
    struct page page = {.width = tiff_long(reader->directory.lib, TIFFTAG_IMAGEWIDTH),
                        .height = tiff_long(reader->directory.lib, TIFFTAG_IMAGELENGTH)};
    if (!same_size((struct size){page.width, page.height}, level->size) ||
        !tiff_image_open(image, &reader->directory, level->mask, &page) ||
        !same_layout(&page.layout, &whole->layout) || !is_as_listed(&image->rows, level) ||
        (level->mask && !is_as_listed(&image->mask, level)))
        return job_fail(file->in->job, file->in->name,
                        "damaged TIFF: its stored level of %zux%zu does not fit its picture",
                        level->size.width, level->size.height);
    /* What the samples mean is often stated only once. */
    image->rows.pixels.blank = whole->rows.pixels.blank;
    image->rows.pixels.ink_profile = whole->rows.pixels.ink_profile;
    image->rows.pixels.xyz_to_srgb = whole->rows.pixels.xyz_to_srgb;
    reader->level = level->image;
    return true;
}

bool tiff_read_part(struct tiff_part_reader *reader, const struct tiff_image *whole,
                    const struct stored_level *level, struct rectangle part, uint8_t *rows,
                    size_t pitch)
{
    if (reader->level != level->image && !open_level(reader, whole, level))
        return false;
    tiff_image_aim(&reader->image, part);
    return tiff_image_read(&reader->image, rows, part.height, pitch) == part.height;
}
#endif
