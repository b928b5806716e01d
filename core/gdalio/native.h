/* The few things that demshep needs of GDAL and godal lacks. */
#ifndef DEMSHEP_NATIVE_H
#define DEMSHEP_NATIVE_H

#include <stdint.h>
#include <stdlib.h>

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

/* What GDAL said on one thread. */
typedef struct {
    char **warnings;
    char **errors;
} native_log;

native_log *native_listen(void);
void native_stop_listening(native_log *log);

/* Keeps HDF5 from printing on this thread. native_listen does that too. */
void native_quiet_hdf5(void);

enum { NATIVE_ALL_DONE = 1000000 };

/* Shared with another thread, which reads done and sets stop. */
typedef struct {
    int32_t done; /* from 0 to NATIVE_ALL_DONE */
    int32_t stop;
} native_progress;

/* Runs GDALCreateCopy and closes the copy. These three functions tell whether they succeeded. */
int native_copy(GDALDriverH driver, const char *path, GDALDatasetH source, char **options, native_progress *progress);
int native_flush(GDALDatasetH dataset);
int native_close(GDALDatasetH dataset);

/* Returns a CRS with x east, to be freed with native_release_crs, or NULL. An unknown epoch is 0. */
OGRSpatialReferenceH native_new_crs(const char *wkt, double epoch);
void native_release_crs(OGRSpatialReferenceH crs); /* crs may be NULL */

/* Returns WKT 2, to be freed with VSIFree, or NULL. */
char *native_parse_crs(const char *definition);
char *native_as_wkt2(OGRSpatialReferenceH crs);

/* Compares two WKT texts, whatever their axis order. */
int native_same_crs(const char *a, const char *b);

/* The coordinate epoch, or 0. GDAL has them from 3.4 on. */
double native_epoch(OGRSpatialReferenceH crs);
int native_set_crs(GDALDatasetH dataset, const char *wkt, double epoch);
/* Tells whether the first data axis is another than in the traditional GIS order. */
int native_axes_swapped(OGRSpatialReferenceH crs);
/* `back` is empty, or a PROJ operation from `to` to `from`. */
OGRCoordinateTransformationH native_operation(OGRSpatialReferenceH from, OGRSpatialReferenceH to, const char *back);

/* Returns ISO's number for a geometry type, where GDAL has an older one for types with Z. */
int native_iso_type(OGRwkbGeometryType type);
int native_set_geometry(OGRFeatureH feature, const void *wkb, int size);

#endif
