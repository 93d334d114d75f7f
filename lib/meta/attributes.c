#include "meta/attributes.h"

#include "meta/exif.h"

enum { LONGEST_NAME = 255, SIZE_BYTES = 4 };

static const struct {
    const char *name;
    unsigned tag;
} credits[] = {{"owner", TAG_COPYRIGHT}, {"comments", TAG_DESCRIPTION}, {"capDate", TAG_DATE}};

bool attribute_next(struct blob *list, struct attribute *attribute)
{
    const struct blob name = blob_before_zero(*list);
    const struct blob type = blob_before_zero(blob_from(*list, name.size + 1));
    const size_t at = name.size + type.size + 2 + SIZE_BYTES;
    if (!name.size || !type.size || max_size(name.size, type.size) > LONGEST_NAME ||
        at > list->size)
        return false;
    const size_t end = at + load_number(list->data + at - SIZE_BYTES, SIZE_BYTES, false);
    if (end > list->size)
        return false;
    *attribute = (struct attribute){(const char *)name.data, (const char *)type.data,
                                    blob_slice(*list, at, end), blob_slice(*list, 0, end)};
    *list = blob_from(*list, end);
    return true;
}

void attribute_add(pyr_job *job, struct blob_builder *list, const char *name, const char *type,
                   struct blob value)
{
    uint8_t size[SIZE_BYTES];
    store_number(size, sizeof size, false, value.size);
    builder_add(job, list, (struct blob){(const uint8_t *)name, strlen(name) + 1});
    builder_add(job, list, (struct blob){(const uint8_t *)type, strlen(type) + 1});
    builder_add(job, list, (struct blob){size, sizeof size});
    builder_add(job, list, value);
}

/* The names are those of OpenEXR's standard attributes, and of OpenImageIO's. */
static unsigned undone_by(const struct attribute *attribute)
{
    static const struct {
        const char *name;
        unsigned changes;
    } known[] = {
        {"acesImageContainerFlag", CHANGE_FILE},
        {"channels", CHANGE_FILE},
        {"chromaticities", CHANGE_FILE},
        {"chunkCount", CHANGE_FILE},
        {"compression", CHANGE_FILE},
        {"dataWindow", CHANGE_FILE},
        {"deepImageState", CHANGE_FILE},
        {"displayWindow", CHANGE_FILE},
        {"dwaCompressionLevel", CHANGE_FILE},
        {"lineOrder", CHANGE_FILE},
        {"maxSamplesPerPixel", CHANGE_FILE},
        {"multiView", CHANGE_FILE},
        {"pixelAspectRatio", CHANGE_FILE},
        {"tiles", CHANGE_FILE},
        {"type", CHANGE_FILE},
        {"version", CHANGE_FILE},
        {"xDensity", CHANGE_FILE},
        {"oiio:AverageColor", CHANGE_PIXELS},
        {"oiio:ConstantColor", CHANGE_PIXELS},
        {"oiio:SHA-1", CHANGE_PIXELS},
        {"ascFramingDecisionList", CHANGE_SCALE | CHANGE_VIEW},
        {"originalDataWindow", CHANGE_SCALE | CHANGE_VIEW},
        {"envmap", CHANGE_VIEW},
        {"screenWindowCenter", CHANGE_VIEW},
        {"screenWindowWidth", CHANGE_VIEW},
        {"sensorAcquisitionRectangle", CHANGE_VIEW},
        {"sensorCenterOffset", CHANGE_VIEW},
        {"worldToNDC", CHANGE_VIEW},
        {"wrapmodes", CHANGE_VIEW},
        {"adoptedNeutral", CHANGE_COLOURS},
        {"colorInteropID", CHANGE_COLOURS},
        {"lookModTransform", CHANGE_COLOURS},
        {"oiio:ColorSpace", CHANGE_COLOURS},
        {"renderingTransform", CHANGE_COLOURS},
    };
    for (size_t i = 0; i < COUNT(known); i++)
        if (!strcmp(attribute->name, known[i].name))
            return known[i].changes;
    return strcmp(attribute->type, "preview") != 0 ? 0 : CHANGE_PIXELS;
}

/* Every file has a screen window. The usual one, of width 1 round the origin, says nothing. */
static bool is_usual_window(const struct attribute *attribute)
{
    static const uint8_t origin[8], one[] = {0, 0, 0x80, 0x3f};
    return (!strcmp(attribute->name, "screenWindowCenter") &&
            blob_equals(attribute->value, (struct blob){origin, sizeof origin})) ||
           (!strcmp(attribute->name, "screenWindowWidth") &&
            blob_equals(attribute->value, (struct blob){one, sizeof one}));
}

struct blob attributes_after(pyr_job *job, struct blob list, enum attribute_change change)
{
    struct blob_builder kept = {0};
    for (struct attribute attribute; attribute_next(&list, &attribute);)
        if (!(undone_by(&attribute) & change) && !is_usual_window(&attribute))
            builder_add(job, &kept, attribute.whole);
    return builder_blob(&kept);
}

static unsigned credit_tag(const struct attribute *attribute)
{
    for (size_t i = 0; i < COUNT(credits); i++)
        if (!strcmp(attribute->name, credits[i].name) && !strcmp(attribute->type, "string") &&
            attribute->value.size && attribute->value.size < MAX_VALUES_SIZE)
            return credits[i].tag;
    return 0;
}

struct blob attributes_to_exif(pyr_job *job, struct blob *list)
{
    struct tags tags = {0};
    struct blob_builder rest = {0};
    for (struct attribute attribute; attribute_next(list, &attribute);) {
        const unsigned tag = credit_tag(&attribute);
        const struct blob parts[] = {attribute.value, {(const uint8_t *)"", 1}};
        const struct blob text = tag ? blob_join(job, parts, COUNT(parts)) : (struct blob){0};
        if (text.size)
            ifd_set(&tags.image, (struct ifd_field){tag, FIELD_ASCII, text.size, text.data, 0});
        else
            builder_add(job, &rest, attribute.whole);
    }
    *list = builder_blob(&rest);
    return exif_of_tags(job, &tags);
}

static struct blob take_text(struct ifd *ifd, unsigned tag)
{
    const struct ifd_field *field = ifd_field(ifd, tag);
    const struct blob text = field && field->type == FIELD_ASCII
                                 ? blob_before_zero((struct blob){field->values, field->count})
                                 : (struct blob){0};
    ifd_remove(ifd, tag);
    return text;
}

bool attributes_from_exif(pyr_job *job, struct blob *list, struct blob exif)
{
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    struct tags tags = {0};
    struct blob_builder all = {0};
    const size_t first = ifd_first(&source);
    const unsigned lost = tags_read(job, &source, first, &tags);
    const struct blob taken = take_text(&tags.camera, TAG_DATE_TAKEN);
    builder_add(job, &all, *list);
    for (size_t i = 0; i < COUNT(credits); i++) {
        const struct blob own = take_text(&tags.image, credits[i].tag);
        const struct blob text = credits[i].tag == TAG_DATE && taken.size ? taken : own;
        if (text.size)
            attribute_add(job, &all, credits[i].name, "string", text);
    }
    *list = builder_blob(&all);
    return first && !lost && !tags.image.count && !tags.camera.count && !tags.gps.count;
}
