/*
 * Dropping what tells where a photograph was taken, with which camera, and whose that is. Only what
 * a standard describes can be judged, so unknown tags, namespaces and keywords go too. What stays
 * is copied to new bytes. Free text, such as a caption, stays as its author wrote it.
 */
#include "meta/attributes.h"
#include "meta/exif.h"
#include "meta/hidden.h"

static bool is_lower(struct blob name, size_t at)
{
    return at < name.size && name.data[at] >= 'a' && name.data[at] <= 'z';
}

static bool is_upper(struct blob name, size_t at)
{
    return at < name.size && name.data[at] >= 'A' && name.data[at] <= 'Z';
}

/* As in "ProvinceState" or "exif:state"; but "Opacity" has no "city". */
static bool is_word_break(struct blob name, size_t at)
{
    return !at || !is_lower(name, at) || !(is_lower(name, at - 1) || is_upper(name, at - 1));
}

/* Whether a name holds one of some words, which are in lower case. */
static bool mentions(struct blob name, const char *const *words, size_t count, bool whole)
{
    for (size_t w = 0; w < count; w++) {
        const size_t length = strlen(words[w]);
        for (size_t at = 0; at + length <= name.size; at++) {
            size_t same = 0;
            while (same < length && (name.data[at + same] | 0x20) == words[w][same])
                same++;
            if (same == length &&
                (!whole || (is_word_break(name, at) && is_word_break(name, at + length))))
                return true;
        }
    }
    return false;
}

static bool names_rights(struct blob name)
{
    static const char *const words[] = {"copyright", "rights", "licens", "licenc"};
    return mentions(name, words, COUNT(words), false);
}

static bool is_private_name(struct blob name)
{
    static const char *const parts[] = {
        "gps",      "latitude", "longitude", "altitude", "location",     "country",
        "province", "address",  "postal",    "ciadr",    "citel",        "serial",
        "uniqueid", "owner",    "makernote", "filepath", "hostcomputer", "camerauuid"};
    static const char *const words[] = {"city", "state", "coverage", "geo", "lat", "lon", "rtk"};
    return !names_rights(name) && (mentions(name, parts, COUNT(parts), false) ||
                                   mentions(name, words, COUNT(words), true));
}

static bool node_is_private(const struct xmp_node *node)
{
    static const char *const of_rights[] = {XMP_RIGHTS, "http://ns.useplus.org/",
                                            "http://creativecommons.org/ns",
                                            "http://web.resource.org/cc/"};
    static const char *const standard[] = {"adobe:ns:meta/",
                                           "http://ns.adobe.com/",
                                           "http://www.w3.org/1999/02/22-rdf-syntax-ns",
                                           XMP_XML,
                                           "http://purl.org/dc/elements/",
                                           "http://iptc.org/std/",
                                           "http://cipa.jp/exif/",
                                           "http://www.metadataworkinggroup.com/",
                                           "http://ns.microsoft.com/photo/",
                                           (XMP_PANORAMA)};
    if (blob_starts_with_any(node->space, of_rights, COUNT(of_rights)))
        return false;
    return !blob_starts_with_any(node->space, standard, COUNT(standard)) ||
           (node->kind != XMP_DECLARATION && is_private_name(node->name));
}

/* Record 2 has places in 26, 27 and 90 to 101, and makers' own datasets after 154. */
static bool dataset_is_private(unsigned dataset)
{
    const unsigned number = dataset & 0xff;
    if (dataset >> 8 != 2)
        return dataset != IPTC_DATASET(1, 0) && dataset != IPTC_DATASET(1, 90); /* its encoding */
    return number == 26 || number == 27 || (number >= 90 && number <= 101) || number > 154;
}

/* XML or JSON in the place of a caption: libvips, for one, can list all of EXIF there. */
static bool is_program_data(struct blob text)
{
    static const char *const starts[] = {"<?xml", "{\"", "{\n", "{ \"", "{\r"};
    return blob_starts_with_any(text, starts, COUNT(starts));
}

static bool text_is_private(struct blob keyword, struct blob text)
{
    static const char *const standard[] = {"title",   "author",     "description", "creation",
                                           "warning", "disclaimer", "source",      "comment"};
    return is_private_name(keyword) || is_program_data(text) ||
           !(names_rights(keyword) || mentions(keyword, standard, COUNT(standard), true));
}

/* Programs put whole tables of their own into strings, and into types that only they can read. */
static bool attribute_is_private(const struct attribute *attribute)
{
    static const char *const numbers[] = {"box2",     "double",   "envmap", "float",
                                          "int",      "keycode",  "m33",    "m44",
                                          "rational", "timecode", "v2",     "v3"};
    static const char *const texts[] = {
        "cameraFirmware",  "cameraMake",   "cameraModel",        "capDate",   "colorInteropID",
        "comments",        "lensFirmware", "lensMake",           "lensModel", "lookModTransform",
        "oiio:ColorSpace", "reelName",     "renderingTransform", "view",      "wrapmodes"};
    const struct blob name = blob_of_text(attribute->name);
    return is_private_name(name) ||
           !(blob_starts_with_any(blob_of_text(attribute->type), numbers, COUNT(numbers)) ||
             blob_starts_with_any(name, texts, COUNT(texts)) || names_rights(name));
}

static bool is_public_image_tag(unsigned tag)
{
    return is_exif_image_tag(tag) && tag != TAG_COMPUTER;
}

/* EXIF 3.0's tags, but for the maker note, sound file, unique ID, owner and serial numbers. */
static bool is_public_camera_tag(unsigned tag)
{
    static const unsigned ranges[][2] = {
        {0x829a, 0x829d}, {0x8822, 0x8824}, {0x8827, 0x8835}, {0x9000, 0x9012}, {0x9101, 0x9102},
        {0x9201, 0x9214}, {0x9286, 0x9292}, {0xa000, 0xa003}, {0xa20b, 0xa217}, {0xa300, 0xa40a},
        {0xa40c, 0xa40c}, {0xa432, 0xa434}, {0xa436, 0xa43c}, {0xa460, 0xa462}, {0xa500, 0xa500}};
    for (size_t i = 0; i < COUNT(ranges); i++)
        if (tag >= ranges[i][0] && tag <= ranges[i][1])
            return true;
    return false;
}

static struct blob public_exif(pyr_job *job, struct blob exif)
{
    struct tags tags = {0};
    exif_take_apart(job, exif, is_public_image_tag, is_public_camera_tag, &tags);
    const struct ifd_field *caption = ifd_field(&tags.image, TAG_DESCRIPTION);
    if (caption && caption->values &&
        is_program_data((struct blob){caption->values, caption->count}))
        ifd_remove(&tags.image, TAG_DESCRIPTION);
    return exif_of_tags(job, &tags);
}

static bool is_within_dropped(const struct xmp_tree *tree, const struct xmp_node *node)
{
    for (size_t i = node->parent; i; i = tree->nodes[i].parent)
        if (tree->nodes[i].dropped)
            return true;
    return false;
}

/* An embedded picture has metadata of its own, so it goes too. */
void metadata_drop_private(pyr_job *job, struct metadata *metadata)
{
    metadata->exif = public_exif(job, exif_with_slide_scale(job, metadata->exif, 1, true));
    metadata_drop_previews(job, metadata);
    struct xmp_tree tree = xmp_open(job, metadata->xmp);
    xmp_drop_if(&tree, node_is_private);
    const struct xmp_node *root = xmp_find(&tree, NULL, XMP_RDF, "RDF");
    const bool stays = root && !is_within_dropped(&tree, root);
    const struct blob xmp = xmp_close(&tree);
    metadata->xmp = stays ? xmp : (struct blob){0};
    iptc_drop_if(job, &metadata->iptc, dataset_is_private);
    texts_drop_if(job, &metadata->text, text_is_private);
    if (is_program_data(metadata->comment))
        metadata->comment = (struct blob){0};
    struct blob_builder kept = {0};
    for (struct attribute attribute; attribute_next(&metadata->attributes, &attribute);)
        if (!attribute_is_private(&attribute))
            builder_add(job, &kept, attribute.whole);
    metadata->attributes = builder_blob(&kept);
}
