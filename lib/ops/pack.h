/* Between a codec's rows of bytes and rows of samples. */
#ifndef OPS_PACK_H
#define OPS_PACK_H

#include "format/format.h"

/* Signed integers have mid-grey as zero: 32768 + 32767 v, or 128 + 127 v. */
struct rows *rows_unpack(struct rows *bytes, const struct layout *layout, bool is_signed,
                         const char *name);
struct rows *rows_pack(struct rows *samples, const struct layout *layout, bool is_signed);

/* The 8-bit grey or RGB bytes that these samples are merely unpacked from; or else the samples. */
struct rows *rows_prefer_bytes(struct rows *samples);

/* The same rows. Warns, once, if packing them as integers would saturate any. */
struct rows *rows_warn_if_clipped(struct rows *samples, bool is_signed, const char *name);

#endif
