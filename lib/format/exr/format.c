/* How OpenEXR is recognised, what it can hold, and where its library is. */
#include "core/library.h"
#include "format/exr/codec.h"

#ifdef HAVE_EXR
/* The headers do not state the number in the library's name. */
#if OPENEXR_VERSION_MINOR == 1
#define OPENEXR_ABI 30
#elif OPENEXR_VERSION_MINOR == 2
#define OPENEXR_ABI 31
#elif OPENEXR_VERSION_MINOR == 3
#define OPENEXR_ABI 32
#else
#define OPENEXR_ABI 33
#endif

#define QUOTE(text) #text
#define TEXT(macro) QUOTE(macro)
#define SERIES TEXT(OPENEXR_VERSION_MAJOR) "-" TEXT(OPENEXR_VERSION_MINOR)

struct openexr openexr;

#define LIST_CALL(name) {"exr_" #name, &openexr.name},
static const struct library_call calls[] = {OPENEXR_CALLS(LIST_CALL)};
static struct library library = {.soname = "libOpenEXRCore" OPENEXR_SUFFIX ".so." TEXT(OPENEXR_ABI),
                                 .purpose = "reads OpenEXR",
                                 .package = "libopenexr-" SERIES "-" TEXT(OPENEXR_ABI),
                                 .calls = calls,
                                 .count = COUNT(calls)};

bool openexr_load(pyr_job *job, const char *name)
{
    return library_load(job, name, &library);
}
#endif

static bool sniff_exr(const uint8_t *head, size_t size)
{
    return HOLDS(head, size, 0, EXR_MAGIC);
}

const struct format openexr_format = {
    .id = PYR_EXR,
    .name = "OpenEXR",
    .word = "exr",
    .extensions = EXTENSIONS(".exr"),
    .sniff = sniff_exr,
#ifdef HAVE_EXR
    .decoder = openexr_decoder,
    .encoder = openexr_encoder,
#else
    NOT_BUILT("libopenexr-dev"),
#endif
    .shallowest = PYR_DEPTH_FLOAT,
    .deepest = PYR_DEPTH_FLOAT,
    .alpha = true,
    .big_endian = HOST_BIG_ENDIAN,
    .linear_light = true,
    .holds = METADATA_POSITION | METADATA_RESOLUTION | METADATA_ATTRIBUTES,
    .colour_tags = TAGS_PRIMARIES,
};
