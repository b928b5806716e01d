// The library's plans, for a raster and for its overviews. Failures are thrown.
#pragma once

#include <memory>
#include <set>
#include <string>

#include "host.h"
#include "name.h"

namespace demshep {

class Plan {
  public:
    explicit Plan(const Request &request);
    // Plans the raster of `full` on a coarser grid, at a cost for each cell that does not grow with its size.
    Plan(const Plan &full, const demshep_grid &grid);
    ~Plan();
    Plan(const Plan &) = delete;
    Plan &operator=(const Plan &) = delete;

    const demshep_raster &layout() const { return layout_; }

    // The layout's CRS, with x east. It is empty if there is none.
    OGRSpatialReference crs() const;

    // `progress` may be null. Returns false if it stopped the work.
    bool fill(const demshep_array &out, GDALProgressFunc progress, void *progress_data);

    // Lets go of the source, after which the layout's texts are gone and filling fails. Returns false if it had
    // already.
    bool close();

  private:
    // Plans an overview from every `stride`-th cell of the source.
    Plan(const Plan &full, const demshep_grid &grid, int stride);
    // `grid` is null, or that of an overview.
    void open(const demshep_grid *grid);

    Request request_;
    Host host_;
    std::shared_ptr<std::set<std::string>> warned_;  // shared with the overviews
    demshep_plan *handle_ = nullptr;
    demshep_raster layout_{};
    bool filling_ = false;
};

}  // namespace demshep
