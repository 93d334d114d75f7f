/* Slicing, searching and joining runs of bytes. */
#ifndef META_BLOB_H
#define META_BLOB_H

#include <string.h>

#include "core/bytes.h"
#include "core/job.h"

static inline struct blob blob_of_text(const char *text)
{
    return (struct blob){(const uint8_t *)text, strlen(text)};
}

/* The bytes from `first` up to `end`, as far as there are any. */
static inline struct blob blob_slice(struct blob blob, size_t first, size_t end)
{
    end = min_size(end, blob.size);
    return first < end ? (struct blob){blob.data + first, end - first} : (struct blob){0};
}

static inline struct blob blob_from(struct blob blob, size_t first)
{
    return blob_slice(blob, first, blob.size);
}

static inline bool blob_has_at(struct blob blob, size_t at, const char *text)
{
    const size_t length = strlen(text);
    return at < blob.size && length <= blob.size - at && !memcmp(blob.data + at, text, length);
}

static inline bool blob_is(struct blob blob, const char *text)
{
    return blob_equals(blob, blob_of_text(text));
}

bool blob_starts_with_any(struct blob blob, const char *const *texts, size_t count);

/* Whether it is only padding. */
bool blob_is_zeros(struct blob blob);

/* Where the text next occurs, from `first` on; or the blob's size. */
static inline size_t blob_find(struct blob blob, size_t first, const char *text)
{
    const uint8_t *found =
        first < blob.size ? memmem(blob.data + first, blob.size - first, text, strlen(text)) : NULL;
    return found ? (size_t)(found - blob.data) : blob.size;
}

/* The bytes before the first zero, or all of them. */
static inline struct blob blob_before_zero(struct blob blob)
{
    return blob_slice(blob, 0, blob.size ? strnlen((const char *)blob.data, blob.size) : 0);
}

/* Bytes that are being collected. A zeroed builder is empty. Growing may fail the job. */
struct blob_builder {
    uint8_t *data;
    size_t size, capacity;
};

void builder_add(pyr_job *job, struct blob_builder *builder, struct blob bytes);

static inline struct blob builder_blob(const struct blob_builder *builder)
{
    return (struct blob){builder->data, builder->size};
}

/* A copy of several runs, end to end. It is absent if the job fails. */
struct blob blob_join(pyr_job *job, const struct blob *parts, size_t count);

#endif
