/* Holds the library to the values that the sum over all patches gives in 60-digit arithmetic.
 * It reads the values.json that its argument names, or else the one under DEMSHEP_TEST_DATA. */
#include "check.h"

enum { MOST = 1 << 16, SKIPPED = 77 };

static char json[1 << 22];

static const char *after(const char *text, const char *key) {
    const char *found = strstr(text, key);
    CHECK(found);
    return found + strlen(key) + strspn(found + strlen(key), ": ");
}

/* Reads the numbers of a JSON array, nested or not. */
static size_t numbers(const char *text, double *values) {
    size_t count = 0;
    int depth = 0;
    do {
        if (strchr("[], \r\n", *text)) {
            depth += (*text == '[') - (*text == ']');
            text++;
        } else {
            char *end;
            CHECK(count < MOST);
            values[count++] = strtod(text, &end);
            CHECK(end != text);
            text = end;
        }
    } while (depth > 0 && *text);
    return count;
}

static size_t check_case(const char *text) {
    static double x[MOST], y[MOST], z[MOST], points[MOST], found[MOST];
    double degree[2], low = INFINITY, high = -INFINITY;
    char setting[64];
    size_t columns = numbers(after(text, "\"x\""), x), rows = numbers(after(text, "\"y\""), y);
    size_t count = numbers(after(text, "\"points\""), points) / 3;
    CHECK(numbers(after(text, "\"z\""), z) == columns * rows);
    CHECK(sscanf(after(text, "\"degree\""), "[%lf, %lf]", &degree[0], &degree[1]) == 2);

    CHECK(sscanf(after(text, "\"method\""), "\"%20[a-z]", setting) == 1);
    demshep_options *options = option("method", setting);
    snprintf(setting, sizeof setting, "%g,%g", degree[0], degree[1]);
    OK(demshep_options_set(options, "degree", setting));
    CHECK(sscanf(after(text, "\"power\""), "%20[0-9.]", setting) == 1);
    OK(demshep_options_set(options, "power", setting));

    demshep_array heights = {z, DEMSHEP_FLOAT64, {0, 0, (int64_t)columns, (int64_t)rows}, 0, 0};
    demshep_vector xs = {points, DEMSHEP_FLOAT64, 3 * sizeof(double)}, ys = {points + 1, DEMSHEP_FLOAT64, xs.stride};
    demshep_vector out = {found, DEMSHEP_FLOAT64, 0};
    const char *product = "height";
    demshep_source *source;
    demshep_surface *surface;
    OK(demshep_source_from_arrays(NULL, &heights, NULL, 1, &source));
    OK(demshep_surface_new(source, x, y, options, &surface));
    OK(demshep_surface_sample(surface, count, &xs, &ys, 1, &product, &out, NULL));

    for (size_t i = 0; i < columns * rows; i++) low = fmin(low, z[i]), high = fmax(high, z[i]);
    for (size_t i = 0; i < count; i++) {
        if (!(fabs(found[i] - points[3 * i + 2]) <= 1e-7 * (high - low))) {
            fprintf(stderr, "%.60s...: point %d is %.17g, not %.17g\n", text, (int)i, found[i], points[3 * i + 2]);
            exit(EXIT_FAILURE);
        }
    }
    OK(demshep_surface_free(surface));
    OK(demshep_source_free(source));
    OK(demshep_options_free(options));
    return count;
}

int main(int argc, char **argv) {
    char path[4096];
    const char *data = getenv("DEMSHEP_TEST_DATA");
    if (argc < 2 && !(data && *data)) {
        puts("skipped: DEMSHEP_TEST_DATA is not set");
        return SKIPPED;
    }
    snprintf(path, sizeof path, "%s%s", argc < 2 ? data : argv[1], argc < 2 ? "/reference/values.json" : "");
    FILE *file = fopen(path, "rb");
    CHECK(file && fread(json, 1, sizeof json, file) < sizeof json);
    fclose(file);

    size_t count = 0;
    for (const char *text = json; (text = strstr(text + 1, "\"name\"")) != NULL;) count += check_case(text);
    CHECK(count > 0);
    printf("%d reference values hold\n", (int)count);
    return 0;
}
