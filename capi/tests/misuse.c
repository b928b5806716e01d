/* A caller's mistakes give errors, and the process lives on. */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

#define NULL_REFUSED(call) REFUSED(call, DEMSHEP_USAGE, "NULL")

static demshep_source *source;
static demshep_options *options;
static demshep_surface *surface;
static demshep_plan *plan;
static double cells[16];
static const demshep_array small = {cells, DEMSHEP_FLOAT64, {0, 0, 2, 2}, 0, 0};

static int never_called(void *user, const demshep_array *window) {
    (void)user, (void)window;
    CHECK(!"a callback of a refused job was called");
    return 1;
}

static void null_pointers(void) {
    demshep_source *new_source = source;
    demshep_surface *new_surface;
    demshep_plan *new_plan;
    demshep_raster raster = {.type = DEMSHEP_FLOAT32};
    const demshep_host idle = {NULL, NULL};
    const demshep_array hollow = {NULL, DEMSHEP_FLOAT64, {0, 0, 2, 2}, 0, 0};
    const demshep_vector v = {cells, DEMSHEP_FLOAT64, 0};
    size_t count;
    NULL_REFUSED(demshep_version(NULL));
    NULL_REFUSED(demshep_options_new(NULL, NULL));
    NULL_REFUSED(demshep_options_set(NULL, "factor", "2"));
    NULL_REFUSED(demshep_options_set(options, NULL, "2"));
    NULL_REFUSED(demshep_options_set(options, "factor", NULL));
    NULL_REFUSED(demshep_options_set_grid(options, NULL));
    NULL_REFUSED(demshep_options_list(NULL));
    NULL_REFUSED(demshep_settings_list("assess", NULL));
    NULL_REFUSED(demshep_run(NULL, NULL, NULL, NULL, NULL, NULL, NULL));
    NULL_REFUSED(demshep_run(NULL, "resample", NULL, NULL, NULL, NULL, NULL));
    NULL_REFUSED(demshep_source_from_arrays(NULL, NULL, NULL, 1, &new_source));
    CHECK(!new_source);
    NULL_REFUSED(demshep_source_from_arrays(NULL, NULL, NULL, 0, &new_source));
    NULL_REFUSED(demshep_source_from_arrays(NULL, &hollow, NULL, 1, &new_source));
    NULL_REFUSED(demshep_source_from_callback(NULL, never_called, NULL, &new_source));
    NULL_REFUSED(demshep_source_from_callback(&raster, NULL, NULL, &new_source));
    NULL_REFUSED(demshep_surface_new(NULL, NULL, NULL, NULL, &new_surface));
    NULL_REFUSED(demshep_surface_new(source, NULL, NULL, NULL, NULL));
    NULL_REFUSED(demshep_surface_open(NULL, "a.tif", NULL, NULL, &new_surface));
    NULL_REFUSED(demshep_surface_raster(surface, NULL));
    NULL_REFUSED(demshep_surface_parameters(surface, NULL, NULL));
    NULL_REFUSED(demshep_surface_heights(surface, 1, cells, NULL, cells));
    NULL_REFUSED(demshep_surface_heights(surface, 1, cells, cells, NULL));
    NULL_REFUSED(demshep_surface_sample(surface, 1, &v, &v, 1, NULL, &v, NULL));
    NULL_REFUSED(demshep_surface_sample_grid(surface, NULL, cells, NULL, &small, NULL));
    NULL_REFUSED(demshep_surface_sample_grid(surface, cells, cells, NULL, NULL, NULL));
    NULL_REFUSED(demshep_surface_patch_starts(surface, 0, NULL, 1, &count));
    NULL_REFUSED(demshep_surface_patch(surface, 0, 0, NULL));
    NULL_REFUSED(demshep_surface_weights(surface, 1, 1, NULL, 0, NULL));
    NULL_REFUSED(demshep_plan_new(source, options, &idle, NULL, &new_plan));
    NULL_REFUSED(demshep_plan_open(NULL, NULL, NULL, NULL, &new_plan));
    NULL_REFUSED(demshep_plan_layout(plan, NULL));
    NULL_REFUSED(demshep_plan_needs(plan, NULL, NULL, 0, &count));
    NULL_REFUSED(demshep_plan_fill(plan, &hollow, NULL));
    NULL_REFUSED(demshep_plan_run(plan, NULL, NULL, NULL));
    NULL_REFUSED(demshep_resample_file(NULL, NULL, NULL, NULL, NULL, NULL));
    NULL_REFUSED(demshep_sample(NULL, NULL, NULL, NULL, 0, NULL, NULL, 0, NULL, NULL, NULL));
    NULL_REFUSED(demshep_sample_file(NULL, NULL, NULL, NULL, NULL, NULL, NULL));
    NULL_REFUSED(demshep_compare(NULL, NULL, NULL, NULL, NULL, NULL, NULL));
    NULL_REFUSED(demshep_assess(NULL, NULL, NULL, NULL, NULL, NULL));
    OK(demshep_surface_heights(surface, 0, NULL, NULL, NULL));
    OK(demshep_plan_free(NULL));
    OK(demshep_text_free(NULL));
}

static void stale_and_foreign_handles(void) {
    demshep_surface *gone, *next;
    OK(demshep_surface_new(source, NULL, NULL, NULL, &gone));
    OK(demshep_surface_free(gone));
    OK(demshep_surface_new(source, NULL, NULL, NULL, &next));
    REFUSED(demshep_surface_free(gone), DEMSHEP_USAGE, "freed already");
    REFUSED(demshep_surface_heights(gone, 1, cells, cells, cells), DEMSHEP_USAGE, "freed already");
    REFUSED(demshep_plan_free((demshep_plan *)next), DEMSHEP_USAGE, "not one");
    REFUSED(demshep_plan_fill((demshep_plan *)7, &small, NULL), DEMSHEP_USAGE, "not one");
    OK(demshep_surface_free(next));
}

static void impossible_sizes(void) {
    demshep_array a = small;
    demshep_source *huge;
    demshep_surface *over_huge;
    demshep_plan *new_plan;
    demshep_patch patch;
    size_t count;
    a.window = (demshep_window){0, 0, INT64_MAX, INT64_MAX};
    REFUSED(demshep_source_from_arrays(NULL, &a, NULL, 1, &huge), DEMSHEP_LIMIT, "at most");
    a.window = (demshep_window){INT64_MAX, 0, 2, 2};
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_LIMIT, "at most");
    a.window = (demshep_window){0, 0, INT32_MAX, INT32_MAX};
    REFUSED(demshep_source_from_arrays(NULL, &a, NULL, 1, &huge), DEMSHEP_LIMIT, "memory");
    a.window = (demshep_window){0, 0, 1000000, 1000000};
    REFUSED(demshep_source_from_arrays(NULL, &a, NULL, 1, &huge), DEMSHEP_LIMIT, "memory");
    a.window = (demshep_window){0, 0, -2, 2};
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_USAGE, "at least one cell");
    a.window = (demshep_window){47, 0, 2, 2};
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_USAGE, "not inside");
    a = small, a.row_stride = PTRDIFF_MIN;
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_LIMIT, "memory");
    a = small, a.row_stride = 2;
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_USAGE, "in bytes");
    a = small, a.type = 99;
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_USAGE, "type 99");
    a = small, a.type = DEMSHEP_INT16;
    REFUSED(demshep_plan_fill(plan, &a, NULL), DEMSHEP_USAGE, "`type`");
    REFUSED(demshep_surface_heights(surface, SIZE_MAX, cells, cells, cells), DEMSHEP_LIMIT, "memory");
    REFUSED(demshep_source_from_arrays(NULL, &small, NULL, SIZE_MAX, &huge), DEMSHEP_LIMIT, "memory");
    REFUSED(demshep_surface_patch(surface, INT64_MIN, INT64_MAX, &patch), DEMSHEP_USAGE, "no patch");
    REFUSED(demshep_plan_new(source, option("factor", "1e12"), NULL, NULL, &new_plan), DEMSHEP_LIMIT, "`factor`");

    const demshep_raster raster = {.grid = {INT32_MAX, INT32_MAX, {0}, NULL}, .type = DEMSHEP_FLOAT32};
    OK(demshep_source_from_callback(&raster, never_called, NULL, &huge));
    REFUSED(demshep_surface_new(huge, cells, cells, NULL, &over_huge), DEMSHEP_LIMIT, "memory");
    OK(demshep_surface_new(huge, NULL, NULL, NULL, &over_huge));
    REFUSED(demshep_surface_patch_starts(over_huge, 0, NULL, 0, &count), DEMSHEP_LIMIT, "at most");
}

static void wrong_options_change_nothing(void) {
    demshep_options *copy;
    demshep_plan *new_plan;
    demshep_raster layout;
    OK(demshep_options_new(options, &copy));
    REFUSED(demshep_options_set(copy, "factor", "fine"), DEMSHEP_USAGE, "`factor` takes a number");
    REFUSED(demshep_options_set(copy, "colour", "red"), DEMSHEP_USAGE, "`src_nodata`");
    OK(demshep_plan_new(source, copy, NULL, NULL, &new_plan));
    OK(demshep_plan_layout(new_plan, &layout));
    CHECK(layout.grid.width == 2 * SIDE);
}

static void ignore(int number) { (void)number; }

static void a_late_signal_handler_is_kept_off_gos_stacks(void) {
    struct sigaction action = {.sa_handler = ignore};
    CHECK(sigaction(SIGTERM, &action, NULL) == 0);
    OK(demshep_plan_fill(plan, &small, NULL));
    CHECK(sigaction(SIGTERM, NULL, &action) == 0 && action.sa_handler == ignore && (action.sa_flags & SA_ONSTACK));
}

static void a_forked_child_is_told_the_remedy(void) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        alarm(20);
        REFUSED(demshep_plan_fill(plan, &small, NULL), DEMSHEP_FORKED, "spawn");
        REFUSED(demshep_plan_free(plan), DEMSHEP_FORKED, "spawn");
        _exit(0);
    }
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

int main(void) {
    CHECK(demshep_abi_version() == DEMSHEP_ABI_VERSION);
    source = plane_source();
    options = option("factor", "2");
    OK(demshep_surface_new(source, NULL, NULL, NULL, &surface));
    OK(demshep_plan_new(source, options, NULL, NULL, &plan));
    null_pointers();
    stale_and_foreign_handles();
    impossible_sizes();
    wrong_options_change_nothing();
    a_late_signal_handler_is_kept_off_gos_stacks();
    a_forked_child_is_told_the_remedy();
    OK(demshep_plan_fill(plan, &small, NULL));
    NEAR(cells[0], plane(-0.25, -0.25), 1e-9);
    return 0;
}
