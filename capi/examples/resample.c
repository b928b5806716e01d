/* Resamples heights in memory four times finer, and asks for the height at a point. */
#include <demshep.h>
#include <stdio.h>
#include <stdlib.h>

static void check(demshep_status status) {
    if (status != DEMSHEP_OK) {
        fprintf(stderr, "demshep: %s\n", demshep_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    float z[3][4] = {{100, 110, 120, 130}, {105, 115, 125, 135}, {110, 120, 130, 140}};
    demshep_array heights = {z, DEMSHEP_FLOAT32, {0, 0, 4, 3}, 0, 0};
    demshep_raster raster = {.grid = {4, 3, {440000, 30, 0, 4120000, 0, -30}, NULL}};
    demshep_source *source;
    check(demshep_source_from_arrays(&raster, &heights, NULL, 1, &source));

    demshep_options *options;
    demshep_plan *plan;
    demshep_raster layout;
    check(demshep_options_new(NULL, &options));
    check(demshep_options_set(options, "factor", "4"));
    check(demshep_plan_new(source, options, NULL, NULL, &plan));
    check(demshep_plan_layout(plan, &layout));

    float *fine = malloc((size_t)(layout.grid.width * layout.grid.height) * sizeof *fine);
    demshep_array out = {fine, DEMSHEP_FLOAT32, {0, 0, layout.grid.width, layout.grid.height}, 0, 0};
    check(demshep_plan_fill(plan, &out, NULL));
    printf("%d x %d cells of %g m; the first is %.3f\n", (int)layout.grid.width, (int)layout.grid.height,
           layout.grid.geotransform[1], fine[0]);

    demshep_surface *surface;
    double x = 440060, y = 4119955, height;
    check(demshep_surface_new(source, NULL, NULL, NULL, &surface));
    check(demshep_surface_heights(surface, 1, &x, &y, &height));
    printf("the height at the centre is %.3f\n", height);

    free(fine);
    demshep_surface_free(surface);
    demshep_plan_free(plan);
    demshep_options_free(options);
    demshep_source_free(source);
    return 0;
}
