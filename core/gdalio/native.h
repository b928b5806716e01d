/* The few things that demshep needs of GDAL and godal lacks. */
#ifndef DEMSHEP_NATIVE_H
#define DEMSHEP_NATIVE_H

#include <stdint.h>
#include <stdlib.h>

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_srs_api.h>

/* What GDAL said on one thread. */
typedef struct {
    char **warnings;
    char **errors;
} native_log;

native_log *native_listen(void);
void native_stop_listening(native_log *log);

/* Shared with another thread, which reads done and sets stop. */
typedef struct {
    int32_t done; /* in millionths */
    int32_t stop;
} native_progress;

GDALDatasetH native_copy(GDALDriverH driver, const char *path, GDALDatasetH source, char **options, native_progress *progress);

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
/* `back` is empty, or a PROJ operation from `to` to `from`. x is east in both. */
OGRCoordinateTransformationH native_operation(const char *from, const char *to, double from_epoch, double to_epoch, const char *back);

#endif
