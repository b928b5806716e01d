/* What PROJ knows of the ways between heights, which GDAL does not pass on. The GDAL driver is built with this too. */
#ifndef DEMSHEP_OPERATIONS_H
#define DEMSHEP_OPERATIONS_H

#include <cpl_port.h>
#include <ogr_srs_api.h>

CPL_C_START

typedef struct {
    char *name;
    double accuracy; /* in metres, or negative if it is unknown */
    char **missing;  /* the files of the grids that are not installed */
    int usable;
} height_operation;

/* Lists the operations between two WKT texts, taken in three dimensions, that apply at a place. It leaves out the
 * ballpark ones. The list is to be freed with height_operations_free. A failure is reported through CPLError. */
height_operation *height_operations(const char *from, const char *to, double longitude, double latitude, int *count);
void height_operations_free(height_operation *operations, int count);

/* Lets PROJ choose the operation, and reports an error only if it finds none. PROJ itself complains of each candidate
 * that lacks a file, also of those for other countries. The options may be NULL. */
OGRCoordinateTransformationH chosen_transformation(OGRSpatialReferenceH from, OGRSpatialReferenceH to,
                                                   OGRCoordinateTransformationOptionsH options);

/* Takes both CRSs to three dimensions, and returns the transformation between them with ballpark forbidden, or NULL. */
OGRCoordinateTransformationH height_transformation(OGRSpatialReferenceH from, OGRSpatialReferenceH to);

CPL_C_END

#endif
