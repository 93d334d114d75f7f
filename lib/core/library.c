#include "core/library.h"

#include <dlfcn.h>
#include <string.h>

/* A library is never closed: its functions serve every job until the process ends. */
static bool resolve_calls(const struct library *library)
{
    void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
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

bool library_load(pyr_job *job, const char *name, struct library *library)
{
    if (library_try(library))
        return true;
    const char *cause = dlerror(); /* each thread has its own */
    return job_fail(job, name, "cannot load %s, which %s; install %s (%s)", library->soname,
                    library->purpose, library->package, cause ? cause : "no cause is given");
}

bool library_not_built(pyr_job *job, const char *name, const char *feature, const char *package)
{
    return job_fail(job, name, "this build has no %s support; install %s and build again", feature,
                    package);
}
