/*
 * The one allocator for large buffers: huge pages within the job's budget, and mapped temporary
 * files beyond it. Freed pages are used again, because a fresh page costs more than filtering it.
 */
#ifndef CORE_BUFFER_H
#define CORE_BUFFER_H

#include "core/job.h"

#define PAGE (4 * KIB) /* the smallest page of memory */

/* Kernels may read this far past the end of a buffer. */
enum { BUFFER_SLACK = 256 };

/* Page-aligned memory with any contents, or NULL with the job failed. Thread-safe. */
void *buffer_get(pyr_job *job, size_t size);

/* The same, for one of many that are kept but seldom used. It leaves half the budget to others. */
void *buffer_get_cold(pyr_job *job, size_t size);

/* As memset, but no more than a little of it becomes resident at once. Takes NULL. */
void *buffer_fill(pyr_job *job, void *buffer, int byte, size_t size);

/* Gives back a buffer, with the size that it was asked for. Takes NULL. */
void buffer_put(pyr_job *job, void *buffer, size_t size);

/* Says that a buffer will not be used soon. If it is on disk, it leaves our resident set. */
void buffer_page_out(pyr_job *job, void *buffer, size_t size);

/* The same for all buffers: for a loop over many pictures, each of which touches several. */
void buffer_page_out_all(pyr_job *job);

/* For a sweep through buffers, in which step `index` touches so many bytes: pages out at times. */
static inline void buffer_sweep(pyr_job *job, size_t index, size_t bytes)
{
    if ((index + 1) * bytes / MIB > index * bytes / MIB)
        buffer_page_out_all(job);
}

/* A cold buffer that is given back when a scope ends. */
void *scope_buffer(struct scope *scope, size_t size);

void buffer_free_all(pyr_job *job);

/* An empty, unlinked file in $TMPDIR, which the current scope closes; or -1 with the job failed. */
int temporary_file(pyr_job *job);

#endif
