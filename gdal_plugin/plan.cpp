#include "plan.h"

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

// It delegates, so that the first plan is freed if the second one fails.
Plan::Plan(const Plan &full, const demshep_grid &grid) : Plan(full, grid, 1) {
    const Opened source = full.host_.source(request_.source);
    int stride = 1;
    library().check(library().plan_stride(handle_, &stride));
    if (stride == 1 || !source.dataset) return;
    close();
    host_ = Host(source, stride);
    open(&grid);
}

Plan::Plan(const Plan &full, const demshep_grid &grid, int stride)
    : request_(full.request_), host_(full.host_.source(request_.source), stride), warned_(full.warned_) {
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
        l.check(l.options_set(options, setting.name.c_str(), setting.value.c_str()));
    }
    if (grid) l.check(l.options_settle_grid(options, grid));
    Monitor monitor{*warned_};
    const demshep_host host = host_.callbacks();
    const demshep_monitor callbacks = monitor.callbacks();
    l.check(l.plan_open(&host, request_.source.c_str(), options, &callbacks, &handle_));
    l.check(l.plan_layout(handle_, &layout_));
}

OGRSpatialReference Plan::crs() const {
    if (!layout_.grid.crs || !*layout_.grid.crs) return OGRSpatialReference();
    // Where the CRS stays, the source's own spares a search of PROJ's database, and keeps its coordinate epoch.
    const Opened source = host_.source(request_.source);
    const OGRSpatialReference *own = source.dataset ? source.dataset->GetSpatialRef() : nullptr;
    if (!own || wkt_of(*own) != layout_.grid.crs) return parse_crs(layout_.grid.crs);
    OGRSpatialReference same(*own);
    same.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return same;
}

bool Plan::fill(const demshep_array &out, GDALProgressFunc progress, void *progress_data) {
    if (filling_ || depth >= DEEPEST) {
        throw std::runtime_error(request_.source + " refers to itself; give it another source");
    }
    Monitor monitor{*warned_, progress, progress_data};
    const demshep_monitor callbacks = monitor.callbacks();
    filling_ = true;
    ++depth;
    const demshep_status status = library().plan_fill(handle_, &out, &callbacks);
    --depth;
    filling_ = false;
    if (status != DEMSHEP_CANCELLED) library().check(status);
    return status == DEMSHEP_OK;
}

}  // namespace demshep
