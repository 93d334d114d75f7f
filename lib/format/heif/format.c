/* How HEIC and AVIF are recognised, what they can hold, and where their library is. */
#include "core/library.h"
#include "core/machine.h"
#include "format/heif/codec.h"

#ifdef HAVE_HEIF
struct libheif libheif;

#define LIST_CALL(name) {"heif_" #name, &libheif.name},
static const struct library_call calls[] = {LIBHEIF_CALLS(LIST_CALL)};
static struct library library = {.soname = "libheif.so.1",
                                 .purpose = "handles HEIC and AVIF",
                                 .package = "libheif1",
                                 .calls = calls,
                                 .count = COUNT(calls)};

/*
 * Newer versions load their codecs as plugins here. One that fails is reported when it is needed.
 */
static void initialise(void)
{
    libheif.init(NULL);
}

bool libheif_load(pyr_job *job, const char *name)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    return library_load(job, name, &library) && !pthread_once(&once, initialise);
}

bool libheif_check(pyr_job *job, const char *name, const char *what, struct heif_error error)
{
    if (error.code == heif_error_Ok)
        return true;
    const char *message = error.message ? error.message : "";
    if (error.code == heif_error_Memory_allocation_error &&
        error.subcode != heif_suberror_Security_limit_exceeded)
        return job_out_of_memory(job);
    /* An allocation that fails in a codec or a conversion is reported as a failure of that. */
    const struct memory_limit limit = process_memory_limit();
    if (limit.bytes != SIZE_MAX && (error.code == heif_error_Decoder_plugin_error ||
                                    error.code == heif_error_Encoder_plugin_error ||
                                    error.subcode == heif_suberror_Unsupported_color_conversion))
        return job_fail(job, name, "%s; or libheif needs more than this process's %zu MiB of %s",
                        what, limit.bytes >> 20, limit.name);
    return job_fail(job, name, "%s: %.*s",
                    error.code == heif_error_Unsupported_feature ? "libheif cannot do this" : what,
                    (int)strcspn(message, "\n"), message);
}

/* libheif does not tell a plugin that is absent from one that has failed to load. */
bool libheif_lacks(pyr_job *job, const char *name, const char *codec, const char *plugin)
{
    const struct memory_limit limit = process_memory_limit();
    if (limit.bytes != SIZE_MAX)
        return job_fail(job, name,
                        "libheif has loaded no %s; it needs libheif-plugin-%s, and perhaps more "
                        "than this process's %zu MiB of %s",
                        codec, plugin, limit.bytes / MIB, limit.name);
    return job_fail(job, name, "libheif has loaded no %s; it needs libheif-plugin-%s", codec,
                    plugin);
}
#endif

static bool sniff_avif(const uint8_t *head, size_t size)
{
    return has_iso_brand(head, size, "avif") || has_iso_brand(head, size, "avis");
}

static bool sniff_heic(const uint8_t *head, size_t size)
{
    return !sniff_avif(head, size) &&
           (has_iso_brand(head, size, "hei") || has_iso_brand(head, size, "hev") ||
            has_iso_brand(head, size, "mif1"));
}

const struct format heic_format = {
    .id = PYR_HEIC,
    .name = "HEIC",
    .word = "heic",
    .extensions = EXTENSIONS(".heic", ".heif", ".hif"),
    .sniff = sniff_heic,
#ifdef HAVE_HEIF
    .decoder = libheif_decoder,
#else
    .missing_package = "libheif-dev",
#endif
    .substitute = PYR_JPEG,
};

const struct format avif_format = {
    .id = PYR_AVIF,
    .name = "AVIF",
    .word = "avif",
    .extensions = EXTENSIONS(".avif"),
    .sniff = sniff_avif,
#ifdef HAVE_HEIF
    .decoder = libheif_decoder,
    .encoder = avif_encoder,
#else
    NOT_BUILT("libheif-dev"),
#endif
    .shallowest = PYR_DEPTH_8,
    .deepest = PYR_DEPTH_16,
    .alpha = true,
    .big_endian = HOST_BIG_ENDIAN,
    .holds = METADATA_EXIF | METADATA_XMP,
    .colour_tags = TAGS_ICC_OR_CICP,
    .for_display = true,
};
