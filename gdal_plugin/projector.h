// The host's operations on grids and coordinate systems, in the JSON of demshep.h.
#pragma once

#include <cpl_json.h>
#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <array>
#include <memory>
#include <string>

namespace demshep {

using GeoTransform = std::array<double, 6>;
using Transform = std::unique_ptr<OGRCoordinateTransformation>;

// Keeps every digit, NaN and infinity, in any locale.
std::string exact(double value);

// A raster that is not georeferenced counts its columns and rows.
GeoTransform geotransform_of(GDALDataset &dataset);

// The same extent in cells that are `across` and `down` times as large.
GeoTransform stretched(const GeoTransform &g, double across, double down);

// `geotransform` is null if the raster has none.
void describe_grid(CPLJSONObject &reply, int width, int height, const GeoTransform *geotransform,
                   const OGRSpatialReference *crs);

// Puts x east. Throws if GDAL does not know the definition.
OGRSpatialReference parse_crs(const std::string &definition);
std::string wkt_of(const OGRSpatialReference &crs);

// Adds what WKT leaves out: the axis mapping and the coordinate epoch.
void describe_coordinates(const OGRSpatialReference &crs, CPLJSONObject &reply);

// Serves "new_transform" and "new_operation". It returns null if there is no way.
Transform new_transform(const CPLJSONObject &arguments);

// Serves "new_height_transform". It returns null if there is no way.
Transform new_height_transform(const CPLJSONObject &arguments);

void list_height_operations(const CPLJSONObject &arguments, CPLJSONObject &reply);

// A point that has no image becomes NaN. `z` may be null.
void transform_points(OGRCoordinateTransformation &transform, size_t count, double *x, double *y, double *z = nullptr);

void warp_grid(const CPLJSONObject &arguments, CPLJSONObject &reply);

}  // namespace demshep
