/* pipe WIDTH HEIGHT NAME VALUE ...: resamples floats from standard input to standard output, on the grid of the tests' DEM. */
#include <demshep.h>
#include <stdio.h>
#include <stdlib.h>

static void check(demshep_status status) {
    if (status != DEMSHEP_OK) {
        fprintf(stderr, "%s\n", demshep_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv) {
    demshep_raster raster = {.grid = {atoi(argv[1]), atoi(argv[2]), {440000, 30, 0, 4120000, 0, -30}, NULL},
                             .has_nodata = 1,
                             .nodata = -9999};
    size_t count = (size_t)(raster.grid.width * raster.grid.height);
    demshep_array cells = {calloc(count, sizeof(float)), DEMSHEP_FLOAT32, {0, 0, raster.grid.width, raster.grid.height}, 0, 0};
    if (fread(cells.data, sizeof(float), count, stdin) != count) {
        return EXIT_FAILURE;
    }
    demshep_source *source;
    demshep_options *options;
    demshep_plan *plan;
    check(demshep_source_from_arrays(&raster, &cells, NULL, 1, &source));
    check(demshep_options_new(NULL, &options));
    for (int i = 3; i + 1 < argc; i += 2) {
        check(demshep_options_set(options, argv[i], argv[i + 1]));
    }
    check(demshep_plan_new(source, options, NULL, NULL, &plan));
    check(demshep_plan_layout(plan, &raster));
    count = (size_t)(raster.grid.width * raster.grid.height);
    demshep_array out = {calloc(count, sizeof(float)), DEMSHEP_FLOAT32, {0, 0, raster.grid.width, raster.grid.height}, 0, 0};
    check(demshep_plan_fill(plan, &out, NULL));
    return fwrite(out.data, sizeof(float), count, stdout) == count ? EXIT_SUCCESS : EXIT_FAILURE;
}
