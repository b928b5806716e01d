/* Each thread's last error, and the state of the process, on POSIX and on Windows.
 *
 * The message is not a _Thread_local array: Go's runtime puts the library's thread-local block in the static area,
 * where a library that is loaded with dlopen has only a few hundred bytes. */
#include <string.h>

#include "bridge.h"

#ifdef _WIN32
#include <windows.h>

static DWORD slot;

static void WINAPI free_message(void *message) { free(message); }
__attribute__((constructor)) static void on_load(void) { slot = FlsAlloc(free_message); }
static char *stored_message(void) { return FlsGetValue(slot); }
static int store_message(char *message) { return FlsSetValue(slot, message); }

int bridge_enter(void) { return 1; }

int bridge_mapped(uintptr_t address) {
    MEMORY_BASIC_INFORMATION region;
    return VirtualQuery((void *)address, &region, sizeof region) && region.State != MEM_FREE;
}

#else
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static pthread_key_t slot;
static int has_slot;
static pid_t loader;

__attribute__((constructor)) static void on_load(void) {
    has_slot = pthread_key_create(&slot, free) == 0;
    loader = getpid();
}

static char *stored_message(void) { return has_slot ? pthread_getspecific(slot) : NULL; }
static int store_message(char *message) { return has_slot && pthread_setspecific(slot, message) == 0; }

/* A signal handler that runs on a goroutine's small stack overwrites the heap. Go gives SA_ONSTACK to the handlers
 * that it finds when it loads, but not to those that come later, as from signal() or from Python before 3.10. */
static void move_handlers_off_go_stacks(void) {
    static const int signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGUSR1, SIGUSR2, SIGPIPE,   SIGALRM, SIGTERM,
                                  SIGCHLD, SIGCONT, SIGTSTP, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGWINCH};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction action;
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN &&
            !(action.sa_flags & SA_ONSTACK)) {
            action.sa_flags |= SA_ONSTACK;
            sigaction(signals[i], &action, NULL);
        }
    }
}

int bridge_enter(void) {
    if (getpid() != loader) return 0;
    move_handlers_off_go_stacks();
    return 1;
}

int bridge_mapped(uintptr_t address) {
    uintptr_t page = (uintptr_t)sysconf(_SC_PAGESIZE);
    return msync((void *)(address / page * page), 1, MS_ASYNC) == 0 || errno != ENOMEM;
}
#endif

void bridge_set_error(const char *message) {
    char *old = stored_message(), *copy = strdup(message);
    free(store_message(copy) ? old : copy);
}

const char *demshep_last_error(void) {
    const char *message = stored_message();
    return message ? message : "";
}
