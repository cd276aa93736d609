#include "driver/solver/builder.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* It ends when the solver does. A stop is for the solver, which may need the kernels to finish its step. */
static _Noreturn void serve(Context *context, const Model *model, int socket) {
    char byte = 0;
    setsid();
    if (setjmp(context->exit)) _exit(EXIT_FAILED);
    if (recv(socket, &byte, 1, 0) == 1) {
        build_deferred(context, model, false);
        send(socket, &byte, 1, MSG_NOSIGNAL);
    }
    _exit(0);
}

Builder start_builder(Context *context, const Model *model) {
    int ends[2];
    fflush(NULL);
    pid_t process = socketpair(AF_UNIX, SOCK_STREAM, 0, ends) ? -1 : fork();
    if (process < 0) fail(context, EXIT_FAILED, "cannot start a process: %s", strerror(errno));
    close(ends[process ? 0 : 1]);
    if (!process) serve(context, model, ends[0]);
    setenv("FLUXSMITH_BUILDER", FORMAT(context, "%d", ends[1]), 1);
    return (Builder){process, ends[1]};
}

void stop_builder(Builder builder) {
    if (!builder.process) return;
    unsetenv("FLUXSMITH_BUILDER");
    shutdown(builder.socket, SHUT_RDWR);
    close(builder.socket);
    waitpid(builder.process, NULL, 0);
}
