// Lends the library this process's GDAL. It moves pixels and metadata, and decides nothing.
#pragma once

#include <demshep.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "projector.h"

namespace demshep {

// Collects what GDAL says on this thread, and afterwards leaves its last error as it was.
class Listener {
  public:
    Listener();
    ~Listener();
    Listener(const Listener &) = delete;
    Listener &operator=(const Listener &) = delete;

    std::vector<std::string> warnings, errors;

  private:
    static void CPL_STDCALL hear(CPLErr kind, CPLErrorNum number, const char *message);

    const CPLErr last_kind_ = CPLGetLastErrorType();
    const CPLErrorNum last_number_ = CPLGetLastErrorNo();
    const std::string last_message_ = CPLGetLastErrorMsg();
};

class Host {
  public:
    // Opens whatever file the library names.
    Host() = default;
    // Shows every `stride`-th cell of an open raster, or one of its overviews, whatever name the library gives.
    Host(std::shared_ptr<GDALDataset> source, int stride) : fixed_(std::move(source)), stride_(stride) {}

    demshep_host callbacks() { return {this, serve}; }

    // The raster that the library has kept open, or null if it reads several or, as with text grids, none.
    std::shared_ptr<GDALDataset> source() const;

  private:
    static int serve(void *host, demshep_request *request);
    // Returns false if errors that GDAL reported on the way are to be expected.
    bool perform(const demshep_request &request, const CPLJSONObject &arguments, CPLJSONObject &reply);
    void describe(GDALDataset &dataset, CPLJSONObject &reply) const;
    void read(GDALRasterBand &band, const CPLJSONObject &arguments, void *buffer) const;
    int shown(int cells) const { return (cells - 1) / stride_ + 1; }

    std::shared_ptr<GDALDataset> fixed_;
    int stride_ = 1, opened_ = 0;
    std::map<GInt64, std::shared_ptr<GDALDataset>> datasets_;
    std::map<GInt64, Transform> transforms_;
};

}  // namespace demshep
