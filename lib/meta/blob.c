#include "meta/blob.h"

bool blob_starts_with_any(struct blob blob, const char *const *texts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (blob_has_at(blob, 0, texts[i]))
            return true;
    return false;
}

bool blob_is_zeros(struct blob blob)
{
    for (size_t i = 0; i < blob.size; i++)
        if (blob.data[i])
            return false;
    return true;
}

void builder_add(pyr_job *job, struct blob_builder *builder, struct blob bytes)
{
    if (!bytes.size)
        return;
    if (bytes.size > builder->capacity - builder->size) {
        const size_t capacity = max_size(2 * builder->capacity, builder->size + bytes.size);
        uint8_t *data = job_alloc(job, capacity, 1);
        if (!data)
            return;
        builder->data = builder->size ? memcpy(data, builder->data, builder->size) : data;
        builder->capacity = capacity;
    }
    memcpy(builder->data + builder->size, bytes.data, bytes.size);
    builder->size += bytes.size;
}

struct blob blob_join(pyr_job *job, const struct blob *parts, size_t count)
{
    struct blob_builder joined = {0};
    for (size_t i = 0; i < count; i++)
        joined.capacity += parts[i].size;
    if (!joined.capacity || !(joined.data = job_alloc(job, joined.capacity, 1)))
        return (struct blob){0};
    for (size_t i = 0; i < count; i++)
        builder_add(job, &joined, parts[i]);
    return builder_blob(&joined);
}
