#include "core/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "core/machine.h"

/*
 * A library is never closed: its functions serve every job until the process ends. Its own symbols
 * are bound at once, as one that is found missing later ends the process.
 */
static bool resolve_calls(const struct library *library)
{
    void *handle = dlopen(library->soname, RTLD_NOW | RTLD_LOCAL);
    for (size_t i = 0; handle && i < library->count; i++) {
        void *address = dlsym(handle, library->calls[i].symbol);
        if (!address)
            return false;
        memcpy(library->calls[i].pointer, &address, sizeof address);
    }
    return handle;
}

bool library_try(struct library *library)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const bool loaded = library->loaded = library->loaded || resolve_calls(library);
    pthread_mutex_unlock(&lock);
    return loaded;
}

/* The loader's message starts with the file at fault, which may be one that the library needs. */
static bool says_absent(const char *cause, const char *soname)
{
    char text[128];
    return !strncmp(cause, soname, strlen(soname)) &&
           strstr(cause, strerror_r(ENOENT, text, sizeof text));
}

bool library_load(pyr_job *job, const char *name, struct library *library)
{
    if (library_try(library))
        return true;
    char cause[512];
    const char *error = dlerror(); /* each thread has its own */
    (void)snprintf(cause, sizeof cause, "%s", error ? error : "no cause is given");
    if (says_absent(cause, library->soname))
        return job_fail(job, name, "cannot find %s, which %s; install %s", library->soname,
                        library->purpose, library->package);
    const struct memory_limit limit = process_memory_limit();
    if (limit.bytes != SIZE_MAX)
        return job_fail(job, name,
                        "cannot load %s, which %s, with this process's %zu MiB of %s: %s",
                        library->soname, library->purpose, limit.bytes / MIB, limit.name, cause);
    return job_fail(job, name, "cannot load %s, which %s: %s", library->soname, library->purpose,
                    cause);
}

bool library_not_built(pyr_job *job, const char *name, const char *feature, const char *package)
{
    return job_fail(job, name, "this build has no %s support; install %s and build again", feature,
                    package);
}
