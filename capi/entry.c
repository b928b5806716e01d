/* The public functions. A forked child has none of the Go runtime's threads and would hang in it, so each function
 * looks for a fork before it calls its twin in Go. */
#include "_cgo_export.h"

static demshep_status refuse_fork(void) {
    bridge_set_error("demshep was loaded before this process was forked, and cannot run in the child; start workers "
                     "with spawn or exec (in Python, multiprocessing.get_context(\"spawn\")), or fork before "
                     "demshep is first used");
    return DEMSHEP_FORKED;
}

#define GO(call) (bridge_enter() ? (call) : refuse_fork())
#define IN(pointer) ((void *)(pointer)) /* cgo has no const */
#define ID(handle) ((bridge_handle)(handle))
#define NEW(handle) ((bridge_handle *)(handle))

int demshep_abi_version(void) { return DEMSHEP_ABI_VERSION; }

demshep_status demshep_version(const char **version) { return GO(goVersion(IN(version))); }

demshep_status demshep_text_free(char *text) { return GO(goTextFree(ID(text))); }

demshep_status demshep_fit_axis(const double *centres, size_t count, double *edge, double *step, int *even) {
    return GO(goFitAxis(IN(centres), count, edge, step, even));
}

demshep_status demshep_options_new(const demshep_options *from, demshep_options **options) {
    return GO(goOptionsNew(ID(from), NEW(options)));
}

demshep_status demshep_options_free(demshep_options *options) { return GO(goOptionsFree(ID(options))); }

demshep_status demshep_options_set(demshep_options *options, const char *name, const char *value) {
    return GO(goOptionsSet(ID(options), IN(name), IN(value)));
}

demshep_status demshep_options_set_grid(demshep_options *options, const demshep_grid *grid) {
    return GO(goOptionsSetGrid(ID(options), IN(grid)));
}

demshep_status demshep_options_settle_grid(demshep_options *options, const demshep_grid *grid) {
    return GO(goOptionsSettleGrid(ID(options), IN(grid)));
}

demshep_status demshep_options_list(const char **json) { return GO(goOptionsList(IN(json))); }

demshep_status demshep_request_reply(demshep_request *request, const char *json) {
    return GO(goRequestReply(ID(request), IN(json)));
}

int demshep_request_progress(double done, const char *ignored, void *request) {
    (void)ignored;
    return GO(goRequestProgress(ID(request), done)) == DEMSHEP_OK;
}

demshep_status demshep_source_from_arrays(const demshep_raster *raster, const demshep_array *values,
                                          const demshep_array *voids, size_t count, demshep_source **source) {
    return GO(goSourceFromArrays(IN(raster), IN(values), IN(voids), count, NEW(source)));
}

demshep_status demshep_source_from_callback(const demshep_raster *raster, demshep_cells_callback read, void *user,
                                            demshep_source **source) {
    return GO(goSourceFromCallback(IN(raster), read, (uintptr_t)user, NEW(source)));
}

demshep_status demshep_source_free(demshep_source *source) { return GO(goSourceFree(ID(source))); }

demshep_status demshep_surface_new(const demshep_source *source, const double *x, const double *y,
                                   const demshep_options *options, demshep_surface **surface) {
    return GO(goSurfaceNew(ID(source), IN(x), IN(y), ID(options), NEW(surface)));
}

demshep_status demshep_surface_open(const demshep_host *host, const char *name, const demshep_options *options,
                                    const demshep_monitor *monitor, demshep_surface **surface) {
    return GO(goSurfaceOpen(IN(host), IN(name), ID(options), IN(monitor), NEW(surface)));
}

demshep_status demshep_surface_free(demshep_surface *surface) { return GO(goSurfaceFree(ID(surface))); }

demshep_status demshep_surface_raster(const demshep_surface *surface, demshep_raster *raster) {
    return GO(goSurfaceRaster(ID(surface), raster));
}

demshep_status demshep_surface_parameters(const demshep_surface *surface, int degree[2], double *power) {
    return GO(goSurfaceParameters(ID(surface), degree, power));
}

demshep_status demshep_surface_heights(const demshep_surface *surface, size_t count, const double *x, const double *y,
                                       double *z) {
    const demshep_vector xs = {IN(x), DEMSHEP_FLOAT64, 0}, ys = {IN(y), DEMSHEP_FLOAT64, 0};
    const demshep_vector zs = {z, DEMSHEP_FLOAT64, 0};
    const char *const height = NULL;
    return demshep_surface_sample(surface, count, &xs, &ys, 1, &height, &zs, NULL);
}

demshep_status demshep_surface_sample(const demshep_surface *surface, size_t count, const demshep_vector *x,
                                      const demshep_vector *y, size_t product_count, const char *const *products,
                                      const demshep_vector *out, const demshep_monitor *monitor) {
    return GO(goSurfaceSample(ID(surface), count, IN(x), IN(y), product_count, IN(products), IN(out), IN(monitor)));
}

demshep_status demshep_surface_sample_grid(const demshep_surface *surface, const double *x, const double *y,
                                           const char *product, const demshep_array *out,
                                           const demshep_monitor *monitor) {
    return GO(goSurfaceSampleGrid(ID(surface), IN(x), IN(y), IN(product), IN(out), IN(monitor)));
}

demshep_status demshep_surface_patch_starts(const demshep_surface *surface, int axis, int64_t *starts, size_t capacity,
                                            size_t *count) {
    return GO(goSurfacePatchStarts(ID(surface), axis, starts, capacity, count));
}

demshep_status demshep_surface_patch(const demshep_surface *surface, int64_t column, int64_t row,
                                     demshep_patch *patch) {
    return GO(goSurfacePatch(ID(surface), column, row, patch));
}

demshep_status demshep_surface_weights(const demshep_surface *surface, double x, double y, demshep_weight *weights,
                                       size_t capacity, size_t *count) {
    return GO(goSurfaceWeights(ID(surface), x, y, weights, capacity, count));
}

demshep_status demshep_plan_new(const demshep_source *source, const demshep_options *options, const demshep_host *host,
                                const demshep_monitor *monitor, demshep_plan **plan) {
    return GO(goPlanNew(ID(source), ID(options), IN(host), IN(monitor), NEW(plan)));
}

demshep_status demshep_plan_open(const demshep_host *host, const char *name, const demshep_options *options,
                                 const demshep_monitor *monitor, demshep_plan **plan) {
    return GO(goPlanOpen(IN(host), IN(name), ID(options), IN(monitor), NEW(plan)));
}

demshep_status demshep_plan_free(demshep_plan *plan) { return GO(goPlanFree(ID(plan))); }

demshep_status demshep_plan_layout(const demshep_plan *plan, demshep_raster *layout) {
    return GO(goPlanLayout(ID(plan), layout));
}

demshep_status demshep_plan_steps(const demshep_plan *plan, double steps[2]) {
    return GO(goPlanSteps(ID(plan), steps));
}

demshep_status demshep_plan_stride(const demshep_plan *plan, int *stride) { return GO(goPlanStride(ID(plan), stride)); }

demshep_status demshep_plan_needs(const demshep_plan *plan, const demshep_window *window, demshep_window *needed,
                                  size_t capacity, size_t *count) {
    return GO(goPlanNeeds(ID(plan), IN(window), needed, capacity, count));
}

demshep_status demshep_plan_fill(const demshep_plan *plan, const demshep_array *out, const demshep_monitor *monitor) {
    return GO(goPlanFill(ID(plan), IN(out), IN(monitor)));
}

demshep_status demshep_plan_run(const demshep_plan *plan, demshep_cells_callback write, void *user,
                                const demshep_monitor *monitor) {
    return GO(goPlanRun(ID(plan), write, (uintptr_t)user, IN(monitor)));
}

demshep_status demshep_warped_vrt(const demshep_raster *source, const demshep_grid *target, const char *method,
                                  const char *operation, char **vrt) {
    return GO(goWarpedVRT(IN(source), IN(target), IN(method), IN(operation), vrt));
}

demshep_status demshep_scattered_new(size_t count, const demshep_vector *x, const demshep_vector *y,
                                     const demshep_vector *z, size_t line_count, const size_t *line_lengths,
                                     const char *const *settings, const demshep_host *host,
                                     const demshep_monitor *monitor, demshep_scattered **surface) {
    return GO(goScatteredNew(count, IN(x), IN(y), IN(z), line_count, IN(line_lengths), IN(settings), IN(host),
                             IN(monitor), NEW(surface)));
}

demshep_status demshep_scattered_open(const demshep_host *host, const char *const *names, const char *const *settings,
                                      const demshep_monitor *monitor, demshep_scattered **surface) {
    return GO(goScatteredOpen(IN(host), IN(names), IN(settings), IN(monitor), NEW(surface)));
}

demshep_status demshep_scattered_free(demshep_scattered *surface) { return GO(goScatteredFree(ID(surface))); }

demshep_status demshep_scattered_report(const demshep_scattered *surface, char **json, char **table) {
    return GO(goScatteredReport(ID(surface), json, table));
}

demshep_status demshep_scattered_heights(const demshep_scattered *surface, size_t count, const demshep_vector *x,
                                         const demshep_vector *y, const demshep_vector *z,
                                         const demshep_monitor *monitor) {
    return GO(goScatteredHeights(ID(surface), count, IN(x), IN(y), IN(z), IN(monitor)));
}

demshep_status demshep_scattered_layout(const demshep_scattered *surface, demshep_raster *layout,
                                        const demshep_monitor *monitor) {
    return GO(goScatteredLayout(ID(surface), layout, IN(monitor)));
}

demshep_status demshep_scattered_fill(const demshep_scattered *surface, const demshep_array *out,
                                      const demshep_monitor *monitor) {
    return GO(goScatteredFill(ID(surface), IN(out), IN(monitor)));
}

demshep_status demshep_resample_file(const demshep_host *host, const char *src, const char *dst,
                                     const demshep_options *options, const demshep_monitor *monitor, char **json) {
    return GO(goResampleFile(IN(host), IN(src), IN(dst), ID(options), IN(monitor), json));
}

demshep_status demshep_sample(const demshep_host *host, const char *src, const char *points_crs,
                              const demshep_options *options, size_t count, const demshep_vector *x,
                              const demshep_vector *y, size_t product_count, const char *const *products,
                              const demshep_vector *out, const demshep_monitor *monitor) {
    return GO(goSample(IN(host), IN(src), IN(points_crs), ID(options), count, IN(x), IN(y), product_count, IN(products),
                       IN(out), IN(monitor)));
}

demshep_status demshep_run(const demshep_host *host, const char *job, const char *const *operands,
                           const char *const *settings, const demshep_monitor *monitor, char **json, char **text) {
    return GO(goRun(IN(host), IN(job), IN(operands), IN(settings), IN(monitor), json, text));
}

demshep_status demshep_sample_file(const demshep_host *host, const char *src, const char *points, const char *dst,
                                   const char *const *settings, const demshep_monitor *monitor, char **json) {
    return GO(goSampleFile(IN(host), IN(src), IN(points), IN(dst), IN(settings), IN(monitor), json));
}

demshep_status demshep_compare(const demshep_host *host, const char *reference, const char *other,
                               const char *const *settings, const demshep_monitor *monitor, char **json, char **table) {
    return GO(goCompare(IN(host), IN(reference), IN(other), IN(settings), IN(monitor), json, table));
}

demshep_status demshep_assess(const demshep_host *host, const char *reference, const char *const *settings,
                              const demshep_monitor *monitor, char **json, char **table) {
    return GO(goAssess(IN(host), IN(reference), IN(settings), IN(monitor), json, table));
}

demshep_status demshep_settings_list(const char *job, const char **json) {
    return GO(goSettingsList(IN(job), IN(json)));
}

demshep_status demshep_command(const demshep_host *host, const char *const *arguments, const demshep_monitor *monitor,
                               int *exit_status) {
    return GO(goCommand(IN(host), IN(arguments), IN(monitor), exit_status));
}
