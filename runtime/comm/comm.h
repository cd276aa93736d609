/* The ranks of a run, and how a run ends in an error. A process that no launcher started never starts MPI.
 * Only the main thread calls these; all but fs_abort and the messages are collective. */
#pragma once
#include "runtime/comm/launcher.h"
#include "runtime/solver.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { FS_EXIT_FAILURE = 1, FS_EXIT_BAD_INPUT = 2, FS_EXIT_UNPHYSICAL = 3 };

/* Message sizes are multiples of this, so that an int counts messages of up to 128 GiB. */
enum { FS_MESSAGE_UNIT = 64 };

void fs_comm_start(const fs_launcher *launcher, int *argc, char ***argv);
void fs_comm_stop(void);
int fs_rank(void);
int fs_ranks(void);
int fs_rank_on_node(void);
int fs_ranks_on_node(void);
int fs_cores_of_rank(void);

void fs_all_reduce(fs_reduction kind, double *values, int count);
double fs_all_max(double value);
double fs_node_sum(double value);
uint64_t fs_all_xor(uint64_t value);
void fs_broadcast(void *data, int bytes, int root);

void fs_post_receive(void *data, size_t bytes, int rank, int tag);
void fs_post_send(const void *data, size_t bytes, int rank, int tag);
void fs_complete_messages(void);

/* If any rank has a message, the first such rank prints it, and all exit with `status`. */
void fs_fail_if(int status, const char *message);

/* For faults that every rank finds. */
__attribute__((noreturn, format(printf, 2, 3))) void fs_fail(int status, const char *format, ...);

/* For faults that other ranks may not see. */
__attribute__((noreturn, format(printf, 1, 2))) void fs_abort(const char *format, ...);

#ifdef __cplusplus
}
#endif
