#include "operations.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal_version.h>
#include <proj.h>
#include <proj_experimental.h>

static void ignore(void *user, int level, const char *message) {
    (void)user;
    (void)level;
    (void)message;
}

/* Returns a context that finds the same grids as GDAL's own, and prints nothing. */
static PJ_CONTEXT *new_context(void) {
    PJ_CONTEXT *context = proj_context_create();
    char **paths = OSRGetPROJSearchPaths();
    proj_log_func(context, NULL, ignore);
    proj_context_set_search_paths(context, CSLCount(paths), (const char *const *)paths);
    CSLDestroy(paths);
#if GDAL_VERSION_NUM >= 3040000
    proj_context_set_enable_network(context, OSRGetPROJEnableNetwork());
#endif
    return context;
}

static PJ *in_three_dimensions(PJ_CONTEXT *context, const char *wkt) {
    PJ *given = proj_create(context, wkt);
    PJ *promoted = given ? proj_crs_promote_to_3D(context, NULL, given) : NULL;
    proj_destroy(given);
    return promoted;
}

static PJ_OBJ_LIST *search(PJ_CONTEXT *context, const PJ *from, const PJ *to, double longitude, double latitude) {
    PJ_OPERATION_FACTORY_CONTEXT *rules = proj_create_operation_factory_context(context, NULL);
    proj_operation_factory_context_set_area_of_interest(context, rules, longitude, latitude, longitude, latitude);
    proj_operation_factory_context_set_spatial_criterion(context, rules, PROJ_SPATIAL_CRITERION_PARTIAL_INTERSECTION);
    proj_operation_factory_context_set_grid_availability_use(context, rules, PROJ_GRID_AVAILABILITY_USED_FOR_SORTING);
    proj_operation_factory_context_set_allow_ballpark_transformations(context, rules, FALSE);
    PJ_OBJ_LIST *found = proj_create_operations(context, from, to, rules);
    proj_operation_factory_context_destroy(rules);
    return found;
}

static height_operation describe(PJ_CONTEXT *context, const PJ *operation) {
    height_operation description = {
        .name = CPLStrdup(proj_get_name(operation)),
        .accuracy = proj_coordoperation_get_accuracy(context, operation),
        .usable = proj_coordoperation_is_instantiable(context, operation),
    };
    for (int i = 0; i < proj_coordoperation_get_grid_used_count(context, operation); i++) {
        const char *name = NULL;
        int available = TRUE;
        proj_coordoperation_get_grid_used(context, operation, i, &name, NULL, NULL, NULL, NULL, NULL, &available);
        if (!available) {
            description.missing = CSLAddString(description.missing, name);
        }
    }
    return description;
}

height_operation *height_operations(const char *from, const char *to, double longitude, double latitude, int *count) {
    PJ_CONTEXT *context = new_context();
    PJ *start = in_three_dimensions(context, from);
    PJ *end = in_three_dimensions(context, to);
    PJ_OBJ_LIST *found = start && end ? search(context, start, end, longitude, latitude) : NULL;
    if (found == NULL) {
        CPLError(CE_Failure, CPLE_AppDefined, "PROJ cannot search for operations between these CRSs");
    }
    *count = found ? proj_list_get_count(found) : 0;
    height_operation *operations = CPLCalloc(*count, sizeof *operations);
    for (int i = 0; i < *count; i++) {
        PJ *operation = proj_list_get(context, found, i);
        operations[i] = describe(context, operation);
        proj_destroy(operation);
    }
    proj_list_destroy(found);
    proj_destroy(start);
    proj_destroy(end);
    proj_context_destroy(context);
    return operations;
}

void height_operations_free(height_operation *operations, int count) {
    for (int i = 0; i < count; i++) {
        CPLFree(operations[i].name);
        CSLDestroy(operations[i].missing);
    }
    CPLFree(operations);
}

OGRCoordinateTransformationH chosen_transformation(OGRSpatialReferenceH from, OGRSpatialReferenceH to,
                                                   OGRCoordinateTransformationOptionsH options) {
    CPLErrorReset();
    CPLPushErrorHandler(CPLQuietErrorHandler);
    OGRCoordinateTransformationH transformation = OCTNewCoordinateTransformationEx(from, to, options);
    CPLPopErrorHandler();
    if (transformation == NULL) {
        char *reason = CPLStrdup(CPLGetLastErrorMsg());
        CPLError(CE_Failure, CPLE_AppDefined, "%s", reason);
        CPLFree(reason);
    }
    return transformation;
}

static int promote(OGRSpatialReferenceH crs) {
    if (OSRGetAxesCount(crs) < 3 && OSRPromoteTo3D(crs, NULL) != OGRERR_NONE) {
        return FALSE;
    }
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return TRUE;
}

OGRCoordinateTransformationH height_transformation(OGRSpatialReferenceH from, OGRSpatialReferenceH to) {
    if (!promote(from) || !promote(to)) {
        return NULL;
    }
    OGRCoordinateTransformationOptionsH options = OCTNewCoordinateTransformationOptions();
    OCTCoordinateTransformationOptionsSetBallparkAllowed(options, FALSE);
    OGRCoordinateTransformationH transformation = chosen_transformation(from, to, options);
    OCTDestroyCoordinateTransformationOptions(options);
    return transformation;
}
