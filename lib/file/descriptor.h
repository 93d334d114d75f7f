/* File descriptors, below input and output. */
#ifndef FILE_DESCRIPTOR_H
#define FILE_DESCRIPTOR_H

#include <stdbool.h>
#include <stddef.h>

/* Writes all the bytes, or sets errno. */
bool write_all(int fd, const void *data, size_t size);

#endif
