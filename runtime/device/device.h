/* Where fields live and kernels run. A solver is linked with host.c or with cuda.cu. */
#pragma once
#include "runtime/solver.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A box of a field or a packed copy of one. Strides count bytes. */
typedef struct {
    char *start;
    int64_t pitch, row, plane;
} fs_strided;

/* Memory for one halo message. `wire` is what MPI is given; it differs if MPI cannot reach the device. */
typedef struct {
    void *memory, *wire;
    size_t capacity, bytes; /* `bytes` are in use */
} fs_buffer;

extern const bool fs_device_is_host;

/* Takes one of those that this process sees. Returns why there is none, or NULL. */
const char *fs_device_choose(int rank_on_node);
void fs_device_open(bool direct_halos);
void fs_device_close(void);

/* Gives kernels their copy of `fs_data`, until the device is closed. */
void fs_device_share_data(void);

/* Bytes that the device has free, or 0 for the host. */
size_t fs_device_free_bytes(void);

/* Called by every thread that runs kernels. */
void fs_device_prepare_thread(void);

void *fs_device_alloc(size_t bytes, int fill);
void fs_device_free(void *memory);
void fs_device_clear(void *memory, size_t bytes);
void fs_device_upload(void *device, const void *host, size_t bytes);
void fs_device_download(void *host, const void *device, size_t bytes);

/* A GPU holds back these copies, and ghost rules, and starts them together at the next flush. */
void fs_device_copy(fs_strided to, fs_strided from, const int64_t size[3], int components, int element_bytes);
void fs_device_flush(void);

fs_buffer fs_buffer_alloc(size_t bytes);
void fs_buffer_free(fs_buffer *buffer);
void fs_buffer_to_wire(const fs_buffer *buffer);
void fs_buffer_from_wire(const fs_buffer *buffer);

/* Makes later work on the device wait for what has come from the wire. The host does not wait. */
void fs_await_buffers(void);

/* Returns once all work given to the device is done. */
void fs_device_wait(void);

#ifdef __cplusplus
}
#endif
