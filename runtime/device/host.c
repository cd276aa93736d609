/* The processor as the device. */
#include "runtime/comm/comm.h"
#include "runtime/device/device.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

enum { HUGE_PAGE = 2 << 20 };

const bool fs_device_is_host = true;

const char *fs_device_choose(int rank_on_node) {
    (void)rank_on_node;
    return NULL;
}

void fs_device_open(bool direct_halos) { (void)direct_halos; }
void fs_device_close(void) {}
size_t fs_device_free_bytes(void) { return 0; }
void fs_device_flush(void) {}
void fs_await_buffers(void) {}
void fs_device_wait(void) {}

/* Tails that decay away from a front reach subnormal numbers, which cost a hundred cycles each. */
void fs_device_prepare_thread(void) {
#if defined(__x86_64__)
    _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1 << 24));
#endif
}

/* Filling is also the first touch, which places the pages near the calling thread. */
void *fs_device_alloc(size_t bytes, int fill) {
    size_t unit = bytes >= HUGE_PAGE / 8 ? HUGE_PAGE : 64;
    size_t size = (bytes + unit - 1) / unit * unit;
    void *memory = aligned_alloc(unit, size);
    if (!memory) fs_abort("cannot allocate %zu bytes", bytes);
#ifdef MADV_HUGEPAGE
    if (unit == HUGE_PAGE) madvise(memory, size, MADV_HUGEPAGE);
#endif
    return memset(memory, fill, bytes);
}

void fs_device_free(void *memory) { free(memory); }
void fs_device_clear(void *memory, size_t bytes) { memset(memory, 0, bytes); }
void fs_device_upload(void *device, const void *host, size_t bytes) { memcpy(device, host, bytes); }
void fs_device_download(void *host, const void *device, size_t bytes) { memcpy(host, device, bytes); }

/* Ghosts along x come in rows of a few elements, for which a call would cost more than the copy. */
static inline void copy_row(char *to, const char *from, size_t bytes) {
    if (bytes < 8 || bytes > 64) {
        memcpy(to, from, bytes);
        return;
    }
    for (size_t done = 0; done + 8 < bytes; done += 8) memcpy(to + done, from + done, 8);
    memcpy(to + bytes - 8, from + bytes - 8, 8);
}

void fs_device_copy(fs_strided to, fs_strided from, const int64_t size[3], int components,
                    int element_bytes) {
    const int ahead = 1 + 8 / components;
    for (int64_t k = 0; k < size[2]; k++)
        for (int64_t j = 0; j < size[1]; j++)
            for (int c = 0; c < components; c++) {
                char *target = to.start + k * to.plane + j * to.row + c * to.pitch;
                const char *source = from.start + k * from.plane + j * from.row + c * from.pitch;
                /* Short rows far apart are a pattern that the processor does not foresee. */
                if (j + ahead < size[1])
                    __builtin_prefetch(target + ahead * to.row, 1),
                        __builtin_prefetch(source + ahead * from.row);
                copy_row(target, source, (size_t)(size[0] * element_bytes));
            }
}

fs_buffer fs_buffer_alloc(size_t bytes) {
    void *memory = fs_device_alloc(bytes, 0);
    return (fs_buffer){.memory = memory, .wire = memory, .capacity = bytes};
}

void fs_buffer_free(fs_buffer *buffer) { free(buffer->memory); }
void fs_buffer_to_wire(const fs_buffer *buffer) { (void)buffer; }
void fs_buffer_from_wire(const fs_buffer *buffer) { (void)buffer; }

void fs_device_share_data(void) {}
