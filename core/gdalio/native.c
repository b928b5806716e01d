#define _GNU_SOURCE /* for RTLD_DEFAULT */
#include "native.h"
#include "operations.h"

#include <errno.h>
#include <string.h>
#ifndef _WIN32
#include <dlfcn.h>
#endif

enum { MOST_MESSAGES = 20 };

static void CPL_STDCALL remember(CPLErr kind, CPLErrorNum number, const char *message) {
    native_log *log = CPLGetErrorHandlerUserData();
    char ***list = kind == CE_Warning ? &log->warnings : &log->errors;
    (void)number;
    if (kind >= CE_Warning && CSLCount(*list) < MOST_MESSAGES) {
        *list = CSLAddString(*list, message);
    }
}

native_log *native_listen(void) {
    native_log *log = CPLCalloc(1, sizeof *log);
    native_quiet_hdf5();
    CPLErrorReset();
    CPLPushErrorHandlerEx(remember, log);
    return log;
}

void native_stop_listening(native_log *log) {
    CPLPopErrorHandler();
    CSLDestroy(log->warnings);
    CSLDestroy(log->errors);
    CPLFree(log);
}

static int CPL_STDCALL report(double done, const char *message, void *shared) {
    native_progress *progress = shared;
    (void)message;
    __atomic_store_n(&progress->done, (int32_t)(done * NATIVE_ALL_DONE), __ATOMIC_RELAXED);
    return !__atomic_load_n(&progress->stop, __ATOMIC_RELAXED);
}

int native_copy(GDALDriverH driver, const char *path, GDALDatasetH source, char **options, native_progress *progress) {
    GDALDatasetH copy = GDALCreateCopy(driver, path, source, FALSE, options, report, progress);
    return copy != NULL && native_close(copy);
}

/* Newer GDALs say nothing of a write that fails among the last bytes of a GeoTIFF, so only errno tells of it. */
static int system_took_writes(void) {
    const int cause = errno;
    if (cause != ENOSPC && cause != EFBIG && cause != EDQUOT && cause != EIO) {
        return TRUE;
    }
    CPLError(CE_Failure, CPLE_FileIO, "%s", strerror(cause));
    return FALSE;
}

#if GDAL_VERSION_NUM >= 3070000
#define SUCCEEDS(call) ((call) == CE_None)
#else /* Flushing and closing return nothing. */
#define SUCCEEDS(call) ((call), TRUE)
#endif

int native_flush(GDALDatasetH dataset) {
    errno = 0;
    const int flushed = SUCCEEDS(GDALFlushCache(dataset));
    return system_took_writes() && flushed;
}

int native_close(GDALDatasetH dataset) {
    errno = 0;
    const int closed = SUCCEEDS(GDALClose(dataset));
    return system_took_writes() && closed;
}

char *native_as_wkt2(OGRSpatialReferenceH crs) {
    const char *const options[] = {"FORMAT=WKT2_2018", NULL};
    char *text = NULL;
    if (crs != NULL && OSRExportToWktEx(crs, &text, options) != OGRERR_NONE) {
        VSIFree(text);
        return NULL;
    }
    return text;
}

char *native_parse_crs(const char *definition) {
    OGRSpatialReferenceH crs = OSRNewSpatialReference(NULL);
    char *text = OSRSetFromUserInput(crs, definition) == OGRERR_NONE ? native_as_wkt2(crs) : NULL;
    OSRRelease(crs);
    return text;
}

int native_same_crs(const char *a, const char *b) {
    const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
    OGRSpatialReferenceH first = OSRNewSpatialReference(a);
    OGRSpatialReferenceH second = OSRNewSpatialReference(b);
    int same = first != NULL && second != NULL && OSRIsSameEx(first, second, options);
    native_release_crs(first);
    native_release_crs(second);
    return same;
}

double native_epoch(OGRSpatialReferenceH crs) {
#if GDAL_VERSION_NUM >= 3040000
    return OSRGetCoordinateEpoch(crs);
#else
    return 0;
#endif
}

OGRSpatialReferenceH native_new_crs(const char *wkt, double epoch) {
    OGRSpatialReferenceH crs = OSRNewSpatialReference(wkt);
    if (crs != NULL) {
        OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
#if GDAL_VERSION_NUM >= 3040000
        OSRSetCoordinateEpoch(crs, epoch);
#endif
    }
    return crs;
}

void native_release_crs(OGRSpatialReferenceH crs) {
    if (crs != NULL) {
        OSRRelease(crs);
    }
}

/* WKT 2 omits the codes of a compound CRS's parts if the whole has one, and a GeoTIFF records only those of the parts.
 * This takes them from EPSG, if its CRS of that code is the same. */
static void restore_codes_of_parts(OGRSpatialReferenceH crs) {
    const char *code = crs != NULL && OSRIsCompound(crs) ? OSRGetAuthorityCode(crs, NULL) : NULL;
    if (code == NULL) {
        return;
    }
    const int number = atoi(code);
    OGRSpatialReferenceH registered = OSRClone(crs);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    const int same = OSRImportFromEPSG(registered, number) == OGRERR_NONE && OSRIsSame(crs, registered);
    CPLPopErrorHandler();
    CPLErrorReset();
    OSRRelease(registered);
    if (same) {
        OSRImportFromEPSG(crs, number);
    }
}

int native_set_crs(GDALDatasetH dataset, const char *wkt, double epoch) {
    OGRSpatialReferenceH crs = native_new_crs(wkt, 0);
    restore_codes_of_parts(crs);
#if GDAL_VERSION_NUM >= 3040000
    if (crs != NULL) {
        OSRSetCoordinateEpoch(crs, epoch);
    }
#endif
    int done = crs != NULL && GDALSetSpatialRef(dataset, crs) == CE_None;
    native_release_crs(crs);
    return done;
}

static int first_axis(OGRSpatialReferenceH crs) {
    int count = 0;
    const int *axes = OSRGetDataAxisToSRSAxisMapping(crs, &count);
    return count > 0 ? abs(axes[0]) : 1;
}

int native_axes_swapped(OGRSpatialReferenceH crs) {
    OGRSpatialReferenceH usual = OSRClone(crs);
    OSRSetAxisMappingStrategy(usual, OAMS_TRADITIONAL_GIS_ORDER);
    int swapped = first_axis(usual) != first_axis(crs);
    OSRRelease(usual);
    return swapped;
}

OGRCoordinateTransformationH native_operation(OGRSpatialReferenceH from, OGRSpatialReferenceH to, const char *back) {
    if (*back == 0) {
        return chosen_transformation(from, to, NULL);
    }
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    OGRCoordinateTransformationH operation = NULL;
    if (OCTCoordinateTransformationOptionsSetOperation(options, back, TRUE)) {
        operation = OCTNewCoordinateTransformationEx(from, to, options);
    }
    OCTDestroyCoordinateTransformationOptions(options);
    return operation;
}

int native_iso_type(OGRwkbGeometryType type) {
    enum { WITH_Z = 1000, WITH_M = 2000 };
    return (int)OGR_GT_Flatten(type) + (OGR_GT_HasZ(type) ? WITH_Z : 0) + (OGR_GT_HasM(type) ? WITH_M : 0);
}

int native_set_geometry(OGRFeatureH feature, const void *wkb, int size) {
    OGRGeometryH geometry = NULL;
    if (OGR_G_CreateFromWkb(wkb, NULL, &geometry, size) != OGRERR_NONE) {
        return FALSE;
    }
    return OGR_F_SetGeometryDirectly(feature, geometry) == OGRERR_NONE;
}

/* The netCDF library turns off HDF5's printing of errors, which it provokes as a matter of course. But HDF5 keeps that
   setting for each thread, and goroutines move between threads. GDAL may have been built without HDF5. */
void native_quiet_hdf5(void) {
#ifdef RTLD_DEFAULT
    static _Thread_local int quiet;
    if (quiet) {
        return;
    }
    const int64_t default_stack = 0;
    int (*set_printer)(int64_t stack, void *printer, void *data) = dlsym(RTLD_DEFAULT, "H5Eset_auto2");
    if (set_printer == NULL) {
        /* Where the driver is a plugin, as on conda-forge, HDF5 is loaded late and its names are not global. */
        void *hdf5 = dlopen("libhdf5.so", RTLD_LAZY | RTLD_NOLOAD);
        set_printer = hdf5 != NULL ? dlsym(hdf5, "H5Eset_auto2") : NULL;
    }
    if (set_printer != NULL) {
        set_printer(default_stack, NULL, NULL);
        quiet = TRUE;
    }
#endif
}
