#include "format/codec.h"

#include <sys/mman.h>
#include <sys/stat.h>

bool map_input(struct input *in, struct mapped_file *file)
{
    size_t start = 0;
    struct stat status;
    const int fd = input_seekable(in, &start);
    if (fd < 0 || fstat(fd, &status))
        return job_fail_errno(in->job, in->name);
    if ((size_t)status.st_size <= start)
        return input_truncated(in);
    uint8_t *base = mmap(NULL, (size_t)status.st_size, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_NORESERVE, fd, 0);
    if (base == MAP_FAILED)
        return job_fail_errno(in->job, in->name);
    *file = (struct mapped_file){base + start, (size_t)status.st_size - start, base};
    return true;
}

void unmap_input(struct mapped_file *file)
{
    if (file->base)
        munmap(file->base, (size_t)(file->data + file->size - (const uint8_t *)file->base));
    *file = (struct mapped_file){0};
}
