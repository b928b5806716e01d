#include "dataset.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>

namespace demshep {
namespace {

constexpr int BLOCK_SIDE = 256;

GDALDataType gdal_type(demshep_type type) {
    switch (type) {
        case DEMSHEP_FLOAT32: return GDT_Float32;
        case DEMSHEP_FLOAT64: return GDT_Float64;
        case DEMSHEP_BYTE: return GDT_Byte;
        case DEMSHEP_UINT16: return GDT_UInt16;
        case DEMSHEP_INT16: return GDT_Int16;
        case DEMSHEP_UINT32: return GDT_UInt32;
        case DEMSHEP_INT32: return GDT_Int32;
        default: throw std::runtime_error("this driver does not know the raster's data type; choose another `type`");
    }
}

}  // namespace

class Dataset::Band final : public GDALRasterBand {
  public:
    Band(Dataset &owner, const demshep_raster &layout)
        : owner_(owner), layout_(layout), unit_(layout.unit ? layout.unit : "") {
        eDataType = gdal_type(layout.type);
        nBlockXSize = std::min(BLOCK_SIDE, owner.GetRasterXSize());
        nBlockYSize = std::min(BLOCK_SIDE, owner.GetRasterYSize());
        SetDescription(layout.description ? layout.description : "");
    }

    double GetNoDataValue(int *declared) override {
        if (declared) *declared = layout_.has_nodata;
        return layout_.nodata;
    }
    const char *GetUnitType() override { return unit_.c_str(); }
    GDALColorInterp GetColorInterpretation() override { return GCI_GrayIndex; }
    int GetOverviewCount() override { return static_cast<int>(owner_.overviews_.size()); }
    GDALRasterBand *GetOverview(int level) override {
        return level >= 0 && level < GetOverviewCount() ? owner_.overviews_[level]->GetRasterBand(1) : nullptr;
    }

  protected:
    CPLErr IReadBlock(int column, int row, void *cells) override {
        const int x = column * nBlockXSize, y = row * nBlockYSize, size = GDALGetDataTypeSizeBytes(eDataType);
        const demshep_window window{x, y, std::min(nBlockXSize, nRasterXSize - x),
                                    std::min(nBlockYSize, nRasterYSize - y)};
        if (window.width < nBlockXSize || window.height < nBlockYSize) {
            std::memset(cells, 0, static_cast<size_t>(size) * nBlockXSize * nBlockYSize);
        }
        return fill({cells, layout_.type, window, size, size * nBlockXSize}, nullptr);
    }

    // A large request is computed on all cores, straight into the caller's buffer. Scanlines and the like share cached
    // blocks.
    CPLErr IRasterIO(GDALRWFlag direction, int x, int y, int width, int height, void *cells, int buffer_width,
                     int buffer_height, GDALDataType type, GSpacing column_stride, GSpacing row_stride,
                     GDALRasterIOExtraArg *extra) override {
        const int size = GDALGetDataTypeSizeBytes(eDataType);
        const bool large = std::min(width, height) >= BLOCK_SIDE / 4 && 1.0 * width * height > BLOCK_SIDE * BLOCK_SIDE;
        const bool as_is = type == eDataType && buffer_width == width && buffer_height == height &&
                           (!extra->bFloatingPointWindowValidity || (extra->dfXOff == x && extra->dfYOff == y));
        const bool aligned =
            column_stride % size == 0 && row_stride % size == 0 && reinterpret_cast<uintptr_t>(cells) % size == 0;
        if (direction == GF_Read && large && as_is && aligned) {
            return fill({cells,
                         layout_.type,
                         {x, y, width, height},
                         static_cast<ptrdiff_t>(column_stride),
                         static_cast<ptrdiff_t>(row_stride)},
                        extra);
        }
        return GDALRasterBand::IRasterIO(direction, x, y, width, height, cells, buffer_width, buffer_height, type,
                                         column_stride, row_stride, extra);
    }

  private:
    CPLErr fill(const demshep_array &out, const GDALRasterIOExtraArg *extra) {
        try {
            if (owner_.plan().fill(out, extra ? extra->pfnProgress : nullptr, extra ? extra->pProgressData : nullptr))
                return CE_None;
            CPLError(CE_Failure, CPLE_UserInterrupt, "User terminated");
        } catch (const std::exception &error) {
            CPLError(CE_Failure, CPLE_AppDefined, "DEMSHEP: %s", error.what());
        }
        return CE_Failure;
    }

    Dataset &owner_;
    const demshep_raster &layout_;  // of the full raster
    const std::string unit_;
};

Dataset::Dataset(std::unique_ptr<Plan> plan) : full_(*this), plan_(std::move(plan)) {
    const demshep_raster &layout = plan_->layout();
    int width = static_cast<int>(layout.grid.width), height = static_cast<int>(layout.grid.height);
    crs_ = plan_->crs();
    take_shape(width, height);
    SetMetadata(const_cast<char **>(layout.metadata));
    while (std::max(width, height) > BLOCK_SIDE) {
        width -= width / 2;
        height -= height / 2;
        overviews_.emplace_back(new Dataset(*this, width, height));
    }
}

Dataset::Dataset(const Dataset &full, int width, int height) : full_(full), crs_(full.crs_) {
    take_shape(width, height);
}

Dataset::~Dataset() = default;

// When GDAL shuts down with this raster open, a VRT source must be closed before the pool that holds its members.
int Dataset::CloseDependentDatasets() {
    bool dropped = plan_ && plan_->close();
    for (const auto &overview : overviews_) dropped |= overview->CloseDependentDatasets() != 0;
    return dropped;
}

void Dataset::take_shape(int width, int height) {
    const demshep_raster &layout = full_.plan_->layout();
    nRasterXSize = width;
    nRasterYSize = height;
    std::copy_n(layout.grid.geotransform, 6, geotransform_.begin());
    geotransform_ = stretched(geotransform_, 1.0 * layout.grid.width / width, 1.0 * layout.grid.height / height);
    SetBand(1, new Band(*this, layout));
}

Plan &Dataset::plan() {
    if (!plan_) {
        demshep_grid grid = full_.plan_->layout().grid;
        grid.width = nRasterXSize;
        grid.height = nRasterYSize;
        std::copy(geotransform_.begin(), geotransform_.end(), grid.geotransform);
        plan_ = std::make_unique<Plan>(*full_.plan_, grid);
    }
    return *plan_;
}

}  // namespace demshep
