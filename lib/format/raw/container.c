/*
 * Most raw files are TIFFs, and LibRaw takes some ordinary TIFFs that name a camera for raw. So the
 * directories decide: a raw file has one whose samples are a sensor's.
 *
 * Many of LibRaw's decoders read past the end of a file without a word, and make up pixels. So a
 * cut is found here, from the lengths that each kind of container states.
 */
#include "format/raw/codec.h"
#include "meta/blob.h"

enum { MOST_LINKED = 6, MOST_BENEATH = 8, MOST_DIRECTORIES = MOST_LINKED * (1 + MOST_BENEATH) };
enum { TAG_CFA_PATTERN = 33422, TAG_DNG_VERSION = 50706, TAG_SONY_RAW = 28672 };
enum { PANASONIC_BITS = 10, PANASONIC_ENCODING = 45, PANASONIC_DATA = 280 };

bool raw_sniff(const uint8_t *head, size_t size)
{
    static const struct {
        size_t at;
        const char *bytes;
    } signatures[] = {{0, "IIRO"},     {0, "IIRS"},    {0, "MMOR"}, /* Olympus */
                      {0, "FUJIFILM"}, {0, "FOVb"},                 /* Fujifilm and Sigma */
                      {4, "ftypcrx "}, {6, "HEAPCCDR"}};            /* Canon's CR3 and CRW */
    for (size_t i = 0; i < COUNT(signatures); i++)
        if (blob_has_at((struct blob){head, size}, signatures[i].at, signatures[i].bytes))
            return true;
    return HOLDS(head, size, 0, "IIU\0") || HOLDS(head, size, 0, "\0MRM"); /* Panasonic, Minolta */
}

/* The first few directories, and those beneath them. Returns their number. */
static size_t list_directories(const struct ifd_source *source, size_t ifd,
                               size_t list[MOST_DIRECTORIES])
{
    size_t count = 0;
    for (size_t i = 0; ifd && i < MOST_LINKED; i++, ifd = ifd_next(source, ifd)) {
        struct ifd_entry beneath = {0};
        list[count++] = ifd;
        if (ifd_find(source, ifd, TAG_SUB_IFDS, &beneath))
            for (size_t k = 0; k < min_size(beneath.count, MOST_BENEATH); k++)
                list[count++] = entry_nth_number(source, &beneath, k);
    }
    return count;
}

static bool holds_sensor_data(const struct ifd_source *source, size_t ifd)
{
    /* Photometric interpretations, and the compressions of Leaf, Kodak, Sony, Nikon and others. */
    static const struct {
        unsigned tag;
        size_t value;
    } signs[] = {{TAG_PHOTOMETRIC, 32803}, {TAG_PHOTOMETRIC, 34892}, {TAG_COMPRESSION, 99},
                 {TAG_COMPRESSION, 262},   {TAG_COMPRESSION, 32767}, {TAG_COMPRESSION, 32769},
                 {TAG_COMPRESSION, 32770}, {TAG_COMPRESSION, 32772}, {TAG_COMPRESSION, 32867},
                 {TAG_COMPRESSION, 34713}, {TAG_COMPRESSION, 65000}, {TAG_COMPRESSION, 65535}};
    struct ifd_entry entry;
    bool has_filters = false;
    for (size_t i = 0; ifd_entry(source, ifd, i, &entry); i++) {
        for (size_t k = 0; k < COUNT(signs); k++)
            if (entry.tag == signs[k].tag && entry_number(source, &entry) == signs[k].value)
                return true;
        has_filters |= entry.tag == TAG_CFA_PATTERN || entry.tag == TAG_SONY_RAW;
    }
    /* A developed picture may inherit those tags, but it is not also a subdirectory's. */
    return has_filters && ifd != ifd_fetch_number(source, 4, 4);
}

/* Canon's CR2 and 1D, and Phase One, mark their files after the header. */
static bool has_makers_mark(const struct ifd_source *source, size_t first)
{
    uint8_t mark[4];
    return first >= 16 && !source->bigtiff && ifd_fetch(source, 8, mark, sizeof mark) &&
           (!memcmp(mark, "CR\2", 4) || !memcmp(mark, "\xba\xb0\xac\xbb", 4) ||
            !memcmp(mark, "IIII", 4) || !memcmp(mark, "MMMM", 4));
}

const struct format *raw_variant_of_tiff(struct input *in)
{
    struct ifd_source source;
    struct ifd_entry entry;
    const size_t first = open_random_access(in, &source) ? ifd_first(&source) : 0;
    const bool is_dng = ifd_find(&source, first, TAG_DNG_VERSION, &entry);
    bool is_raw =
        has_makers_mark(&source, first) ||
        (is_dng && ifd_number(&source, first, TAG_SUBFILE_TYPE)); /* the rest may be cut off */
    size_t list[MOST_DIRECTORIES];
    if (is_dng || ifd_find(&source, first, TAG_MAKE, &entry))
        for (size_t i = list_directories(&source, first, list); !is_raw && i--;)
            is_raw = holds_sensor_data(&source, list[i]);
    return is_raw ? format_of(PYR_RAW) : NULL;
}

static bool lies_outside(const struct ifd_source *source, size_t at, size_t size)
{
    return at > source->size || size > source->size - at;
}

static bool has_cut_pieces(const struct ifd_source *source, size_t ifd, unsigned offsets_tag,
                           unsigned sizes_tag)
{
    struct ifd_entry offsets, sizes;
    if (!ifd_find(source, ifd, offsets_tag, &offsets) || !ifd_find(source, ifd, sizes_tag, &sizes))
        return false;
    if (lies_outside(source, offsets.at, offsets.count * field_unit(offsets.type)) ||
        lies_outside(source, sizes.at, sizes.count * field_unit(sizes.type)))
        return true;
    for (size_t i = 0; i < min_size(min_size(offsets.count, sizes.count), source->size); i++)
        if (lies_outside(source, entry_nth_number(source, &offsets, i),
                         entry_nth_number(source, &sizes, i)))
            return true;
    return false;
}

static bool tiff_is_cut(const struct ifd_source *source, size_t first)
{
    size_t list[MOST_DIRECTORIES];
    for (size_t i = list_directories(source, first, list); i--;)
        if (has_cut_pieces(source, list[i], TAG_STRIP_OFFSETS, TAG_STRIP_SIZES) ||
            has_cut_pieces(source, list[i], TAG_TILE_OFFSETS, TAG_TILE_SIZES))
            return true;
    return false;
}

/* It states no length. Up to encoding 7, a block of 16 bytes holds a fixed number of pixels. */
static bool panasonic_is_cut(const struct ifd_source *source, size_t ifd, size_t pixels)
{
    const size_t encoding = ifd_number(source, ifd, PANASONIC_ENCODING);
    const size_t in_block = encoding != 5                                   ? 14
                            : ifd_number(source, ifd, PANASONIC_BITS) == 12 ? 10
                                                                            : 9;
    return encoding <= 7 &&
           lies_outside(source, ifd_number(source, ifd, PANASONIC_DATA), pixels / in_block * 16);
}

/* An ISO box starts with its size, or with 1 if that follows its name in 64 bits. */
static bool boxes_are_cut(const struct ifd_source *source)
{
    for (size_t at = 0, size = 0; at < source->size; at += size) {
        size = ifd_fetch_number(source, at, 4);
        size = size == 1 ? ifd_fetch_number(source, at + 8, 8) : size;
        if (size < 8 || lies_outside(source, at, size))
            return size >= 8;
    }
    return false;
}

bool raw_is_cut(struct blob file, size_t sensor_pixels)
{
    enum { FUJI_DATA = 100, FUJI_DATA_SIZE = 104, MINOLTA_HEADER_SIZE = 4 };
    struct ifd_source source = {.data = file.data, .size = file.size, .big_endian = true};
    if (blob_has_at(file, 0, "FUJIFILM"))
        return lies_outside(&source, ifd_fetch_number(&source, FUJI_DATA, 4),
                            ifd_fetch_number(&source, FUJI_DATA_SIZE, 4));
    if (blob_has_at(file, 4, "ftyp"))
        return boxes_are_cut(&source);
    if (blob_has_at(file, 1, "MRM"))
        return lies_outside(&source, 8 + ifd_fetch_number(&source, MINOLTA_HEADER_SIZE, 4),
                            sensor_pixels * 12 / 8);
    const size_t first = raw_first_directory(&source);
    return blob_has_at(file, 0, "IIU") ? panasonic_is_cut(&source, first, sensor_pixels)
                                       : tiff_is_cut(&source, first);
}

bool raw_has_plain_tiles(struct blob file)
{
    struct ifd_source source = {.data = file.data, .size = file.size};
    size_t list[MOST_DIRECTORIES];
    for (size_t i = list_directories(&source, ifd_first(&source), list); i--;) {
        const size_t tile_width = ifd_number(&source, list[i], TAG_TILE_WIDTH);
        if (tile_width && tile_width != ifd_number(&source, list[i], TAG_WIDTH) &&
            ifd_number(&source, list[i], TAG_COMPRESSION) <= 1 &&
            !ifd_number(&source, list[i], TAG_SUBFILE_TYPE) && holds_sensor_data(&source, list[i]))
            return true;
    }
    return false;
}

/* One camera's files start alike, up to the first offset that varies. */
size_t raw_joined_file(struct blob file)
{
    const size_t size = blob_has_at(file, 8, "CR") ? 12 : 20;
    const uint8_t *next =
        file.size > size ? memmem(file.data + size, file.size - size, file.data, size) : NULL;
    return next ? (size_t)(next - file.data) : file.size;
}

size_t raw_first_directory(struct ifd_source *source)
{
    const struct blob file = {source->data, source->size};
    const size_t first = ifd_first(source);
    const bool has_own_magic =
        blob_has_at(file, 0, "IIR") || blob_has_at(file, 0, "IIU") || blob_has_at(file, 0, "MMOR");
    return has_own_magic ? ifd_fetch_number(source, 4, 4) : first;
}
