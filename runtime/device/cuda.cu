/* An NVIDIA GPU as the device. Kernels and packing share the default stream, and so run in order; arriving
 * halos are copied on a second stream, while the interior is still being computed. */
#include "runtime/comm/comm.h"
#include "runtime/device/cuda_calls.h"
#include "runtime/device/device.h"

#include <stdio.h>

enum { THREADS = 256 };

static struct {
    bool direct_halos;
    cudaStream_t arrivals;
} gpu;

extern __shared__ double shared_memory[];

const bool fs_device_is_host = false;

void fs_cuda_check(cudaError_t status, const char *call, const char *file, int line) {
    if (status != cudaSuccess) fs_abort("%s:%d: %s failed: %s", file, line, call, cudaGetErrorString(status));
}

const char *fs_device_open(int rank_on_node, bool direct_halos) {
    int driver = 0;
    int count = 0;
    FS_CUDA(cudaDriverGetVersion(&driver));
    if (!driver)
        return "no NVIDIA driver is installed, so the CUDA back end cannot run here; use --backend c";
    cudaError_t status = cudaGetDeviceCount(&count);
    if (status == cudaErrorInsufficientDriver)
        return "the NVIDIA driver is older than the CUDA toolkit that built this solver";
    if (status == cudaErrorNoDevice || (status == cudaSuccess && !count))
        return "the NVIDIA driver sees no GPU; check CUDA_VISIBLE_DEVICES, or use --backend c";
    FS_CUDA(status);
    FS_CUDA(cudaSetDevice(rank_on_node % count));
    FS_CUDA(cudaStreamCreateWithFlags(&gpu.arrivals, cudaStreamNonBlocking));
    gpu.direct_halos = direct_halos;
    return NULL;
}

void fs_device_close(void) { FS_CUDA(cudaStreamDestroy(gpu.arrivals)); }

size_t fs_device_free_bytes(void) {
    size_t available = 0;
    size_t total = 0;
    FS_CUDA(cudaMemGetInfo(&available, &total));
    return available;
}

void fs_device_prepare_thread(void) {}
void fs_device_wait(void) { FS_CUDA(cudaStreamSynchronize(0)); }

void *fs_device_alloc(size_t bytes, int fill) {
    void *memory = NULL;
    FS_CUDA(cudaMalloc(&memory, bytes));
    FS_CUDA(cudaMemset(memory, fill, bytes));
    return memory;
}

void fs_device_free(void *memory) { FS_CUDA(cudaFree(memory)); }

void fs_device_clear(void *memory, size_t bytes) { FS_CUDA(cudaMemset(memory, 0, bytes)); }

void fs_device_upload(void *device, const void *host, size_t bytes) {
    FS_CUDA(cudaMemcpy(device, host, bytes, cudaMemcpyHostToDevice));
}

void fs_device_download(void *host, const void *device, size_t bytes) {
    FS_CUDA(cudaMemcpy(host, device, bytes, cudaMemcpyDeviceToHost));
}

struct extent {
    int64_t width, components, rows, total;
};

template <class Element> __global__ void copy_elements(fs_strided to, fs_strided from, extent size) {
    const int64_t n = (int64_t)blockIdx.x * THREADS + threadIdx.x;
    if (n >= size.total) return;
    const int64_t i = n % size.width;
    const int64_t line = n / size.width;
    const int64_t c = line % size.components;
    const int64_t j = line / size.components % size.rows;
    const int64_t k = line / size.components / size.rows;
    ((Element *)(to.start + k * to.plane + j * to.row + c * to.pitch))[i] =
        ((const Element *)(from.start + k * from.plane + j * from.row + c * from.pitch))[i];
}

void fs_device_copy(fs_strided to, fs_strided from, const int64_t size[3], int components,
                    int element_bytes) {
    extent whole = {size[0], components, size[1], size[0] * size[1] * size[2] * components};
    void (*kernel)(fs_strided, fs_strided, extent) = element_bytes == 8   ? copy_elements<uint64_t>
                                                     : element_bytes == 4 ? copy_elements<uint32_t>
                                                                          : copy_elements<uint16_t>;
    void *arguments[] = {&to, &from, &whole};
    FS_CUDA(cudaLaunchKernel(kernel, dim3((unsigned)((whole.total + THREADS - 1) / THREADS)), dim3(THREADS),
                             arguments));
}

/* One block a reduction. The order is fixed, so sums repeat from run to run. */
__global__ void gather(double *totals, const double *partials, unsigned count, uint64_t sums) {
    const fs_reduction kind = sums >> blockIdx.x & 1 ? FS_SUM : FS_MAX;
    const unsigned thread = threadIdx.x;
    double total = fs_neutral(kind);
    for (unsigned n = thread; n < count; n += THREADS)
        total = fs_combine(kind, total, partials[(size_t)blockIdx.x * count + n]);
    shared_memory[thread] = total;
    for (unsigned half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (thread < half)
            shared_memory[thread] = fs_combine(kind, shared_memory[thread], shared_memory[thread + half]);
    }
    if (thread == 0) totals[blockIdx.x] = fs_combine(kind, totals[blockIdx.x], shared_memory[0]);
}

void fs_cuda_gather(double *totals, const double *partials, unsigned blocks, int reductions, uint64_t sums) {
    void *arguments[] = {&totals, &partials, &blocks, &sums};
    FS_CUDA(cudaLaunchKernel(gather, dim3((unsigned)reductions), dim3(THREADS), arguments,
                             THREADS * sizeof(double)));
}

fs_buffer fs_buffer_alloc(size_t bytes) {
    fs_buffer buffer = {fs_device_alloc(bytes, 0), NULL, bytes, 0};
    if (gpu.direct_halos)
        buffer.wire = buffer.memory;
    else
        FS_CUDA(cudaMallocHost(&buffer.wire, bytes));
    return buffer;
}

void fs_buffer_free(fs_buffer *buffer) {
    if (buffer->wire != buffer->memory) FS_CUDA(cudaFreeHost(buffer->wire));
    fs_device_free(buffer->memory);
}

void fs_buffer_to_wire(const fs_buffer *buffer) {
    if (buffer->wire != buffer->memory)
        FS_CUDA(cudaMemcpyAsync(buffer->wire, buffer->memory, buffer->bytes, cudaMemcpyDeviceToHost, 0));
}

void fs_buffer_from_wire(const fs_buffer *buffer) {
    if (buffer->wire == buffer->memory) return;
    FS_CUDA(
        cudaMemcpyAsync(buffer->memory, buffer->wire, buffer->bytes, cudaMemcpyHostToDevice, gpu.arrivals));
    FS_CUDA(cudaStreamSynchronize(gpu.arrivals));
}
