// A plan as a read-only GDAL raster with overviews.
#pragma once

#include <gdal_priv.h>

#include <memory>
#include <vector>

#include "plan.h"

namespace demshep {

// It is no PAM dataset and lists no files, so GDAL never writes beside the source, or deletes it.
class Dataset final : public GDALDataset {
  public:
    explicit Dataset(std::unique_ptr<Plan> plan);
    ~Dataset() override;

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
    CPLErr GetGeoTransform(GDALGeoTransform &g) const override {
        for (int i = 0; i < 6; ++i) g[i] = geotransform_[i];
#else
    CPLErr GetGeoTransform(double *g) override {
        for (int i = 0; i < 6; ++i) g[i] = geotransform_[i];
#endif
        return CE_None;
    }
    const OGRSpatialReference *GetSpatialRef() const override { return crs_.IsEmpty() ? nullptr : &crs_; }

  protected:
    int CloseDependentDatasets() override;

  private:
    class Band;

    Dataset(const Dataset &full, int width, int height);
    void take_shape(int width, int height);
    // An overview is planned when it is first read.
    Plan &plan();

    const Dataset &full_;  // the dataset itself, unless it is an overview
    std::unique_ptr<Plan> plan_;
    GeoTransform geotransform_{};
    OGRSpatialReference crs_;
    std::vector<std::unique_ptr<Dataset>> overviews_;
};

}  // namespace demshep
