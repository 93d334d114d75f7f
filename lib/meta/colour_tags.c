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
    struct chromaticities primaries;
    memcpy(primaries.xy, xy, sizeof primaries.xy);
    if (primaries_to_xyz(&primaries, &(struct matrix){{0}}))
        space->png_chunks = primaries_chunk(job, &primaries);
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
    const struct colour_model *model = colour_model_try(job, space);
    if (!model)
        return false;
    memcpy(xy, model->primaries.xy, sizeof model->primaries.xy);
    return cicp_of_primaries(&model->primaries) != CICP_BT709;
}

/* Replaces all tags by a profile. Without lcms2 there is none, and the space stays as it is. */
static bool state_by_profile(pyr_job *job, struct colour_space *space,
                             const struct colour_codes *codes, bool grey)
{
    const struct blob icc = profile_of_codes(job, codes, grey);
    if (icc.size) {
        colour_space_untag(space);
        space->icc = icc;
    }
    return icc.size;
}

/* Readers take floats for linear if their profile is, and sRGB's needs saying too. */
static bool state_light(pyr_job *job, struct colour_space *space,
                        const struct colour_target *target)
{
    struct colour_codes codes = colour_codes_of(space);
    if (target->light == LIGHT_SCENE) {
        codes.transfer = TRANSFER_POWER;
        codes.gamma = 1;
    }
    if (target->light == LIGHT_SCENE &&
        profile_describes(space->linear_icc, target->grey ? "GRAY" : "RGB ")) {
        space->icc = space->linear_icc;
        return true;
    }
    if (state_by_profile(job, space, &codes, target->grey))
        return true;
    job_note_loss(job, target->name, "without lcms2 it cannot state its light");
    return cicp_of_primaries(&codes.primaries) == CICP_BT709;
}

/* Where both are given, cICP decides in a PNG, but the profile in any other file. */
static void drop_overruled_profile(pyr_job *job, struct colour_space *space)
{
    const struct colour_space by_profile = {.icc = space->icc};
    if (!colour_models_match(colour_model_try(job, space), colour_model_try(job, &by_profile)))
        space->icc = (struct blob){0};
}

static bool restate_bare_primaries(pyr_job *job, struct colour_space *space, bool grey)
{
    const struct colour_codes codes = colour_codes_of(space);
    const unsigned code = cicp_of_primaries(&codes.primaries);
    if (!code)
        return state_by_profile(job, space, &codes, grey);
    colour_space_from_cicp(job, space, code, TRANSFER_SRGB);
    return true;
}

/* Whether a file can hold the tags of a space that has no profile. */
static bool holds_codes(const struct colour_space *space, const struct colour_target *target)
{
    unsigned primaries, transfer;
    if (space->adobe_rgb)
        return target->exif_is_enough;
    return target->tags == TAGS_ICC_OR_CICP ? colour_space_cicp(space, &primaries, &transfer)
                                            : target->tags == TAGS_ICC_AND_CHUNKS;
}

bool colour_space_restate(pyr_job *job, struct colour_space *space,
                          const struct colour_target *target)
{
    const enum colour_tags tags = target->tags;
    const bool is_bare = !colour_space_states_curve(space);
    if (profile_describes(space->icc, target->grey ? "RGB " : "GRAY"))
        return false;
    if (tags == TAGS_PRIMARIES ||
        (is_bare && tags == TAGS_ICC_AND_CHUNKS && target->light == LIGHT_SCENE))
        return true;
    if (space->icc.size && tags != TAGS_ICC_AND_CHUNKS && colour_codes_of(space).from_cicp)
        drop_overruled_profile(job, space);
    const struct colour_codes codes = colour_codes_of(space);
    const bool says_srgb = is_srgb(&codes) && !space->icc.size;
    if (tags == TAGS_ICC && (target->light == LIGHT_SCENE || (target->light && says_srgb)))
        return state_light(job, space, target);
    if (says_srgb)
        return true;
    if (tags == TAGS_NONE || (tags == TAGS_RGB_ICC && target->grey))
        return false;
    if (is_bare && !restate_bare_primaries(job, space, target->grey))
        return false;
    if (space->icc.size || holds_codes(space, target))
        return true;
    return !codes.unknown && !transfer_is_hdr(codes.transfer) &&
           state_by_profile(job, space, &codes, target->grey);
}
