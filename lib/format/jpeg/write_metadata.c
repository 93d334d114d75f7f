#include <math.h>

#include "format/jpeg/metadata.h"
#include "meta/blob.h"
#include "meta/exif.h"
#include "meta/metadata.h"
#include "meta/xmp.h"

enum {
    MAX_PROFILE_SIZE = 255 * (SEGMENT_SIZE - 14)
}; /* numbered by one byte, in a 14-byte prefix */

#define SIGNATURE(text) ((struct blob){(const uint8_t *)(text), sizeof(text)})

size_t jpeg_metadata_bound(const struct metadata *m)
{
    const size_t size =
        m->colour.icc.size + m->exif.size + m->xmp.size + m->iptc.size + m->comment.size;
    return 2 * size + KIB;
}

/* A resolution in JFIF's 16-bit whole numbers of a unit; unknown if they are not near it. */
static struct resolution round_resolution(struct resolution r, enum resolution_unit unit)
{
    const double one = pixels_per_metre((struct fraction){1, 1}, unit);
    const double x = round(pixels_per_metre(r.x, r.unit) / one);
    const double y = round(pixels_per_metre(r.y, r.unit) / one);
    if (fmax(x, y) > UINT16_MAX)
        return (struct resolution){0};
    const struct resolution whole = {unit, {(uint32_t)x, 1}, {(uint32_t)y, 1}};
    return resolutions_within(whole, r, SAME_RESOLUTION) ? whole : (struct resolution){0};
}

/* Unknown if JFIF cannot state the resolution. */
static struct resolution jfif_resolution(struct resolution r)
{
    if (r.unit == NO_UNIT) {
        const struct fraction shape = pixel_shape(r);
        r = (struct resolution){NO_UNIT, {shape.numerator, 1}, {shape.denominator, 1}};
    }
    const struct resolution own = round_resolution(r, r.unit);
    return own.unit || r.unit <= NO_UNIT
               ? own
               : round_resolution(r, r.unit == PER_INCH ? PER_CENTIMETRE : PER_INCH);
}

void jpeg_set_density(j_compress_ptr lib, const struct metadata *metadata)
{
    const struct resolution whole = jfif_resolution(metadata->resolution);
    if (!whole.unit)
        return;
    lib->density_unit = (UINT8)(whole.unit - 1);
    lib->X_density = (UINT16)whole.x.numerator;
    lib->Y_density = (UINT16)whole.y.numerator;
}

static void write_segment(j_compress_ptr lib, int marker, struct blob head, struct blob data)
{
    jpeg_write_m_header(lib, marker, (unsigned)(head.size + data.size));
    for (size_t i = 0; i < head.size + data.size; i++)
        jpeg_write_m_byte(lib, i < head.size ? head.data[i] : data.data[i - head.size]);
}

static void write_segments(j_compress_ptr lib, int marker, struct blob head, struct blob data)
{
    const size_t room = SEGMENT_SIZE - head.size;
    for (size_t at = 0; at < data.size; at += room)
        write_segment(lib, marker, head, blob_slice(data, at, at + room));
}

static bool fits_segments(const struct encoder *encoder, const char *what, size_t size, size_t most)
{
    if (size > most)
        job_warn(encoder->job, output_name(encoder->out),
                 "dropping the %s: JPEG holds %zu bytes of it, not %zu", what, most, size);
    return size && size <= most;
}

static void write_xmp(j_compress_ptr lib, const struct encoder *encoder, struct blob xmp)
{
    enum { MAIN_LIMIT = 65502 }; /* as the XMP specification sets it */
    const struct xmp_parts parts = xmp_split(encoder->job, xmp, MAIN_LIMIT);
    if (!fits_segments(encoder, "XMP", parts.main.size ? parts.main.size : xmp.size, MAIN_LIMIT))
        return;
    write_segment(lib, MARKER_EXIF, SIGNATURE(XMP_PREFIX), parts.main);
    uint8_t head[sizeof EXTENDED_XMP_PREFIX + EXTENSION_HEAD] = EXTENDED_XMP_PREFIX;
    memcpy(head + sizeof EXTENDED_XMP_PREFIX, parts.digest, XMP_DIGEST_SIZE);
    store_number(head + sizeof head - 8, 4, true, parts.extension.size);
    const size_t room = SEGMENT_SIZE - sizeof head;
    for (size_t at = 0; at < parts.extension.size; at += room) {
        store_number(head + sizeof head - 4, 4, true, at);
        write_segment(lib, MARKER_EXIF, (struct blob){head, sizeof head},
                      blob_slice(parts.extension, at, at + room));
    }
}

void jpeg_write_metadata(j_compress_ptr lib, const struct encoder *encoder,
                         const struct metadata *metadata)
{
    struct blob exif = metadata->exif;
    const struct blob icc = metadata->colour.icc;
    if (metadata->resolution.unit && !jfif_resolution(metadata->resolution).unit &&
        !exif_set_resolution(encoder->job, &exif, metadata->resolution))
        job_warn(encoder->job, output_name(encoder->out),
                 "dropping the resolution, which is outside JPEG's range");
    metadata_warn_uncarried(encoder->job, output_name(encoder->out),
                            exif_shrink(encoder->job, &exif, SEGMENT_SIZE - sizeof EXIF_PREFIX));
    if (exif.size)
        write_segment(lib, MARKER_EXIF, SIGNATURE(EXIF_PREFIX), exif);
    write_xmp(lib, encoder, metadata->xmp);
    if (fits_segments(encoder, "colour profile", icc.size, MAX_PROFILE_SIZE))
        jpeg_write_icc_profile(lib, icc.data, (unsigned)icc.size);
    if (metadata->iptc.size)
        write_segments(lib, MARKER_PHOTOSHOP, SIGNATURE(PHOTOSHOP_PREFIX),
                       photoshop_of_iptc(encoder->job, metadata->iptc));
    write_segments(lib, JPEG_COM, (struct blob){0}, metadata->comment);
}
