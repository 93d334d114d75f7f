/*
 * A file written beside its target and then renamed over it. Where the file system allows, it
 * has no name until it is whole, so that even SIGKILL leaves nothing. Failures set errno.
 */
#ifndef CORE_DRAFT_H
#define CORE_DRAFT_H

#include <stdbool.h>
#include <stddef.h>

struct draft;

/* Returns a descriptor to write to, or -1. Either way, free *draft afterwards. */
int draft_open(const char *path, struct draft **draft);

/* Says that `size` more bytes have been written. */
void draft_grew(struct draft *draft, int fd, size_t size);

/* Gives the draft a hidden name, so that it survives the closing of its descriptor. */
bool draft_seal(struct draft *draft, int fd);

bool draft_publish(struct draft *draft);

/* Removes the file, unless it has been published. Takes NULL. */
void draft_free(struct draft *draft);

#endif
