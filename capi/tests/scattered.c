/* Surfaces through scattered points and contours. */
#include "check.h"

enum { COUNT = 400, RING = 33 };

static double x[COUNT], y[COUNT], z[COUNT];
static const demshep_vector xs = {x, DEMSHEP_FLOAT64, 0}, ys = {y, DEMSHEP_FLOAT64, 0}, zs = {z, DEMSHEP_FLOAT64, 0};

/* The corners of a square of side 100, and points that are spread evenly over it, on the plane. */
static void scatter_points(void) {
    for (int i = 0; i < COUNT; i++) {
        x[i] = 100 * (i < 4 ? i % 2 : fmod(i * 0.7548776662, 1));
        y[i] = 100 * (i < 4 ? i / 2 : fmod(i * 0.5698402910, 1));
        z[i] = plane(x[i], y[i]);
    }
}

static double height_at(const demshep_scattered *surface, double at_x, double at_y) {
    double height = 0;
    const demshep_vector one_x = {&at_x, DEMSHEP_FLOAT64, 0}, one_y = {&at_y, DEMSHEP_FLOAT64, 0};
    const demshep_vector one_z = {&height, DEMSHEP_FLOAT64, 0};
    OK(demshep_scattered_heights(surface, 1, &one_x, &one_y, &one_z, NULL));
    return height;
}

static void a_plane_comes_back_at_points_and_in_cells(void) {
    const char *const settings[] = {"resolution=10", "check=true", NULL};
    demshep_scattered *surface;
    demshep_raster layout;
    float cells[10][10];
    demshep_array out = {cells, DEMSHEP_FLOAT32, {0, 0, 10, 10}, 0, 0};
    char *json, *table;

    scatter_points();
    z[COUNT - 1] = NAN;
    OK(demshep_scattered_new(COUNT, &xs, &ys, &zs, 0, NULL, settings, NULL, NULL, &surface));
    z[0] = -1; /* The points were copied. */
    NEAR(height_at(surface, 0.5, 1.25), plane(0.5, 1.25), 1e-5);
    CHECK(isnan(height_at(surface, 101, 50)));

    OK(demshep_scattered_layout(surface, &layout, NULL));
    CHECK(layout.grid.width == 10 && layout.grid.height == 10 && layout.grid.geotransform[3] == 100);
    OK(demshep_scattered_fill(surface, &out, NULL));
    for (int i = 0; i < 100; i++) NEAR(cells[i / 10][i % 10], plane(5 + 10 * (i % 10), 95 - 10 * (i / 10)), 1e-3);
    out.window.x = 1;
    REFUSED(demshep_scattered_fill(surface, &out, NULL), DEMSHEP_USAGE, "10 x 10");

    OK(demshep_scattered_report(surface, &json, &table));
    CHECK(strstr(json, "\"points\":399") && strstr(json, "\"left_out\":1") && strstr(table, "TIN"));
    OK(demshep_text_free(json));
    OK(demshep_text_free(table));
    OK(demshep_scattered_free(surface));
    REFUSED(demshep_scattered_report(surface, NULL, NULL), DEMSHEP_USAGE, "freed");
}

static void two_contours_give_a_summit(void) {
    const size_t lengths[] = {RING, RING};
    demshep_scattered *surface;
    for (int i = 0; i < 2 * RING; i++) {
        const double angle = 8 * atan(1) * (i % RING % (RING - 1)) / (RING - 1), radius = i < RING ? 20 : 40;
        x[i] = radius * cos(angle);
        y[i] = radius * sin(angle);
        z[i] = i < RING ? 110 : 100;
    }
    OK(demshep_scattered_new(2 * RING, &xs, &ys, &zs, 2, lengths, NULL, NULL, NULL, &surface));
    CHECK(height_at(surface, 0, 0) > 113 && height_at(surface, 0, 0) < 120);
    OK(demshep_scattered_free(surface));
    REFUSED(demshep_scattered_new(RING, &xs, &ys, &zs, 2, lengths, NULL, NULL, NULL, &surface), DEMSHEP_USAGE, "lines");
}

static int stop(void *user, double done) {
    (void)user;
    (void)done;
    return 1;
}

static void what_makes_no_surface_is_refused(void) {
    const char *const reprojected[] = {"src-crs=EPSG:4326", NULL}, *const of_rasters[] = {"method=adaptive", NULL};
    const demshep_monitor stopping = {NULL, stop, NULL, NULL, NULL};
    demshep_scattered *surface;
    scatter_points();
    REFUSED(demshep_scattered_new(2, &xs, &ys, &zs, 0, NULL, NULL, NULL, NULL, &surface), DEMSHEP_INPUT, "three");
    CHECK(surface == NULL);
    REFUSED(demshep_scattered_new(9, &xs, &xs, &zs, 0, NULL, NULL, NULL, NULL, &surface), DEMSHEP_INPUT, "one line");
    REFUSED(demshep_scattered_new(9, &xs, &ys, NULL, 0, NULL, NULL, NULL, NULL, &surface), DEMSHEP_USAGE, "z is NULL");
    REFUSED(demshep_scattered_new(9, &xs, &ys, &zs, 0, NULL, reprojected, NULL, NULL, &surface), DEMSHEP_USAGE, "WKT");
    REFUSED(demshep_scattered_new(9, &xs, &ys, &zs, 0, NULL, of_rasters, NULL, NULL, &surface), DEMSHEP_USAGE, "grid");
    REFUSED(demshep_scattered_new(9, &xs, &ys, &zs, 0, NULL, NULL, NULL, &stopping, &surface), DEMSHEP_CANCELLED, "");
    REFUSED(demshep_scattered_open(NULL, NULL, NULL, NULL, &surface), DEMSHEP_USAGE, "host");
}

int main(void) {
    a_plane_comes_back_at_points_and_in_cells();
    two_contours_give_a_summit();
    what_makes_no_surface_is_refused();
    return 0;
}
