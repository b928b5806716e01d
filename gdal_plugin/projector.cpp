#include "projector.h"

#include <gdal_utils.h>

#include <cmath>
#include <stdexcept>
#include <vector>

namespace demshep {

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
    OGRSpatialReference from = parse_crs(arguments.GetString("from")), to = parse_crs(arguments.GetString("to"));
#if GDAL_VERSION_NUM >= 3040000
    from.SetCoordinateEpoch(arguments.GetDouble("from_epoch"));
    to.SetCoordinateEpoch(arguments.GetDouble("to_epoch"));
#endif
    OGRCoordinateTransformationOptions options;
    const std::string back = arguments.GetString("back");
    if (!back.empty()) options.SetCoordinateOperation(back.c_str(), true);
    return Transform(OGRCreateCoordinateTransformation(&from, &to, options));
}

void transform_points(OGRCoordinateTransformation &transform, size_t count, double *x, double *y) {
    std::vector<int> found(count);
    transform.Transform(static_cast<int>(count), x, y, nullptr, found.data());
    for (size_t i = 0; i < count; ++i) {
        if (!found[i]) x[i] = y[i] = NAN;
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
