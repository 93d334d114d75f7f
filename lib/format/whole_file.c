/* An input is read and never mapped: a mapped file that shrinks kills its reader with SIGBUS. */
#include "format/codec.h"

#include <errno.h>
#include <sys/stat.h>

#include "core/buffer.h"

bool open_random_access(struct input *in, struct ifd_source *file)
{
    struct stat status;
    *file = (struct ifd_source){0};
    file->fd = input_seekable(in, &file->start);
    if (file->fd < 0 || fstat(file->fd, &status))
        return job_fail_errno(in->job, in->name);
    if ((size_t)status.st_size <= file->start)
        return input_truncated(in);
    file->size = (size_t)status.st_size - file->start;
    return true;
}

bool fetch_bytes(struct input *in, const struct ifd_source *file, size_t at, void *out, size_t size)
{
    const size_t most = 1024 * MIB; /* one read gives less than 2 GiB */
    errno = 0;
    for (size_t done = 0; done < size; done += most)
        if (!ifd_fetch(file, at + done, (uint8_t *)out + done, min_size(size - done, most)))
            return errno ? job_fail_errno(in->job, in->name)
                         : job_fail(in->job, in->name, "was cut short while it was being read");
    return true;
}

bool whole_file_read(struct input *in, struct whole_file *file)
{
    struct ifd_source source;
    if (!open_random_access(in, &source))
        return false;
    *file = (struct whole_file){buffer_get(in->job, source.size), source.size};
    if (file->data && fetch_bytes(in, &source, 0, file->data, file->size))
        return true;
    whole_file_free(in, file);
    return false;
}

void whole_file_free(const struct input *in, struct whole_file *file)
{
    buffer_put(in->job, file->data, file->size);
    *file = (struct whole_file){0};
}
