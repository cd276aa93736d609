#include "runtime/run/data.h"

#include "runtime/comm/base.h"
#include "runtime/device/device.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

fs_numbers fs_data;

/* Mapped, so that the ranks of a node share one copy. Returns whether that worked. */
static bool map_file(const char *path) {
    struct stat status;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0 || fstat(file, &status)) return false;
    void *memory = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    fs_data = (fs_numbers){memory, status.st_size / (int64_t)sizeof(double)};
    return memory != MAP_FAILED;
}

void fs_open_data(const char *path) {
    fs_data = fs_built_in_data;
    bool is_read = !path || map_file(path);
    fs_text complaint = fs_format("cannot read the case's data in %s: %s", path ? path : "", strerror(errno));
    fs_fail_if(FS_EXIT_FAILURE, is_read ? NULL : complaint.text);
    fs_device_share_data();
}
