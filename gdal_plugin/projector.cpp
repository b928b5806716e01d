#include "projector.h"

#include <gdal_utils.h>

#include <cmath>
#include <stdexcept>
#include <vector>

#include "operations.h"

namespace demshep {
namespace {

// Returns the end of a transform that is called "from" or "to", with its epoch.
OGRSpatialReference end_of_transform(const CPLJSONObject &arguments, const std::string &end) {
    OGRSpatialReference crs = parse_crs(arguments.GetString(end));
#if GDAL_VERSION_NUM >= 3040000
    crs.SetCoordinateEpoch(arguments.GetDouble(end + "_epoch"));
#endif
    return crs;
}

}  // namespace

std::string exact(double value) { return CPLSPrintf("%.17g", value); }

GeoTransform geotransform_of(GDALDataset &dataset) {
    GeoTransform g;
    return GDALGetGeoTransform(&dataset, g.data()) == CE_None ? g : GeoTransform{0, 1, 0, 0, 0, 1};
}

GeoTransform stretched(const GeoTransform &g, double across, double down) {
    return {g[0], g[1] * across, g[2] * down, g[3], g[4] * across, g[5] * down};
}

void describe_grid(CPLJSONObject &reply, int width, int height, const GeoTransform *geotransform,
                   const OGRSpatialReference *crs) {
    reply.Add("width", width);
    reply.Add("height", height);
    if (geotransform) {
        CPLJSONArray numbers;
        for (const double value : *geotransform) numbers.Add(exact(value));
        reply.Add("geotransform", numbers);
    }
    if (crs && !crs->IsEmpty()) reply.Add("crs", wkt_of(*crs));
}

OGRSpatialReference parse_crs(const std::string &definition) {
    OGRSpatialReference crs;
    if (crs.SetFromUserInput(definition.c_str()) != OGRERR_NONE) throw std::runtime_error("GDAL cannot parse it");
    crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

std::string wkt_of(const OGRSpatialReference &crs) {
    const char *const options[] = {"FORMAT=WKT2_2018", nullptr};
    char *text = nullptr;
    const std::string wkt = crs.exportToWkt(&text, options) == OGRERR_NONE ? text : "";
    CPLFree(text);
    return wkt;
}

void describe_coordinates(const OGRSpatialReference &crs, CPLJSONObject &reply) {
    OGRSpatialReference usual(crs);
    usual.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    const std::vector<int> &own = crs.GetDataAxisToSRSAxisMapping();
    reply.Add("axes_swapped", !own.empty() && std::abs(own[0]) != std::abs(usual.GetDataAxisToSRSAxisMapping().at(0)));
#if GDAL_VERSION_NUM >= 3040000
    reply.Add("epoch", exact(crs.GetCoordinateEpoch()));
#endif
}

Transform new_transform(const CPLJSONObject &arguments) {
    OGRSpatialReference from = end_of_transform(arguments, "from");
    OGRSpatialReference to = end_of_transform(arguments, "to");
    const std::string back = arguments.GetString("back");
    if (back.empty()) {
        const auto start = OGRSpatialReference::ToHandle(&from), end = OGRSpatialReference::ToHandle(&to);
        return Transform(OGRCoordinateTransformation::FromHandle(chosen_transformation(start, end, nullptr)));
    }
    OGRCoordinateTransformationOptions options;
    options.SetCoordinateOperation(back.c_str(), true);
    return Transform(OGRCreateCoordinateTransformation(&from, &to, options));
}

Transform new_height_transform(const CPLJSONObject &arguments) {
    OGRSpatialReference from = end_of_transform(arguments, "from");
    OGRSpatialReference to = end_of_transform(arguments, "to");
    const auto handle = height_transformation(OGRSpatialReference::ToHandle(&from), OGRSpatialReference::ToHandle(&to));
    return Transform(OGRCoordinateTransformation::FromHandle(handle));
}

void list_height_operations(const CPLJSONObject &arguments, CPLJSONObject &reply) {
    int count = 0;
    height_operation *found =
        height_operations(arguments.GetString("from").c_str(), arguments.GetString("to").c_str(),
                          arguments.GetDouble("longitude"), arguments.GetDouble("latitude"), &count);
    CPLJSONArray operations;
    for (int i = 0; i < count; ++i) {
        CPLJSONArray missing;
        for (char **grid = found[i].missing; grid && *grid; ++grid) missing.Add(*grid);
        CPLJSONObject operation;
        operation.Add("name", found[i].name);
        operation.Add("accuracy", exact(found[i].accuracy));
        operation.Add("usable", found[i].usable != 0);
        operation.Add("missing", missing);
        operations.Add(operation);
    }
    height_operations_free(found, count);
    reply.Add("operations", operations);
}

void transform_points(OGRCoordinateTransformation &transform, size_t count, double *x, double *y, double *z) {
    std::vector<int> found(count);
    transform.Transform(static_cast<int>(count), x, y, z, found.data());
    for (size_t i = 0; i < count; ++i) {
        if (found[i]) continue;
        x[i] = y[i] = NAN;
        if (z) z[i] = NAN;
    }
}

// Both rasters are virtual, so their size costs nothing.
void warp_grid(const CPLJSONObject &arguments, CPLJSONObject &reply) {
    const CPLJSONObject grid = arguments["grid"];
    GDALDriver *vrt = GetGDALDriverManager()->GetDriverByName("VRT");
    const GDALDatasetUniquePtr source(
        vrt ? vrt->Create("", grid.GetInteger("width"), grid.GetInteger("height"), 1, GDT_Byte, nullptr) : nullptr);
    if (!source) throw std::runtime_error("this GDAL has no VRT driver");
    GeoTransform g;
    for (int i = 0; i < 6; ++i) g[i] = grid.GetArray("geotransform")[i].ToDouble();
    GDALSetGeoTransform(source.get(), g.data());
    source->SetProjection(grid.GetString("crs").c_str());

    CPLStringList words;
    words.AddString("-of").AddString("VRT");
    for (const auto &word : arguments.GetArray("arguments")) words.AddString(word.ToString().c_str());
    GDALWarpAppOptions *options = GDALWarpAppOptionsNew(words.List(), nullptr);
    GDALDatasetH handle = source.get();
    const GDALDatasetUniquePtr warped(
        GDALDataset::FromHandle(options ? GDALWarp("", nullptr, 1, &handle, options, nullptr) : nullptr));
    GDALWarpAppOptionsFree(options);
    if (!warped) throw std::runtime_error("gdalwarp finds no grid");
    g = geotransform_of(*warped);
    describe_grid(reply, warped->GetRasterXSize(), warped->GetRasterYSize(), &g, nullptr);
}

}  // namespace demshep
