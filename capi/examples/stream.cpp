// Streams the slope of a raster that is never in memory as a whole: a cone, made up as it is read.
#include <demshep.h>

#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>

namespace {

void check(demshep_status status) {
    if (status != DEMSHEP_OK) throw std::runtime_error(demshep_last_error());
}

template <typename T>
using Owned = std::unique_ptr<T, demshep_status (*)(T *)>;

int read_cone(void *, const demshep_array *cells) noexcept {
    const demshep_window &w = cells->window;
    float *z = static_cast<float *>(cells->data);
    for (int64_t row = w.y; row < w.y + w.height; ++row) {
        for (int64_t column = w.x; column < w.x + w.width; ++column) {
            *z++ = static_cast<float>(3000 - 10 * std::hypot(column - 250.0, row - 250.0));
        }
    }
    return DEMSHEP_OK;
}

struct Mean {
    double sum = 0, count = 0;
};

int add_tile(void *user, const demshep_array *cells) noexcept {
    Mean &mean = *static_cast<Mean *>(user);
    for (int64_t i = 0; i < cells->window.width * cells->window.height; ++i) {
        mean.sum += static_cast<const float *>(cells->data)[i];
        ++mean.count;
    }
    return DEMSHEP_OK;
}

}  // namespace

int main() try {
    demshep_raster raster{};
    raster.grid = {500, 500, {0, 10, 0, 5000, 0, -10}, nullptr};
    raster.type = DEMSHEP_FLOAT32;
    demshep_source *made_source;
    check(demshep_source_from_callback(&raster, read_cone, nullptr, &made_source));
    Owned<demshep_source> source(made_source, demshep_source_free);

    demshep_options *made_options;
    check(demshep_options_new(nullptr, &made_options));
    Owned<demshep_options> options(made_options, demshep_options_free);
    check(demshep_options_set(options.get(), "product", "slope"));
    check(demshep_options_set(options.get(), "resolution", "5"));

    demshep_plan *made_plan;
    check(demshep_plan_new(source.get(), options.get(), nullptr, nullptr, &made_plan));
    Owned<demshep_plan> plan(made_plan, demshep_plan_free);

    demshep_monitor monitor{};
    monitor.progress = [](void *, double done) {
        std::fprintf(stderr, "\r%3.0f%%%s", 100 * done, done < 1 ? "" : "\n");
        return 0;  // anything else cancels
    };
    Mean mean;
    check(demshep_plan_run(plan.get(), add_tile, &mean, &monitor));
    std::printf("the mean slope of %.0f cells is %.1f degrees\n", mean.count, mean.sum / mean.count);
} catch (const std::exception &error) {
    std::fprintf(stderr, "demshep: %s\n", error.what());
    return 1;
}
