#include "vectors.h"

#include <ogrsf_frmts.h>

#include <stdexcept>
#include <vector>

#include "projector.h"

namespace demshep {
namespace {

GDALDatasetUniquePtr open(const CPLJSONObject &arguments) {
    const int flags = GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR | GDAL_OF_INTERNAL;
    GDALDatasetUniquePtr file(GDALDataset::Open(arguments.GetString("name").c_str(), flags));
    if (!file) throw std::runtime_error("GDAL gave no reason");
    return file;
}

}  // namespace

void list_layers(const CPLJSONObject &arguments, CPLJSONObject &reply) {
    const GDALDatasetUniquePtr file = open(arguments);
    CPLJSONArray names;
    for (OGRLayer *layer : file->GetLayers()) names.Add(layer->GetName());
    reply.Add("names", names);
}

void read_geometries(const CPLJSONObject &arguments, CPLJSONObject &reply) {
    const GDALDatasetUniquePtr file = open(arguments);
    OGRLayer *layer = file->GetLayerByName(arguments.GetString("layer").c_str());
    if (!layer || layer->SetAttributeFilter(arguments.GetString("where").c_str()) != OGRERR_NONE) {
        throw std::runtime_error("GDAL gave no reason");
    }
    if (layer->GetSpatialRef()) reply.Add("crs", wkt_of(*layer->GetSpatialRef()));
    CPLJSONArray geometries;
    for (const auto &feature : layer) {
        if (!feature->GetGeometryRef()) continue;
        const std::unique_ptr<OGRGeometry> linear(feature->GetGeometryRef()->getLinearGeometry());
        linear->flattenTo2D();
        std::vector<GByte> wkb(linear->WkbSize());
        linear->exportToWkb(wkbNDR, wkb.data());
        char *text = CPLBase64Encode(static_cast<int>(wkb.size()), wkb.data());
        geometries.Add(text);
        CPLFree(text);
    }
    reply.Add("geometries", geometries);
}

}  // namespace demshep
