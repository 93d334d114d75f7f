#include "core/job.h"

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/buffer.h"
#include "core/machine.h"

struct warning {
    struct warning *older;
    size_t cause; /* where it starts in the text */
    char text[];
};

pyr_job *pyr_begin(const struct pyr_settings *settings)
{
    pyr_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    job->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    if (settings)
        job->settings = *settings;
    pyr_defaults(&job->settings);
    job->holds = job->settings.hold_outputs;
    job->lasting = scope_begin(job);
    if (job->lasting)
        return job;
    pyr_end(job);
    return NULL;
}

void pyr_end(pyr_job *job)
{
    if (!job)
        return;
    while (job->scope)
        scope_end(job->scope);
    buffer_free_all(job);
    pthread_mutex_destroy(&job->lock);
    free(job);
}

enum pyr_status pyr_status(const pyr_job *job)
{
    return job ? job->status : PYR_FAILED;
}

const char *pyr_message(const pyr_job *job)
{
    return job ? job->message : "out of memory";
}

const char *pyr_loss(const pyr_job *job)
{
    return job ? job->loss : NULL;
}

/* Control characters come from file names and damaged headers; a message stays one line. */
__attribute__((format(printf, 3, 0))) static void compose(char *text, const char *name,
                                                          const char *format, va_list arguments)
{
    const int used = name ? snprintf(text, MESSAGE_SIZE, "%.4096s: ", name) : 0;
    if (used < 0 || vsnprintf(text + used, MESSAGE_SIZE - (size_t)used, format, arguments) < 0)
        *text = '\0';
    for (; *text; text++)
        if ((unsigned char)*text < ' ' || *text == '\x7f')
            *text = '?';
}

bool job_stop(pyr_job *job, enum pyr_status status, const char *name, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pthread_mutex_lock(&job->lock);
    if (job->status == PYR_OK) {
        compose(job->message, name, format, arguments);
        job->status = status;
    }
    pthread_mutex_unlock(&job->lock);
    va_end(arguments);
    return false;
}

bool job_fail_errno(pyr_job *job, const char *name)
{
    char text[128];
    const int error = errno;
    return job_stop(job, error == EPIPE ? PYR_CLOSED : PYR_FAILED, name, "%s",
                    strerror_r(error, text, sizeof text));
}

bool job_out_of_memory(pyr_job *job)
{
    const struct memory_limit limit = process_memory_limit();
    if (limit.bytes == SIZE_MAX)
        return job_fail(job, NULL, "out of memory");
    return job_fail(job, NULL,
                    "out of memory: this process may have only %zu MiB of %s; raise that limit",
                    limit.bytes / MIB, limit.name);
}

bool job_internal_error(pyr_job *job, const char *broken_invariant)
{
    return job_fail(job, NULL, "internal error: %s; please report this", broken_invariant);
}

static bool same_but_for_numbers(const char *a, const char *b)
{
    static const char number[] = "0123456789.";
    for (;; a++, b++) {
        a += strspn(a, number);
        b += strspn(b, number);
        if (!*a || *a != *b)
            return *a == *b;
    }
}

/* Notes a warning, and returns whether it is new. The caller holds the job's lock. */
static bool is_new_warning(pyr_job *job, const char *text, size_t cause)
{
    for (const struct warning *w = job->warnings; w; w = w->older)
        if (job->repeating ? same_but_for_numbers(w->text + w->cause, text + cause)
                           : !strcmp(w->text, text))
            return false;
    const size_t size = strlen(text) + 1;
    struct warning *warning = arena_alloc(&job->lasting->arena, 1, sizeof *warning + size);
    if (warning) {
        warning->older = job->warnings;
        warning->cause = cause;
        memcpy(warning->text, text, size);
        job->warnings = warning;
    }
    return true;
}

/* The caller holds the job's lock. */
static void keep_first_loss(pyr_job *job, const char *text)
{
    if (job->loss)
        return;
    const size_t size = strlen(text) + 1;
    char *copy = arena_alloc(&job->lasting->arena, 1, size);
    job->loss = copy ? memcpy(copy, text, size) : "out of memory";
}

void job_tell(pyr_job *job, enum notice notice, const char *name, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(text, name, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&job->lock);
    if (notice != NOTICE_REMARK)
        keep_first_loss(job, text);
    if (notice != NOTICE_SILENT_LOSS && job->settings.warn &&
        is_new_warning(job, text, name ? strnlen(text, strlen(name)) : 0))
        job->settings.warn(job->settings.user, text);
    pthread_mutex_unlock(&job->lock);
}

void job_stage(pyr_job *job, const char *name)
{
    if (!job_ok(job) || !job->settings.stage)
        return;
    job->runs_before_stage = job->runs_done;
    job->runs_ahead = 0;
    job->settings.stage(job->settings.user, name);
}

bool job_check_owner(pyr_job *job, const pyr_job *owner, const char *what)
{
    if (!owner)
        return job_misuse(job, NULL, "%s is NULL", what);
    return owner == job ? job_ok(job) : job_misuse(job, NULL, "%s belongs to another job", what);
}

bool job_check_size(pyr_job *job, const char *name, size_t width, size_t height)
{
    if (!width || !height || width > PYR_MAX_SIDE || height > PYR_MAX_SIDE)
        return job_fail(job, name, "a size of %zux%zu is past the limit: sides go from 1 to %d",
                        width, height, PYR_MAX_SIDE);
    if (width * height > job->settings.max_pixels)
        return job_fail(job, name, "%zux%zu is past the limit of %zu pixels; raise that limit",
                        width, height, job->settings.max_pixels);
    return true;
}
