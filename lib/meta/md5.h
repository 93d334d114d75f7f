/* The MD5 digest of RFC 1321, by which JPEG names extended XMP. It is not for security. */
#ifndef META_MD5_H
#define META_MD5_H

#include "core/bytes.h"

/* Writes 32 capital hexadecimal digits and a zero. */
void md5_in_hex(struct blob bytes, char text[33]);

#endif
