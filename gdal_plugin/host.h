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

// An open raster, and how the library asked for it.
struct Opened {
    std::shared_ptr<GDALDataset> dataset;
    std::string name, options;
};

class Host {
  public:
    // Opens whatever file the library names.
    Host() = default;
    // The same, but of a raster that is open already it shows every `stride`-th cell, or an overview.
    Host(Opened source, int stride) : fixed_(std::move(source)), stride_(stride) {}

    demshep_host callbacks() { return {this, serve}; }

    // The raster that the library reads for an input. It has no dataset if there are several or, as with text
    // grids, none.
    Opened source(const std::string &input) const;

  private:
    static int serve(void *host, demshep_request *request);
    // Returns false if errors that GDAL reported on the way are to be expected.
    bool perform(const demshep_request &request, const CPLJSONObject &arguments, CPLJSONObject &reply);
    void describe(GDALDataset &dataset, CPLJSONObject &reply) const;
    Opened open(const CPLJSONObject &arguments) const;
    int stride_of(const GDALDataset &dataset) const { return &dataset == fixed_.dataset.get() ? stride_ : 1; }

    Opened fixed_;
    int stride_ = 1, opened_ = 0;
    std::map<GInt64, Opened> datasets_;
    std::map<GInt64, Transform> transforms_;
};

}  // namespace demshep
