#include <pthread.h>

#include "check.h"

enum { WIDTH = 700, HEIGHT = 300, FACTOR = 3 };

static float terrain[HEIGHT][WIDTH], whole[HEIGHT * FACTOR][WIDTH * FACTOR];
static const demshep_raster raster = {.grid = {WIDTH, HEIGHT, {0, 30, 0, 0, 0, -30}, NULL}, .type = DEMSHEP_FLOAT32};
static pthread_key_t is_caller;
static int reading, read_result, write_result, tiles;

static void check_thread(void) { CHECK(pthread_getspecific(is_caller)); }

static int read_terrain(void *user, const demshep_array *cells) {
    const demshep_window w = cells->window;
    check_thread();
    CHECK(user == (void *)1 && cells->type == DEMSHEP_FLOAT32 && ++reading == 1);
    for (int64_t j = 0; j < w.height; j++) {
        memcpy((char *)cells->data + j * cells->row_stride, &terrain[w.y + j][w.x], (size_t)w.width * sizeof(float));
    }
    reading--;
    return read_result;
}

static void check_cells(const demshep_array *cells) {
    const demshep_window w = cells->window;
    for (int64_t j = 0; j < w.height; j++) {
        CHECK(!memcmp((float *)cells->data + j * w.width, &whole[w.y + j][w.x], (size_t)w.width * sizeof(float)));
    }
}

static int write_tile(void *cells_written, const demshep_array *cells) {
    check_thread();
    check_cells(cells);
    *(int64_t *)cells_written += cells->window.width * cells->window.height;
    tiles++;
    return write_result;
}

static int note_progress(void *latest, double done) {
    check_thread();
    CHECK(done >= *(double *)latest && done <= 1);
    *(double *)latest = done;
    return 0;
}

static int cancel_after_a_tile(void *user) {
    (void)user;
    return tiles > 0;
}

static demshep_plan *plan_of(demshep_source *source) {
    demshep_plan *plan;
    OK(demshep_plan_new(source, option("factor", "3"), NULL, NULL, &plan));
    OK(demshep_source_free(source));
    return plan;
}

static void fill_the_whole_from_memory(void) {
    const demshep_array heights = {terrain, DEMSHEP_FLOAT32, {0, 0, WIDTH, HEIGHT}, 0, 0};
    const demshep_array out = {whole, DEMSHEP_FLOAT32, {0, 0, WIDTH * FACTOR, HEIGHT * FACTOR}, 0, 0};
    demshep_source *source;
    demshep_raster layout;
    for (int i = 0; i < WIDTH * HEIGHT; i++) terrain[i / WIDTH][i % WIDTH] = (float)(500 + 40 * sin(0.37 * i));
    terrain[100][200] = NAN;
    OK(demshep_source_from_arrays(&raster, &heights, NULL, 1, &source));
    demshep_plan *plan = plan_of(source);
    OK(demshep_plan_layout(plan, &layout));
    CHECK(layout.grid.width == out.window.width && layout.grid.geotransform[5] == -10 && isnan(layout.nodata));
    OK(demshep_plan_fill(plan, &out, NULL));
    NEAR(whole[3 * 7 + 1][3 * 9 + 1], terrain[7][9], 1e-3);
    CHECK(isnan(whole[300][600]) && !isnan(whole[299][600]));
}

static void streaming_gives_the_same_bits(const demshep_plan *plan) {
    int64_t cells = 0;
    double done = 0;
    const demshep_monitor monitor = {&done, note_progress, NULL, NULL, NULL};
    OK(demshep_plan_run(plan, write_tile, &cells, &monitor));
    CHECK(cells == sizeof whole / sizeof(float) && done == 1 && tiles > 4);
}

static void callbacks_stop_the_stream(const demshep_plan *plan) {
    int64_t cells = 0;
    const demshep_monitor monitor = {NULL, NULL, cancel_after_a_tile, NULL, NULL};
    tiles = 0;
    REFUSED(demshep_plan_run(plan, write_tile, &cells, &monitor), DEMSHEP_CANCELLED, "cancelled");
    write_result = -3;
    REFUSED(demshep_plan_run(plan, write_tile, &cells, NULL), DEMSHEP_IO, "write callback returned -3");
    write_result = DEMSHEP_CANCELLED;
    REFUSED(demshep_plan_run(plan, write_tile, &cells, NULL), DEMSHEP_CANCELLED, "cancelled");
    write_result = 0, read_result = 42;
    REFUSED(demshep_plan_run(plan, write_tile, &cells, NULL), DEMSHEP_IO, "read callback returned 42");
    read_result = 0;
}

static void *fill_windows(void *plan) {
    float cells[61 * 47];
    pthread_setspecific(is_caller, plan);
    for (int i = 0; i < 40; i++) {
        const demshep_array out = {cells, DEMSHEP_FLOAT32, {50 * i, 20 * i, 61, 47}, 0, 0};
        OK(demshep_plan_fill(plan, &out, NULL));
        check_cells(&out);
    }
    return NULL;
}

static void many_threads_fill_windows(demshep_plan *plan) {
    pthread_t threads[6];
    for (int i = 0; i < 6; i++) CHECK(pthread_create(&threads[i], NULL, fill_windows, plan) == 0);
    for (int i = 0; i < 6; i++) pthread_join(threads[i], NULL);
}

static void a_window_takes_only_the_cells_that_it_needs(void) {
    float cells[50 * 40];
    const demshep_array out = {cells, DEMSHEP_FLOAT32, {580, 280, 50, 40}, 0, 0};
    demshep_source *source;
    demshep_window needed;
    size_t count;
    OK(demshep_source_from_arrays(&raster, NULL, NULL, 0, &source));
    demshep_plan *plan = plan_of(source);
    OK(demshep_plan_needs(plan, &out.window, &needed, 1, &count));
    CHECK(count == 1 && needed.width < WIDTH / 4);
    REFUSED(demshep_plan_fill(plan, &out, NULL), DEMSHEP_USAGE, "do not cover");

    const demshep_array piece = {&terrain[needed.y][needed.x], DEMSHEP_FLOAT32, needed, 0, sizeof terrain[0]};
    OK(demshep_source_from_arrays(&raster, &piece, NULL, 1, &source));
    OK(demshep_plan_fill(plan_of(source), &out, NULL));
    check_cells(&out);
}

int main(void) {
    demshep_source *source;
    pthread_key_create(&is_caller, NULL);
    pthread_setspecific(is_caller, &source);
    fill_the_whole_from_memory();
    OK(demshep_source_from_callback(&raster, read_terrain, (void *)1, &source));
    demshep_plan *plan = plan_of(source);
    streaming_gives_the_same_bits(plan);
    callbacks_stop_the_stream(plan);
    many_threads_fill_windows(plan);
    a_window_takes_only_the_cells_that_it_needs();
    OK(demshep_plan_free(plan));
    return 0;
}
