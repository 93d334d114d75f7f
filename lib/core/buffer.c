#include "core/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Tells AddressSanitizer which pages are in use. Without it, these macros do nothing. */
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(address, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(address, size) ((void)0)
#endif

#define HUGE_PAGE (2 * MIB)
#define SMALL_BUDGET (100 * MIB)
#define SMALLEST_SLAB (8 * MIB)
#define LARGEST_SLAB (32 * MIB) /* unless one buffer needs more */

/* One mapping, shared out by the page. The list is oldest first, so touched pages go first. */
struct slab {
    struct slab *newer;
    unsigned char *base;
    size_t pages, free_pages;
    bool on_disk;
    unsigned char used[]; /* one flag a page */
};

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static int open_temporary(void)
{
    int fd = open(temporary_folder(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    char name[PATH_MAX];
    if (fd >= 0 ||
        (size_t)snprintf(name, sizeof name, "%s/pyr-XXXXXX", temporary_folder()) >= sizeof name)
        return fd;
    fd = mkostemp(name, O_CLOEXEC);
    if (fd >= 0)
        unlink(name);
    return fd;
}

static void close_descriptor(void *fd)
{
    close(*(const int *)fd);
}

int temporary_file(pyr_job *job)
{
    int *fd = job_alloc(job, 1, sizeof *fd);
    if (fd && (*fd = open_temporary()) < 0)
        job_fail(job, temporary_folder(), "no temporary file: %s; set TMPDIR", strerror(errno));
    return fd && *fd >= 0 && job_defer(job, close_descriptor, fd) ? *fd : -1;
}

/* Maps more than asked and trims it, since only aligned memory gets huge pages. */
static void *map_memory(size_t size)
{
    unsigned char *wide =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (wide == MAP_FAILED)
        return NULL;
    const size_t lead = round_up((uintptr_t)wide, HUGE_PAGE) - (uintptr_t)wide;
    if (lead)
        munmap(wide, lead);
    munmap(wide + lead + size, HUGE_PAGE - lead);
    return wide + lead;
}

/* Reserves the space first, so that a full disk is an error here and not SIGBUS later. */
static void *map_disk(size_t size)
{
    const int fd = open_temporary();
    if (fd < 0)
        return NULL;
    errno = posix_fallocate(fd, 0, (off_t)size);
    void *base = errno ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    const int error = errno;
    close(fd);
    errno = error;
    return base == MAP_FAILED ? NULL : base;
}

/*
 * Huge pages make faults cheap, on disk most of all. But there each buffer that is touched brings
 * 2 MiB into the resident set, which would dwarf a small budget.
 */
static int paging_advice(const pyr_job *job, bool on_disk)
{
    return on_disk && job->settings.memory < SMALL_BUDGET ? MADV_RANDOM : MADV_HUGEPAGE;
}

static struct slab *new_slab(const pyr_job *job, size_t size, bool on_disk)
{
    struct slab *slab = calloc(1, sizeof *slab + size / PAGE);
    if (!slab)
        return NULL;
    slab->base = on_disk ? map_disk(size) : map_memory(size);
    if (!slab->base) {
        free(slab);
        return NULL;
    }
    madvise(slab->base, size, paging_advice(job, on_disk));
    slab->pages = slab->free_pages = size / PAGE;
    slab->on_disk = on_disk;
    ASAN_POISON_MEMORY_REGION(slab->base, size);
    return slab;
}

/* First fit. */
static void *take_pages(struct slab *slab, size_t pages)
{
    if (slab->free_pages < pages)
        return NULL;
    unsigned char *const end = slab->used + slab->pages;
    for (unsigned char *run = slab->used; run;) {
        run = memchr(run, 0, (size_t)(end - run));
        if (!run || (size_t)(end - run) < pages)
            break;
        unsigned char *const obstacle = memchr(run, 1, pages);
        if (!obstacle) {
            memset(run, 1, pages);
            slab->free_pages -= pages;
            return slab->base + (size_t)(run - slab->used) * PAGE;
        }
        run = obstacle;
    }
    return NULL;
}

/* Pages from the slabs of one medium, which may grow to `limit` bytes in all. */
static void *take(pyr_job *job, size_t pages, bool on_disk, size_t limit)
{
    size_t total = 0;
    struct slab **link = &job->slabs;
    for (; *link; link = &(*link)->newer) {
        if ((*link)->on_disk != on_disk)
            continue;
        void *buffer = take_pages(*link, pages);
        if (buffer)
            return buffer;
        total += (*link)->pages * PAGE;
    }
    const size_t usual = min_size(max_size(total, SMALLEST_SLAB), LARGEST_SLAB);
    const size_t size = min_size(max_size(round_up(pages * PAGE, HUGE_PAGE), usual),
                                 (limit - total) / HUGE_PAGE * HUGE_PAGE);
    if (size < pages * PAGE)
        return NULL;
    *link = new_slab(job, size, on_disk);
    return *link ? take_pages(*link, pages) : NULL;
}

static size_t pages_for(size_t size)
{
    return ceil_div(size + BUFFER_SLACK, PAGE);
}

static void *get(pyr_job *job, size_t size, bool may_use_memory)
{
    if (size > PTRDIFF_MAX / 2) {
        job_out_of_memory(job);
        return NULL;
    }
    pthread_mutex_lock(&job->lock);
    void *buffer = may_use_memory ? take(job, pages_for(size), false, job->settings.memory) : NULL;
    if (!buffer)
        buffer = take(job, pages_for(size), true, SIZE_MAX);
    const int error = errno;
    pthread_mutex_unlock(&job->lock);

    if (buffer)
        ASAN_UNPOISON_MEMORY_REGION(buffer, size + BUFFER_SLACK);
    else if (error == ENOMEM)
        job_out_of_memory(job);
    else
        job_fail(job, temporary_folder(),
                 "no room for buffers beyond the memory budget: %s; raise the budget or set TMPDIR",
                 strerror(error));
    return buffer;
}

void *buffer_get(pyr_job *job, size_t size)
{
    return get(job, size, true);
}

void *buffer_get_cold(pyr_job *job, size_t size)
{
    size_t used = 0;
    pthread_mutex_lock(&job->lock);
    for (const struct slab *slab = job->slabs; slab; slab = slab->newer)
        used += slab->on_disk ? 0 : (slab->pages - slab->free_pages) * PAGE;
    pthread_mutex_unlock(&job->lock);
    const size_t half = job->settings.memory / 2;
    return get(job, size, used <= half && size <= half - used);
}

static struct slab *slab_of(const pyr_job *job, const void *buffer)
{
    struct slab *slab = job->slabs;
    while ((uintptr_t)buffer - (uintptr_t)slab->base >= slab->pages * PAGE)
        slab = slab->newer;
    return slab;
}

void buffer_put(pyr_job *job, void *buffer, size_t size)
{
    if (!buffer)
        return;
    const size_t pages = pages_for(size);
    buffer_page_out(job, buffer, size);
    ASAN_POISON_MEMORY_REGION(buffer, pages * PAGE);
    pthread_mutex_lock(&job->lock);
    struct slab *slab = slab_of(job, buffer);
    memset(slab->used + (size_t)((unsigned char *)buffer - slab->base) / PAGE, 0, pages);
    slab->free_pages += pages;
    pthread_mutex_unlock(&job->lock);
}

void buffer_page_out(pyr_job *job, void *buffer, size_t size)
{
    if (!buffer)
        return;
    pthread_mutex_lock(&job->lock);
    const struct slab *slab = slab_of(job, buffer);
    pthread_mutex_unlock(&job->lock);
    if (!slab->on_disk)
        return;
    /* The file keeps the contents, so neighbours may go too: a fault maps the pages around it. */
    const size_t around = 256 * KIB, at = (size_t)((unsigned char *)buffer - slab->base);
    const size_t from = at / around * around;
    madvise(slab->base + from, min_size(round_up(at + size, around), slab->pages * PAGE) - from,
            MADV_DONTNEED);
}

void buffer_page_out_all(pyr_job *job)
{
    pthread_mutex_lock(&job->lock);
    for (const struct slab *slab = job->slabs; slab; slab = slab->newer)
        if (slab->on_disk)
            madvise(slab->base, slab->pages * PAGE, MADV_DONTNEED);
    pthread_mutex_unlock(&job->lock);
}

void *buffer_fill(pyr_job *job, void *buffer, int byte, size_t size)
{
    for (size_t at = 0; buffer && at < size; at += HUGE_PAGE) {
        memset((unsigned char *)buffer + at, byte, min_size(size - at, HUGE_PAGE));
        if (size > HUGE_PAGE)
            buffer_page_out(job, (unsigned char *)buffer + at, min_size(size - at, HUGE_PAGE));
    }
    return buffer;
}

struct owned_buffer {
    pyr_job *job;
    void *memory;
    size_t size;
};

static void put_owned(void *object)
{
    const struct owned_buffer *owned = object;
    buffer_put(owned->job, owned->memory, owned->size);
}

void *scope_buffer(struct scope *scope, size_t size)
{
    struct owned_buffer *owned = scope_alloc(scope, 1, sizeof *owned);
    if (!owned)
        return NULL;
    *owned = (struct owned_buffer){scope->job, buffer_get_cold(scope->job, size), size};
    return scope_defer(scope, put_owned, owned) ? owned->memory : NULL;
}

void buffer_free_all(pyr_job *job)
{
    while (job->slabs) {
        struct slab *slab = job->slabs;
        job->slabs = slab->newer;
        ASAN_UNPOISON_MEMORY_REGION(slab->base, slab->pages * PAGE);
        munmap(slab->base, slab->pages * PAGE);
        free(slab);
    }
}
