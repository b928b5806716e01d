#include <pthread.h>
#include <unistd.h>

#include "check.h"

static demshep_surface *surface;

static void points_go_to_strided_floats_and_doubles(void) {
    struct {
        float x;
        double y;
        float slope;
        double height;
    } rows[3] = {{2.5f, 3.25, 0, 0}, {-0.5f, 23.25, 0, 0}, {99, 0, 0, 0}};
    const ptrdiff_t step = sizeof rows[0];
    const demshep_vector x = {&rows[2].x, DEMSHEP_FLOAT32, -step}, y = {&rows[2].y, DEMSHEP_FLOAT64, -step};
    const demshep_vector out[] = {{&rows[2].slope, DEMSHEP_FLOAT32, -step}, {&rows[2].height, DEMSHEP_FLOAT64, -step}};
    const char *products[] = {"slope", NULL};
    OK(demshep_surface_sample(surface, 3, &x, &y, 2, products, out, NULL));
    for (int i = 0; i < 2; i++) {
        NEAR(rows[i].height, plane(rows[i].x, rows[i].y), 1e-9);
        NEAR(rows[i].slope, atan(hypot(10, 5)) * 45 / atan(1), 1e-4);
    }
    CHECK(isnan(rows[2].height) && isnan(rows[2].slope) && rows[2].x == 99);
}

static void a_grid_fills_only_its_own_cells(void) {
    const double x[] = {0.25, 7, 9.5}, y[] = {20, 1.75};
    float transposed[3][4] = {{0}};
    const demshep_array out = {transposed, DEMSHEP_FLOAT32, {0, 0, 3, 2}, sizeof transposed[0], sizeof(float)};
    OK(demshep_surface_sample_grid(surface, x, y, NULL, &out, NULL));
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 4; j++) NEAR(transposed[i][j], j < 2 ? plane(x[i], y[j]) : 0, 1e-3);
    }
}

static double polynomial(const demshep_patch *p, double x, double y) {
    double sum = 0, u = (x - p->centre_x) / p->scale_x, v = (y - p->centre_y) / p->scale_y;
    for (int i = 0; i < p->rows * p->columns; i++) {
        sum += p->coefficients[i] * pow(u, i % p->columns) * pow(v, i / p->columns);
    }
    return sum;
}

static void weighted_patches_sum_to_the_surface(const char *method, int degree_expected, size_t starts_expected) {
    double z[9][9], x = 3.3, y = 0.6, sum = 0, total = 0, height, power;
    const demshep_array heights = {z, DEMSHEP_FLOAT64, {0, 0, 9, 9}, 0, 0};
    demshep_source *source;
    demshep_surface *rough;
    demshep_weight weights[256];
    size_t count, counted;
    int degree[2];
    for (int i = 0; i < 81; i++) z[i / 9][i % 9] = sin(i * i);
    OK(demshep_source_from_arrays(NULL, &heights, NULL, 1, &source));
    OK(demshep_surface_new(source, NULL, NULL, option("method", method), &rough));
    OK(demshep_surface_parameters(rough, degree, &power));
    CHECK(degree[0] == degree_expected && degree[1] == degree_expected);
    OK(demshep_surface_patch_starts(rough, 1, NULL, 0, &count));
    CHECK(count == starts_expected);

    OK(demshep_surface_weights(rough, x, y, NULL, 0, &counted));
    OK(demshep_surface_weights(rough, x, y, weights, 256, &count));
    CHECK(count == counted && count > 1 && count <= 256);
    for (size_t i = 0; i < count; i++) {
        demshep_patch p;
        OK(demshep_surface_patch(rough, weights[i].column, weights[i].row, &p));
        NEAR(polynomial(&p, p.x[1], p.y[2]), p.z[2 * p.columns + 1], 1e-12);
        sum += weights[i].weight * polynomial(&p, x, y);
        total += weights[i].weight;
    }
    OK(demshep_surface_heights(rough, 1, &x, &y, &height));
    NEAR(total, 1, 1e-12);
    NEAR(sum, height, 1e-7);

    weights[1].weight = -1;
    OK(demshep_surface_weights(rough, x, y, weights, 1, &count));
    CHECK(count == counted && weights[1].weight == -1);
}

/* Samples until the surface has been freed, after telling that it has sampled for a while. */
static void *sample_until_freed(void *busy) {
    for (int i = 0;; i++) {
        double x = i % 23 + 0.3, y = i % 19 + 0.6, z;
        if (demshep_surface_heights(surface, 1, &x, &y, &z) != DEMSHEP_OK) {
            CHECK(i > 200 && strstr(demshep_last_error(), "freed"));
            return NULL;
        }
        NEAR(z, plane(x, y), 1e-9);
        if (i == 200) CHECK(write(*(int *)busy, "", 1) == 1);
    }
}

static void many_threads_share_a_surface_while_it_is_freed(void) {
    pthread_t threads[8];
    int busy[2];
    char byte;
    CHECK(pipe(busy) == 0);
    for (int i = 0; i < 8; i++) CHECK(pthread_create(&threads[i], NULL, sample_until_freed, &busy[1]) == 0);
    for (int i = 0; i < 8; i++) CHECK(read(busy[0], &byte, 1) == 1);
    OK(demshep_surface_free(surface));
    for (int i = 0; i < 8; i++) pthread_join(threads[i], NULL);
    CHECK(!*demshep_last_error()); /* the other threads' errors are theirs */
}

int main(void) {
    demshep_source *source = plane_source();
    OK(demshep_surface_new(source, NULL, NULL, NULL, &surface));
    OK(demshep_source_free(source));
    points_go_to_strided_floats_and_doubles();
    a_grid_fills_only_its_own_cells();
    weighted_patches_sum_to_the_surface("classic", 2, 4);
    weighted_patches_sum_to_the_surface("smooth", 3, 6);
    many_threads_share_a_surface_while_it_is_freed();
    return 0;
}
