#include "format/format.h"

#ifdef HAVE_TIFF
#include <stdlib.h>
#include <string.h>

#include "format/tiff/file.h"
#include "meta/exif.h"

enum { MOST_SUB_IFDS = 64 };
enum { MOST_BETWEEN_PAGES = 64 }; /* overviews and their masks; it also ends a loop of links */
_Static_assert(MOST_SUB_IFDS + MOST_BETWEEN_PAGES <= MOST_COMPANIONS, "there is room for all");

static size_t current(const struct tiff_file *directory)
{
    return libtiff.CurrentDirOffset(directory->lib);
}

/* Thumbnails, overviews and masks are not pages. */
static bool is_page(const struct ifd_source *source, size_t ifd)
{
    return !(ifd_number(source, ifd, TIFFTAG_SUBFILETYPE) &
             (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) &&
           ifd_number(source, ifd, TIFFTAG_OSUBFILETYPE) != OFILETYPE_REDUCEDIMAGE;
}

/* A directory's description, if it starts with this signature; or NULL. */
static const char *description_by(const struct tiff_file *directory, const char *signature)
{
    const char *text = NULL;
    return libtiff.GetField(directory->lib, TIFFTAG_IMAGEDESCRIPTION, &text) && text &&
                   !strncmp(text, signature, strlen(signature))
               ? text
               : NULL;
}

/*
 * Aperio does not flag the thumbnail and the levels that follow a slide. Pages that were made from
 * a slide may have its description too, but then the first is not tiled.
 */
static bool is_of_slide(const struct ifd_source *source, size_t ifd)
{
    struct ifd_source own = *source;
    return ifd_text_starts(source, ifd, TAG_DESCRIPTION, SLIDE_SIGNATURE) &&
           ifd_number(source, ifd_first(&own), TAG_TILE_WIDTH);
}

static bool is_later_page(const struct ifd_source *source, size_t ifd)
{
    return is_page(source, ifd) && !is_of_slide(source, ifd);
}

bool tiff_is_mask(const struct ifd_source *source, size_t ifd)
{
    return ifd_number(source, ifd, TIFFTAG_SUBFILETYPE) & FILETYPE_MASK;
}

bool tiff_may_be_level(const struct ifd_source *source, size_t ifd)
{
    return !tiff_is_mask(source, ifd) &&
           (!is_of_slide(source, ifd) || ifd_number(source, ifd, TAG_TILE_WIDTH));
}

static void note_lost_images(const struct input *in)
{
    job_note_loss(in->job, in->name, "its stored levels, thumbnails or masks are not kept as such");
}

/* Returns whether it found a page; or else whether it met damage. */
static bool walk_to_page(struct tiff_file *directory, bool *damaged)
{
    while (directory->lib && !libtiff.LastDirectory(directory->lib)) {
        directory->cut = false;
        *damaged = !libtiff.ReadDirectory(directory->lib);
        if (*damaged)
            break;
        if (is_later_page(directory->source, current(directory)))
            return true;
        note_lost_images(directory->in);
    }
    return false;
}

bool tiff_find_next_page(struct tiff_file *directory)
{
    bool damaged = false;
    const bool found = walk_to_page(directory, &damaged);
    return tiff_check(directory, !damaged) && found;
}

bool tiff_has_next_page(struct tiff_file *directory)
{
    bool damaged = false;
    const bool found = walk_to_page(directory, &damaged);
    if (damaged)
        job_warn(directory->in->job, directory->in->name,
                 "a later page is damaged or cut off; only what comes before it is used");
    return found;
}

struct tiff_sequel tiff_look_ahead(const struct tiff_file *directory)
{
    const struct ifd_source *source = directory->source;
    struct tiff_sequel sequel = {0};
    size_t ifd = ifd_next(source, current(directory));
    for (size_t i = 0; ifd && !is_later_page(source, ifd); i++) {
        if (!sequel.mask && ifd_number(source, ifd, TIFFTAG_SUBFILETYPE) == FILETYPE_MASK)
            sequel.mask = ifd;
        ifd = i < MOST_BETWEEN_PAGES ? ifd_next(source, ifd) : 0;
    }
    sequel.next_width = ifd_number(source, ifd, TAG_WIDTH);
    sequel.next_height = ifd_number(source, ifd, TAG_HEIGHT);
    return sequel;
}

struct tiff_companions tiff_find_companions(const struct tiff_file *directory, bool with_followers)
{
    const struct ifd_source *source = directory->source;
    struct tiff_companions found = {0};
    struct ifd_entry beneath;
    if (ifd_find(source, current(directory), TAG_SUB_IFDS, &beneath))
        for (; found.count < min_size(beneath.count, MOST_SUB_IFDS); found.count++)
            found.ifd[found.count] = entry_nth_number(source, &beneath, found.count);
    size_t ifd = with_followers ? ifd_next(source, current(directory)) : 0;
    for (size_t i = 0; i < MOST_BETWEEN_PAGES && ifd && !is_later_page(source, ifd); i++) {
        found.ifd[found.count++] = ifd;
        ifd = ifd_next(source, ifd);
    }
    return found;
}

void tiff_note_subdirectories(const struct tiff_file *directory)
{
    struct ifd_entry entry;
    if (ifd_find(directory->source, current(directory), TAG_SUB_IFDS, &entry))
        note_lost_images(directory->in);
}

/* The subdirectory that holds the picture of which this directory is a preview; or 0. */
static size_t page_beneath(const struct ifd_source *source, size_t ifd,
                           const struct ifd_entry *list)
{
    for (size_t i = 0; i < min_size(list->count, MOST_SUB_IFDS); i++) {
        const size_t sub = entry_nth_number(source, list, i);
        if (sub != ifd && is_page(source, sub) && ifd_number(source, sub, TAG_WIDTH))
            return sub;
    }
    return 0;
}

/* Some scanners put a preview first, and the picture after it or beneath it. */
bool tiff_find_first_page(struct tiff_file *directory)
{
    const struct ifd_source *source = directory->source;
    const size_t first = current(directory);
    struct ifd_entry entry;
    if (is_page(source, first))
        return true;
    note_lost_images(directory->in);
    const bool has_sub_ifds = ifd_find(source, first, TAG_SUB_IFDS, &entry);
    if (!has_sub_ifds && tiff_find_next_page(directory))
        return true;
    const size_t page = has_sub_ifds ? page_beneath(source, first, &entry) : first;
    if (!page)
        return job_fail(directory->in->job, directory->in->name,
                        "has only a preview: it is cut short, or camera raw of an unknown kind");
    return tiff_open(directory, page);
}

static bool shapes_pixels(unsigned tag)
{
    static const unsigned tags[] = {TIFFTAG_BITSPERSAMPLE,   TIFFTAG_STRIPOFFSETS,
                                    TIFFTAG_STRIPBYTECOUNTS, TIFFTAG_COLORMAP,
                                    TIFFTAG_TILEOFFSETS,     TIFFTAG_TILEBYTECOUNTS,
                                    TIFFTAG_EXTRASAMPLES,    TIFFTAG_SAMPLEFORMAT,
                                    TIFFTAG_JPEGTABLES,      TIFFTAG_YCBCRCOEFFICIENTS};
    for (size_t i = 0; i < COUNT(tags); i++)
        if (tags[i] == tag)
            return true;
    return false;
}

bool tiff_check_tags(const struct tiff_file *directory)
{
    const struct ifd_source *source = directory->source;
    struct input *in = directory->in;
    struct ifd_entry entry;
    unsigned lost = 0;
    if (!directory->cut)
        return true;
    for (size_t i = 0; ifd_entry(source, current(directory), i, &entry); i++) {
        if (entry.at <= source->size &&
            entry.count * field_unit(entry.type) <= source->size - entry.at)
            continue;
        if (shapes_pixels(entry.tag))
            return input_truncated(in);
        lost = lost ? lost : entry.tag;
    }
    if (lost)
        job_warn(in->job, in->name, "ignoring tag %u, which points past the end of the file", lost);
    return lost || input_truncated(in); /* it is the link to the next page that is cut off */
}

/* The size of a page's samples if they lie in one run, uncompressed; else 0. */
static size_t contiguous_size(TIFF *lib)
{
    if (libtiff.IsTiled(lib) || tiff_short(lib, TIFFTAG_COMPRESSION) != COMPRESSION_NONE)
        return 0;
    const size_t size = libtiff.ScanlineSize64(lib) * tiff_long(lib, TIFFTAG_IMAGELENGTH);
    const bool planar = tiff_short(lib, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    return planar ? size * tiff_short(lib, TIFFTAG_SAMPLESPERPIXEL) : size;
}

/*
 * Programs that take a frame out of a stack copy its description, so the frames must be there too.
 * Only a file that is laid out as ImageJ's are, with the samples last, can be a stack cut short.
 */
struct imagej_stack tiff_find_stack(const struct tiff_file *directory)
{
    static const char key[] = "\nimages=";
    static const struct imagej_stack none;
    TIFF *lib = directory->lib;
    const char *text = description_by(directory, "ImageJ=");
    if (!libtiff.LastDirectory(lib) || !text || !(text = strstr(text, key)))
        return none;
    const struct imagej_stack stack = {strtoull(text + strlen(key), NULL, 10),
                                       libtiff.GetStrileOffset(lib, 0), contiguous_size(lib)};
    const size_t ifd = current(directory), end = ifd > stack.start ? ifd : directory->source->size;
    if (stack.frames < 2 || !stack.frame_size || stack.start >= end)
        return none;
    if (2 * (end - stack.start) / stack.frame_size >= (ifd > stack.start ? 4U : 3U))
        return stack;
    if (ifd < stack.start)
        job_warn(directory->in->job, directory->in->name,
                 "holds only one of the %zu images that its ImageJ description counts",
                 stack.frames);
    return none;
}
#endif
