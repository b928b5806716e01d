/* Go cannot call through a C function pointer. */
#include "bridge.h"

int bridge_progress(const demshep_monitor *monitor, double done) {
    return (monitor->progress && monitor->progress(monitor->user, done)) ||
           (monitor->cancel && monitor->cancel(monitor->user));
}

int bridge_message(const demshep_monitor *monitor, int warning, const char *text) {
    int (*hear)(void *, const char *) = warning ? monitor->warning : monitor->note;
    return hear && hear(monitor->user, text);
}

int bridge_cells(demshep_cells_callback callback, uintptr_t user, const demshep_array *cells) {
    return callback((void *)user, cells);
}

int bridge_serve(bridge_serve_callback serve, uintptr_t user, demshep_request *request) {
    return serve((void *)user, request);
}
