/* Assertions, and the terrain that the tests share. */
#ifndef CHECK_H
#define CHECK_H

#include <demshep.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == DEMSHEP_OK)
#define NEAR(a, b, tolerance) CHECK(fabs((double)(a) - (double)(b)) <= (tolerance))
#define REFUSED(call, status, words) CHECK((call) == (status) && strstr(demshep_last_error(), words))

static inline void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\nlast error: %s\n", file, line, condition, demshep_last_error());
    exit(EXIT_FAILURE);
}

enum { SIDE = 24 };

static inline double plane(double column, double row) { return 1000 + 10 * column + 5 * row; }

/* The plane on SIDE x SIDE nodes, with node i at i. */
static inline demshep_source *plane_source(void) {
    static double z[SIDE * SIDE];
    demshep_array heights = {z, DEMSHEP_FLOAT64, {0, 0, SIDE, SIDE}, 0, 0};
    demshep_source *source;
    for (int i = 0; i < SIDE * SIDE; i++) z[i] = plane(i % SIDE, i / SIDE);
    OK(demshep_source_from_arrays(NULL, &heights, NULL, 1, &source));
    return source;
}

static inline demshep_options *option(const char *name, const char *value) {
    demshep_options *options;
    OK(demshep_options_new(NULL, &options));
    OK(demshep_options_set(options, name, value));
    return options;
}

#endif
