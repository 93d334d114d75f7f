#include "meta/colour_tags.h"

#include <string.h>

#include "colour/model.h"
#include "meta/ifd.h"

enum { EXIF_COLOUR_SPACE = 40961, EXIF_INTEROP_INDEX = 1 };
enum { EXIF_SRGB = 1, EXIF_ADOBE_RGB = 2 }; /* the second is unofficial, but some cameras use it */

static bool is_srgb(const struct colour_codes *codes)
{
    return !codes->unknown && codes->transfer == TRANSFER_SRGB &&
           cicp_of_primaries(&codes->primaries) == CICP_BT709;
}

void colour_space_from_cicp(pyr_job *job, struct colour_space *space, unsigned primaries,
                            unsigned transfer)
{
    const uint8_t chunk[] = {0, 0, 0, 4, 'c', 'I', 'C', 'P', (uint8_t)primaries, (uint8_t)transfer,
                             0, 1};
    const struct colour_codes codes =
        colour_codes_of(&(struct colour_space){.png_chunks = {chunk, sizeof chunk}});
    const uint8_t *copy =
        space->icc.size || is_srgb(&codes) ? NULL : job_copy(job, chunk, sizeof chunk);
    if (copy)
        space->png_chunks = (struct blob){copy, sizeof chunk};
}

void colour_space_from_chromaticities(pyr_job *job, const char *name, struct colour_space *space,
                                      const double xy[8])
{
    struct colour_codes codes = {.transfer = TRANSFER_SRGB};
    memcpy(codes.primaries.xy, xy, sizeof codes.primaries.xy);
    const unsigned code = cicp_of_primaries(&codes.primaries);
    if (code)
        colour_space_from_cicp(job, space, code, TRANSFER_SRGB);
    else if (primaries_to_xyz(&codes.primaries, &(struct matrix){{0}}))
        space->icc = profile_of_codes(job, name, &codes, false);
    else
        job_warn(job, name, "ignoring its chromaticities, which describe no colour space");
}

/* ---- EXIF ---- */

/* The offsets of the values that name a colour space, or 0. */
struct exif_colour {
    size_t space, index;
};

/* Cameras that follow DCF mark Adobe RGB by an interoperability index of R03, and sRGB by R98. */
static struct exif_colour find_exif_colour(const struct ifd_source *source, size_t ifd)
{
    struct exif_colour found = {0};
    const size_t camera = ifd_number(source, ifd, TAG_EXIF_IFD);
    struct ifd_entry entry;
    char index[3];
    if (ifd_find(source, camera, EXIF_COLOUR_SPACE, &entry) && entry.type == FIELD_SHORT &&
        entry.count == 1 && entry_number(source, &entry))
        found.space = entry.at;
    if (ifd_find(source, ifd_number(source, camera, TAG_INTEROP_IFD), EXIF_INTEROP_INDEX, &entry) &&
        entry.type == FIELD_ASCII && entry.count && entry.count <= 4 &&
        ifd_fetch(source, entry.at, index, sizeof index) && !memcmp(index, "R03", sizeof index))
        found.index = entry.at;
    return found;
}

void colour_space_from_directory(struct colour_space *space, const struct ifd_source *source,
                                 size_t ifd)
{
    if (colour_space_is_tagged(space))
        return;
    const struct exif_colour found = find_exif_colour(source, ifd);
    space->adobe_rgb =
        found.index || (found.space && ifd_fetch_number(source, found.space, 2) == EXIF_ADOBE_RGB);
}

void colour_space_from_exif(struct colour_space *space, struct blob exif)
{
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    colour_space_from_directory(space, &source, ifd_first(&source));
}

struct blob exif_as_srgb(pyr_job *job, struct blob exif)
{
    static const uint8_t srgb_index[] = {'R', '9', '8'};
    struct ifd_source source = {.data = exif.data, .size = exif.size};
    const struct exif_colour found = find_exif_colour(&source, ifd_first(&source));
    uint8_t *copy = found.space || found.index ? job_copy(job, exif.data, exif.size) : NULL;
    if (!copy)
        return exif;
    if (found.space)
        store_number(copy + found.space, 2, source.big_endian, EXIF_SRGB);
    if (found.index)
        memcpy(copy + found.index, srgb_index, sizeof srgb_index);
    return (struct blob){copy, exif.size};
}

/* ---- Writing ---- */

bool colour_space_cicp(const struct colour_space *space, unsigned *primaries, unsigned *transfer)
{
    const struct colour_codes codes = colour_codes_of(space);
    const uint8_t *cicp = colour_chunk(space, "cICP", 4);
    *primaries = cicp ? cicp[0] : cicp_of_primaries(&codes.primaries);
    *transfer = cicp ? cicp[1] : codes.transfer;
    return cicp ? cicp[3] : !space->icc.size && *primaries && *transfer;
}

bool colour_space_chromaticities(pyr_job *job, const struct colour_space *space, double xy[8])
{
    const struct colour_codes codes = colour_codes_of(space);
    struct chromaticities primaries = codes.primaries;
    if (space->icc.size && !codes.from_cicp) {
        const struct colour_model *model = colour_model_of(job, NULL, space);
        if (!model)
            return false;
        primaries = primaries_of_matrix(&model->to_xyz);
    }
    memcpy(xy, primaries.xy, sizeof primaries.xy);
    return cicp_of_primaries(&primaries) != CICP_BT709;
}

static bool has_tables(pyr_job *job, const char *name, const struct colour_space *space)
{
    const struct colour_model *model = colour_model_of(job, name, space);
    return model && model->tables.size;
}

bool colour_space_restate(pyr_job *job, struct colour_space *space,
                          const struct colour_target *target)
{
    const size_t had = space->icc.size;
    colour_space_check_profile(job, target->name, space, target->grey);
    if (space->icc.size != had)
        return false;
    const struct colour_codes codes = colour_codes_of(space);
    const enum colour_tags tags = target->tags;
    unsigned primaries, transfer;
    const bool expressible = tags == TAGS_PRIMARIES ? !has_tables(job, target->name, space)
                             : space->adobe_rgb     ? target->exif_is_enough
                             : tags == TAGS_ICC_OR_CICP
                                 ? colour_space_cicp(space, &primaries, &transfer)
                                 : tags == TAGS_ICC_AND_CHUNKS;
    if (expressible || (is_srgb(&codes) && !space->icc.size))
        return true;
    if (tags == TAGS_NONE || tags == TAGS_PRIMARIES || codes.unknown ||
        transfer_is_hdr(codes.transfer)) {
        job_warn(job, target->name,
                 "%s cannot hold the %s, which is dropped; the colours will look wrong unless "
                 "they are converted to sRGB",
                 target->format,
                 transfer_is_hdr(codes.transfer)     ? "cICP colour space (PQ or HLG)"
                 : space->icc.size && !codes.unknown ? "ICC profile"
                                                     : "colour space");
        return false;
    }
    if (!space->icc.size)
        space->icc = profile_of_codes(job, target->name, &codes, target->grey);
    return space->icc.size;
}
