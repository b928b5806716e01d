/* What the Go side needs from C. It is not installed. */
#ifndef DEMSHEP_BRIDGE_H
#define DEMSHEP_BRIDGE_H

#include <stdlib.h>

#include "demshep.h"

/* Handles and `user` pointers cross into Go as integers, since its runtime aborts on a pointer such as (void *)1. */
typedef uintptr_t bridge_handle;
typedef int (*bridge_serve_callback)(void *user, demshep_request *request);

void bridge_set_error(const char *message);
int bridge_enter(void); /* readies the process for Go, or returns 0 in a forked child */
int bridge_mapped(uintptr_t address);

int bridge_progress(const demshep_monitor *monitor, double done);
int bridge_message(const demshep_monitor *monitor, int warning, const char *text);
int bridge_cells(demshep_cells_callback callback, uintptr_t user, const demshep_array *cells);
int bridge_serve(bridge_serve_callback serve, uintptr_t user, demshep_request *request);

#endif
