/* Preloaded into a solver, this spoils writes to one kind of file on one rank:
 *   FAIL_FILE   a part of the file's name      FAIL_RANK  the rank
 *   FAIL_AT     which of its writes, from 1    FAIL_MODE  once, always, or silently (once, and claiming
 * success) The file FAIL_MARK is made when a write is spoilt. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

static long number_of(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

static bool has_mode(const char *mode) {
    const char *given = getenv("FAIL_MODE");
    return given && !strcmp(given, mode);
}

static bool spoils(int descriptor) {
    static long count;
    char link[64], path[4096] = {0};
    const char *file = getenv("FAIL_FILE");
    const char *mark = getenv("FAIL_MARK");
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    if (!file || !mark || readlink(link, path, sizeof path - 1) < 0 || !strstr(path, file)) return false;
    if (number_of("OMPI_COMM_WORLD_RANK") + number_of("PMI_RANK") != number_of("FAIL_RANK")) return false;
    count++;
    if (count < number_of("FAIL_AT") || (count > number_of("FAIL_AT") && !has_mode("always"))) return false;
    close(open(mark, O_CREAT | O_WRONLY, 0666));
    return true;
}

static ssize_t spoilt(size_t length) {
    if (has_mode("silently")) return (ssize_t)length;
    errno = ENOSPC;
    return -1;
}

ssize_t pwrite(int descriptor, const void *bytes, size_t length, off_t place) {
    __typeof__(pwrite) *real = dlsym(RTLD_NEXT, "pwrite");
    return spoils(descriptor) ? spoilt(length) : real(descriptor, bytes, length, place);
}

ssize_t pwrite64(int descriptor, const void *bytes, size_t length, off64_t place) {
    return pwrite(descriptor, bytes, length, place);
}

ssize_t pwritev(int descriptor, const struct iovec *parts, int count, off_t place) {
    __typeof__(pwritev) *real = dlsym(RTLD_NEXT, "pwritev");
    return spoils(descriptor) ? spoilt(parts->iov_len) : real(descriptor, parts, count, place);
}
