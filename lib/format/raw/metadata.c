/*
 * A raw file's EXIF lies in a TIFF structure: the file itself, or one that it embeds. The maker
 * note stays behind, as it describes the sensor's data and holds offsets into the file.
 */
#include <math.h>
#include <time.h>

#include "format/raw/codec.h"
#include "meta/blob.h"
#include "meta/exif.h"

enum { TAG_COLOUR_SPACE = 40961, TAG_FILTER_PATTERN = 41730, TAG_GAMMA = 42240, TAG_LENS = 42036 };
enum { HEADER_REACH = 256 * 1024 }; /* within which a container names its TIFF structures */

/* The TIFF structure that starts so many bytes after a marker. It is empty if there is none. */
static struct ifd_source embedded(struct blob file, const char *marker, size_t distance)
{
    const struct blob head = blob_slice(file, 0, HEADER_REACH);
    const size_t at = blob_find(head, 0, marker);
    const struct blob rest = at < head.size ? blob_from(file, at + distance) : (struct blob){0};
    return (struct ifd_source){.data = rest.size ? rest.data : file.data, .size = rest.size};
}

/* The structure with the main directory: in a CR3's box, a RAF's preview or an MRW's block. */
static struct ifd_source main_structure(struct blob file)
{
    return blob_has_at(file, 4, "ftyp")       ? embedded(file, "CMT1", 4)
           : blob_has_at(file, 0, "FUJIFILM") ? embedded(file, EXIF_PREFIX, sizeof EXIF_PREFIX)
           : blob_has_at(file, 1, "MRM")      ? embedded(file, "TTW", 7)
                                              : (struct ifd_source){file.data, .size = file.size};
}

/* A CR3 has each of EXIF's directories in a box of its own. */
static void copy_box(pyr_job *job, struct blob file, const char *name, struct ifd *out)
{
    struct ifd_source box = embedded(file, name, 4);
    tags_copy(job, &box, ifd_first(&box), is_valid_in_tiff, out);
}

static struct blob copy_of_tag(struct input *in, const struct ifd_source *source, size_t ifd,
                               unsigned tag, const char *what)
{
    struct ifd_entry entry;
    if (!ifd_find(source, ifd, tag, &entry))
        return (struct blob){0};
    const struct blob bytes = blob_slice((struct blob){source->data, source->size}, entry.at,
                                         entry.at + entry.count * field_unit(entry.type));
    return blob_copy(in, what, bytes.data, bytes.size);
}

/* These three leave a tag that the file has as it is. */

static void add_text(pyr_job *job, struct ifd *ifd, unsigned tag, const char *text)
{
    const size_t size = strlen(text) + 1;
    const char *copy = size > 1 && !ifd_field(ifd, tag) ? job_copy(job, text, size) : NULL;
    if (copy)
        ifd_set(ifd, (struct ifd_field){tag, FIELD_ASCII, size, copy, 0});
}

static void add_fraction(pyr_job *job, struct ifd *ifd, unsigned tag, double value)
{
    if (value > 0 && value < 1e6 && !ifd_field(ifd, tag))
        ifd_set_fraction(job, ifd, tag, fraction_near(value));
}

static void add_short(struct ifd *ifd, unsigned tag, double value)
{
    if (value >= 1 && !ifd_field(ifd, tag))
        ifd_set(ifd, (struct ifd_field){tag, FIELD_SHORT, 1, NULL,
                                        (size_t)fmin(round(value), UINT16_MAX)});
}

static void add_settings(pyr_job *job, const struct raw_settings *s, struct tags *tags)
{
    char date[sizeof "2000:12:31 23:59:59"];
    struct tm parts;
    if (s->time > 0 && localtime_r(&s->time, &parts) &&
        strftime(date, sizeof date, "%Y:%m:%d %H:%M:%S", &parts))
        add_text(job, &tags->camera, TAG_DATE_TAKEN, date);
    add_text(job, &tags->image, TAG_MAKE, s->make);
    add_text(job, &tags->image, TAG_MODEL, s->model);
    add_text(job, &tags->image, TAG_ARTIST, s->artist);
    add_text(job, &tags->camera, TAG_LENS, s->lens);
    add_fraction(job, &tags->camera, TAG_EXPOSURE_TIME, s->exposure_time);
    add_fraction(job, &tags->camera, TAG_F_NUMBER, s->f_number);
    add_fraction(job, &tags->camera, TAG_FOCAL_LENGTH, s->focal_length);
    add_short(&tags->camera, TAG_ISO, s->iso);
    add_short(&tags->camera, TAG_FOCAL_LENGTH_35MM, s->focal_length_35mm);
}

void raw_read_metadata(struct input *in, struct blob file, const struct raw_settings *settings,
                       struct metadata *metadata)
{
    struct tags tags = {0};
    struct ifd_source source = main_structure(file);
    const size_t first = raw_first_directory(&source);
    tags_read(in->job, &source, first, &tags);
    if (blob_has_at(file, 4, "ftyp")) {
        copy_box(in->job, file, "CMT2", &tags.camera);
        copy_box(in->job, file, "CMT4", &tags.gps);
    }
    add_settings(in->job, settings, &tags);
    /* These describe the sensor, or the colours of the camera's own JPEG. */
    ifd_remove(&tags.camera, TAG_FILTER_PATTERN);
    ifd_remove(&tags.camera, TAG_COLOUR_SPACE);
    ifd_remove(&tags.camera, TAG_GAMMA);
    metadata->exif = exif_of_tags(in->job, &tags);
    metadata->xmp = copy_of_tag(in, &source, first, TAG_XMP, "XMP");
    metadata->iptc = copy_of_tag(in, &source, first, TAG_IPTC, "IPTC");
}
