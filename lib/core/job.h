/* A job owns the settings, the first error, and everything that must be freed. */
#ifndef CORE_JOB_H
#define CORE_JOB_H

#include <pthread.h>
#include <stdatomic.h>

#include "core/scope.h"
#include "core/util.h"

enum { MESSAGE_SIZE = 4096 + 512 }; /* a path and a sentence */

struct pyr_job {
    struct pyr_settings settings; /* with the defaults filled in */
    _Atomic enum pyr_status status;
    char message[MESSAGE_SIZE];
    pthread_mutex_t lock;          /* guards the message, the callbacks and the slabs */
    struct scope *scope, *lasting; /* the current one, and the job's own */
    struct warning *warnings;      /* those given so far */
    bool repeating;                /* in a later frame: one warning of each kind is enough */
    enum pyr_light guessed_light;  /* in a reader's first frame; the later ones share it */
    bool replaced_has_metadata;    /* the input that settings.replaces names */
    const char *loss;              /* the first warning, or the first note of a loss */
    struct slab *slabs;            /* buffer.c */
    struct input *inputs;          /* input.c */
    struct output *outputs;        /* output.c */
    void *protected;               /* protect.c */
    size_t holds;                  /* output_commit does nothing until this is 0 */
    size_t runs_done, runs_ahead;  /* scheduler.c; runs_done names the run, so it only grows */
    size_t runs_before_stage;
};

static inline bool job_ok(const pyr_job *job)
{
    return job && job->status == PYR_OK;
}

/* These record "name: cause" unless the job has failed already, and return false. */
PRINTF(4) bool job_stop(pyr_job *job, enum pyr_status, const char *name, const char *format, ...);
#define job_fail(job, name, ...) job_stop(job, PYR_FAILED, name, __VA_ARGS__)
#define job_misuse(job, name, ...) job_stop(job, PYR_MISUSE, name, __VA_ARGS__)
bool job_fail_errno(pyr_job *job, const char *name);
bool job_out_of_memory(pyr_job *job);
bool job_internal_error(pyr_job *job, const char *broken_invariant);

enum notice { NOTICE_WARNING, NOTICE_SILENT_LOSS, NOTICE_REMARK };
PRINTF(4) void job_tell(pyr_job *job, enum notice, const char *name, const char *format, ...);

/*
 * A warning says that the result lacks an input, or some of one; it never excuses a wrong result.
 * One that the job has given already is not repeated, as a file may be read many times.
 */
#define job_warn(job, name, ...) job_tell(job, NOTICE_WARNING, name, __VA_ARGS__)

/* The same, in silence, for what nobody misses while the input stays: its overviews, say. */
#define job_note_loss(job, name, ...) job_tell(job, NOTICE_SILENT_LOSS, name, __VA_ARGS__)

/* A warning about an option that does not apply. Nothing is lost. */
#define job_remark(job, name, ...) job_tell(job, NOTICE_REMARK, name, __VA_ARGS__)

/* Tells the caller that a stage of the work begins. The name is a constant. */
void job_stage(pyr_job *job, const char *name);

/*
 * For a call's further arguments. `owner` is the job of one, or NULL if that argument is NULL.
 * Either a missing argument or one of another job is misuse, and `what` names it in the message.
 */
bool job_check_owner(pyr_job *job, const pyr_job *owner, const char *what);

/* Fails unless the size is within PYR_MAX_SIDE and the job's limit on pixels. */
bool job_check_size(pyr_job *job, const char *name, size_t width, size_t height);

/* Zeroed memory in the current scope (scope.h). NULL if the job has failed, or fails now. */
void *job_alloc(pyr_job *job, size_t count, size_t size);
void *job_copy(pyr_job *job, const void *data, size_t size);

/* An array of `count` items that starts as NULL and grows only by this call, with room for one
 * more. */
void *job_grow(pyr_job *job, void *array, size_t count, size_t size);

/* Has release(object) called when the current scope ends, newest first; or at once, on failure. */
bool job_defer(pyr_job *job, void (*release)(void *), void *object);

/* The same two, for a scope that need not be current. */
void *scope_alloc(struct scope *scope, size_t count, size_t size);
bool scope_defer(struct scope *scope, void (*release)(void *), void *object);

#endif
