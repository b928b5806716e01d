#include "plan.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "library.h"

namespace demshep {
namespace {

// Passes the library's messages and progress on to GDAL.
struct Monitor {
    std::set<std::string> &warned;
    GDALProgressFunc progress = nullptr;
    void *progress_data = nullptr;

    demshep_monitor callbacks() {
        demshep_monitor monitor{};
        monitor.user = this;
        monitor.note = [](void *, const char *text) {
            CPLDebug("DEMSHEP", "%s", text);
            return 0;
        };
        monitor.warning = [](void *self, const char *text) {
            if (static_cast<Monitor *>(self)->warned.insert(text).second) {
                CPLError(CE_Warning, CPLE_AppDefined, "DEMSHEP: %s", text);
            }
            return 0;
        };
        if (progress) {
            monitor.progress = [](void *user, double done) {
                const auto *self = static_cast<Monitor *>(user);
                return self->progress(done, "", self->progress_data) ? 0 : 1;
            };
        }
        return monitor;
    }
};

// Rasters made from rasters may go this deep. Deeper ones are taken to refer to themselves, as a VRT can.
constexpr int DEEPEST = 8;
thread_local int depth = 0;

}  // namespace

Plan::Plan(const Request &request) : request_(request), warned_(std::make_shared<std::set<std::string>>()) {
    open(nullptr);
}

Plan::Plan(const Plan &full, const demshep_grid &grid)
    : request_(full.request_), host_(full.host_.source(request_.source), full.stride_for(grid)),
      warned_(full.warned_) {
    open(&grid);
}

Plan::~Plan() { close(); }

bool Plan::close() {
    if (!handle_) return false;
    library().plan_free(std::exchange(handle_, nullptr));
    host_ = Host();
    return true;
}

void Plan::open(const demshep_grid *grid) {
    const Library &l = library();
    demshep_options *options = nullptr;
    l.check(l.options_new(nullptr, &options));
    const std::unique_ptr<demshep_options, decltype(l.options_free)> owner(options, l.options_free);
    for (const Setting &setting : request_.settings) {
        if (!grid || find_option(l.options, setting.name)->group != "grid") {
            l.check(l.options_set(options, setting.name.c_str(), setting.value.c_str()));
        }
    }
    if (grid) l.check(l.options_set_grid(options, grid));
    Monitor monitor{*warned_};
    const demshep_host host = host_.callbacks();
    const demshep_monitor callbacks = monitor.callbacks();
    l.check(l.plan_open(&host, request_.source.c_str(), options, &callbacks, &handle_));
    l.check(l.plan_layout(handle_, &layout_));
}

// Returns the power of two that leaves two to four source cells across a cell of the grid, for the library to average.
int Plan::stride_for(const demshep_grid &grid) const {
    const Opened opened = host_.source(request_.source);
    if (!opened.dataset) return 1;
    const Listener quiet;  // without an answer, every cell is read
    GDALDataset &source = *opened.dataset;
    GeoTransform from = geotransform_of(source), to, inverse;
    std::copy_n(grid.geotransform, 6, to.begin());
    if (!GDALInvGeoTransform(to.data(), inverse.data())) return 1;

    // One step along a row and one down a column, from the source's middle.
    double x[3], y[3];
    for (int i = 0; i < 3; ++i) {
        GDALApplyGeoTransform(from.data(), source.GetRasterXSize() / 2.0 + (i == 1),
                              source.GetRasterYSize() / 2.0 + (i == 2), &x[i], &y[i]);
    }
    if (grid.crs && *grid.crs && source.GetSpatialRef()) {
        const OGRSpatialReference own = parse_crs(wkt_of(*source.GetSpatialRef())), target = parse_crs(grid.crs);
        const Transform transform(OGRCreateCoordinateTransformation(&own, &target));
        if (transform) transform_points(*transform, 3, x, y);
    }
    for (int i = 0; i < 3; ++i) GDALApplyGeoTransform(inverse.data(), x[i], y[i], &x[i], &y[i]);
    const double share = std::max(std::hypot(x[1] - x[0], y[1] - y[0]), std::hypot(x[2] - x[0], y[2] - y[0]));

    // Slopes need a few cells on each side, so a thin source is thinned less.
    const int most = std::min(source.GetRasterXSize(), source.GetRasterYSize()) / 8;
    int stride = 1;
    while (stride < most && 4.0 * stride * share <= 1.01) stride *= 2;
    return stride;
}

bool Plan::fill(const demshep_array &out, GDALProgressFunc progress, void *progress_data) {
    if (filling_ || depth >= DEEPEST)
        throw std::runtime_error(request_.source + " refers to itself; give it another source");
    Monitor monitor{*warned_, progress, progress_data};
    const demshep_monitor callbacks = monitor.callbacks();
    filling_ = true, ++depth;
    const demshep_status status = library().plan_fill(handle_, &out, &callbacks);
    filling_ = false, --depth;
    if (status != DEMSHEP_CANCELLED) library().check(status);
    return status == DEMSHEP_OK;
}

}  // namespace demshep
