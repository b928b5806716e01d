package main

/*
#include <stdlib.h>
#ifdef __GLIBC__
#include <malloc.h>

// glibc reserves 64 MB of address space for each thread that allocates, and Go
// starts many. Under a cap such as ulimit -v, that alone would stop the command.
__attribute__((constructor)) static void limit_arenas(void) { mallopt(M_ARENA_MAX, 2); }
#endif
*/
import "C"
