#include "runtime/grid/deferred.h"

#include "runtime/comm/base.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>

static struct {
    const char *path;
    void *handle;
} deferred;

void fs_name_deferred(const char *library) { deferred.path = library; }

static void await_builder(void) {
    const char *named = getenv("FLUXSMITH_BUILDER");
    if (!named) return;
    int builder = (int)strtol(named, NULL, 10);
    char byte = 0;
    if (send(builder, &byte, 1, MSG_NOSIGNAL) != 1) return;
    while (recv(builder, &byte, 1, 0) < 0 && errno == EINTR) continue;
}

fs_kernel_function *fs_deferred_kernel(const char *name) {
    if (!deferred.handle && deferred.path) {
        /* Compiling is no part of a run's cost. */
        double start = fs_seconds();
        await_builder();
        deferred.handle = dlopen(deferred.path, RTLD_NOW);
        fs_discount_seconds(fs_seconds() - start);
    }
    void *function = deferred.handle ? dlsym(deferred.handle, name) : NULL;
    if (!function) fs_abort("cannot load %s: %s", name, deferred.path ? dlerror() : "there is no library");
    return (fs_kernel_function *)function;
}
