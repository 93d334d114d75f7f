/* How camera raw is named, and what it holds. */
#include "format/raw/codec.h"

const struct format raw_format = {
    .id = PYR_RAW,
    .name = "camera raw",
    .word = "raw",
    .extensions =
        EXTENSIONS(".dng", ".3fr", ".arq", ".arw", ".cr2", ".cr3", ".crw", ".dcr", ".erf", ".fff",
                   ".gpr", ".iiq", ".k25", ".kdc", ".mef", ".mos", ".mrw", ".nef", ".nrw", ".orf",
                   ".ori", ".pef", ".raf", ".raw", ".rw2", ".rwl", ".sr2", ".srf", ".srw", ".x3f"),
    .sniff = raw_sniff,
#ifdef HAVE_RAW
    .decoder = raw_decoder,
#else
    .missing_package = "libraw-dev",
#endif
    .substitute = PYR_JPEG,
    .linear_light = true,
};
