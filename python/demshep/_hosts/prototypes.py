"""The functions of GDAL's and PROJ's C APIs that the host calls, as ctypes sees them."""

from __future__ import annotations

from collections.abc import Sequence
from ctypes import POINTER, Array, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from typing import Any

# A Pointer is one of GDAL's handles, or any other address. As a result it is an int, or None for NULL.
Pointer = c_void_p


def encode(text: str) -> bytes:
    """Return UTF-8, with any other bytes of a file's name as they came."""
    return text.encode(errors="surrogateescape")


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="surrogateescape")


class Text:
    """A string, which is a str in Python."""

    @staticmethod
    def from_param(text: str) -> bytes:
        return encode(text)


class TextList:
    """A list of strings that ends with NULL."""

    @staticmethod
    def from_param(texts: Sequence[str]) -> Array[c_char_p]:
        return (c_char_p * (len(texts) + 1))(*map(encode, texts))


# Each function has the type of its result, and then those of its parameters.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    # Memory, errors and folders
    "CPLErrorReset": (None,),
    "CPLGetLastErrorMsg": (Text,),
    "CPLPopErrorHandler": (None,),
    "CPLPushErrorHandler": (None, Pointer),
    "CPLSetCurrentErrorHandlerCatchDebug": (None, c_int),
    "CSLCount": (c_int, Pointer),
    "CSLDestroy": (None, Pointer),
    "GDALVersionInfo": (Text, Text),
    "VSIFree": (None, Pointer),
    "VSIReadDirRecursive": (Pointer, Text),
    # Drivers and datasets
    "GDALClose": (c_int, Pointer),
    "GDALCreate": (Pointer, Pointer, Text, c_int, c_int, c_int, c_int, TextList),
    "GDALCreateCopy": (Pointer, Pointer, Text, Pointer, c_int, TextList, Pointer, Pointer),
    "GDALFlushCache": (c_int, Pointer),
    "GDALGetDatasetDriver": (Pointer, Pointer),
    "GDALGetDescription": (Text, Pointer),
    "GDALGetDriver": (Pointer, c_int),
    "GDALGetDriverByName": (Pointer, Text),
    "GDALGetDriverCount": (c_int,),
    "GDALGetFileList": (Pointer, Pointer),
    "GDALGetGCPCount": (c_int, Pointer),
    "GDALGetGeoTransform": (c_int, Pointer, Pointer),
    "GDALGetMetadata": (Pointer, Pointer, Text),
    "GDALGetMetadataItem": (Text, Pointer, Text, Text),
    "GDALGetRasterCount": (c_int, Pointer),
    "GDALGetRasterXSize": (c_int, Pointer),
    "GDALGetRasterYSize": (c_int, Pointer),
    "GDALGetSpatialRef": (Pointer, Pointer),
    "GDALOpenEx": (Pointer, Text, c_int, Pointer, TextList, Pointer),
    "GDALSetDescription": (None, Pointer, Text),
    "GDALSetGeoTransform": (c_int, Pointer, Pointer),
    "GDALSetMetadataItem": (c_int, Pointer, Text, Text, Text),
    "GDALSetProjection": (c_int, Pointer, Text),
    "GDALSetSpatialRef": (c_int, Pointer, Pointer),
    "GDALWarp": (Pointer, Text, Pointer, c_int, Pointer, Pointer, Pointer),
    "GDALWarpAppOptionsFree": (None, Pointer),
    "GDALWarpAppOptionsNew": (Pointer, TextList, Pointer),
    # Bands
    "GDALFlushRasterCache": (c_int, Pointer),
    "GDALGetBlockSize": (None, Pointer, Pointer, Pointer),
    "GDALGetColorInterpretationName": (Text, c_int),
    "GDALGetDataTypeByName": (c_int, Text),
    "GDALGetDataTypeName": (Text, c_int),
    "GDALGetMaskBand": (Pointer, Pointer),
    "GDALGetMaskFlags": (c_int, Pointer),
    "GDALGetOverview": (Pointer, Pointer, c_int),
    "GDALGetOverviewCount": (c_int, Pointer),
    "GDALGetRasterBand": (Pointer, Pointer, c_int),
    "GDALGetRasterBandXSize": (c_int, Pointer),
    "GDALGetRasterColorInterpretation": (c_int, Pointer),
    "GDALGetRasterDataType": (c_int, Pointer),
    "GDALGetRasterNoDataValue": (c_double, Pointer, Pointer),
    "GDALGetRasterOffset": (c_double, Pointer, Pointer),
    "GDALGetRasterScale": (c_double, Pointer, Pointer),
    "GDALGetRasterUnitType": (Text, Pointer),
    "GDALRasterIO": (c_int, Pointer, *[c_int] * 5, Pointer, *[c_int] * 5),
    "GDALSetRasterNoDataValue": (c_int, Pointer, c_double),
    "GDALSetRasterUnitType": (c_int, Pointer, Text),
    # Coordinate systems
    "OCTCoordinateTransformationOptionsSetBallparkAllowed": (c_int, Pointer, c_int),
    "OCTCoordinateTransformationOptionsSetOperation": (c_int, Pointer, Text, c_int),
    "OCTDestroyCoordinateTransformation": (None, Pointer),
    "OCTDestroyCoordinateTransformationOptions": (None, Pointer),
    "OCTNewCoordinateTransformationEx": (Pointer, Pointer, Pointer, Pointer),
    "OCTNewCoordinateTransformationOptions": (Pointer,),
    "OCTTransformEx": (c_int, Pointer, c_int, Pointer, Pointer, Pointer, Pointer),
    "OSRClone": (Pointer, Pointer),
    "OSRExportToWktEx": (c_int, Pointer, Pointer, TextList),
    "OSRGetAuthorityCode": (Text, Pointer, Pointer),
    "OSRGetAxesCount": (c_int, Pointer),
    "OSRGetCoordinateEpoch": (c_double, Pointer),
    "OSRGetDataAxisToSRSAxisMapping": (POINTER(c_int), Pointer, Pointer),
    "OSRGetPROJEnableNetwork": (c_int,),
    "OSRGetPROJSearchPaths": (Pointer,),
    "OSRIsCompound": (c_int, Pointer),
    "OSRIsSame": (c_int, Pointer, Pointer),
    "OSRIsSameEx": (c_int, Pointer, Pointer, TextList),
    "OSRNewSpatialReference": (Pointer, Pointer),
    "OSRPromoteTo3D": (c_int, Pointer, Pointer),
    "OSRRelease": (None, Pointer),
    "OSRSetAxisMappingStrategy": (None, Pointer, c_int),
    "OSRSetCoordinateEpoch": (None, Pointer, c_double),
    "OSRSetFromUserInput": (c_int, Pointer, Text),
    # Layers and their fields
    "GDALDatasetCommitTransaction": (c_int, Pointer),
    "GDALDatasetCreateLayer": (Pointer, Pointer, Text, Pointer, c_int, TextList),
    "GDALDatasetGetLayer": (Pointer, Pointer, c_int),
    "GDALDatasetGetLayerByName": (Pointer, Pointer, Text),
    "GDALDatasetGetLayerCount": (c_int, Pointer),
    "GDALDatasetStartTransaction": (c_int, Pointer, c_int),
    "GDALDatasetTestCapability": (c_int, Pointer, Text),
    "OGR_FD_GetFieldCount": (c_int, Pointer),
    "OGR_FD_GetFieldDefn": (Pointer, Pointer, c_int),
    "OGR_FD_GetFieldIndex": (c_int, Pointer, Text),
    "OGR_Fld_Create": (Pointer, Text, c_int),
    "OGR_Fld_Destroy": (None, Pointer),
    "OGR_Fld_GetNameRef": (Text, Pointer),
    "OGR_Fld_GetSubType": (c_int, Pointer),
    "OGR_Fld_GetType": (c_int, Pointer),
    "OGR_GetFieldTypeName": (Text, c_int),
    "OGR_GT_Flatten": (c_int, c_int),
    "OGR_GT_HasM": (c_int, c_int),
    "OGR_GT_HasZ": (c_int, c_int),
    "OGR_GT_SetModifier": (c_int, c_int, c_int, c_int),
    "OGR_L_CreateFeature": (c_int, Pointer, Pointer),
    "OGR_L_CreateField": (c_int, Pointer, Pointer, c_int),
    "OGR_L_GetFeatureCount": (c_int64, Pointer, c_int),
    "OGR_L_GetFIDColumn": (Text, Pointer),
    "OGR_L_GetGeomType": (c_int, Pointer),
    "OGR_L_GetLayerDefn": (Pointer, Pointer),
    "OGR_L_GetName": (Text, Pointer),
    "OGR_L_GetNextFeature": (Pointer, Pointer),
    "OGR_L_GetSpatialRef": (Pointer, Pointer),
    "OGR_L_ResetReading": (None, Pointer),
    "OGR_L_SetAttributeFilter": (c_int, Pointer, Text),
    # Features and their geometry. The texts of fields stay bytes.
    "OGR_F_Create": (Pointer, Pointer),
    "OGR_F_Destroy": (None, Pointer),
    "OGR_F_GetFID": (c_int64, Pointer),
    "OGR_F_GetFieldAsDouble": (c_double, Pointer, c_int),
    "OGR_F_GetFieldAsInteger64": (c_int64, Pointer, c_int),
    "OGR_F_GetFieldAsString": (c_char_p, Pointer, c_int),
    "OGR_F_GetGeometryRef": (Pointer, Pointer),
    "OGR_F_IsFieldSetAndNotNull": (c_int, Pointer, c_int),
    "OGR_F_SetFID": (c_int, Pointer, c_int64),
    "OGR_F_SetFieldDouble": (None, Pointer, c_int, c_double),
    "OGR_F_SetFieldInteger64": (None, Pointer, c_int, c_int64),
    "OGR_F_SetFieldNull": (None, Pointer, c_int),
    "OGR_F_SetFieldString": (None, Pointer, c_int, c_char_p),
    "OGR_F_SetFromWithMap": (c_int, Pointer, Pointer, c_int, Pointer),
    "OGR_F_SetGeometryDirectly": (c_int, Pointer, Pointer),
    "OGR_G_CreateFromWkb": (c_int, c_char_p, Pointer, Pointer, c_int),
    "OGR_G_DestroyGeometry": (None, Pointer),
    "OGR_G_ExportToIsoWkb": (c_int, Pointer, c_int, Pointer),
    "OGR_G_FlattenTo2D": (None, Pointer),
    "OGR_G_GetLinearGeometry": (Pointer, Pointer, c_double, Pointer),
    "OGR_G_HasCurveGeometry": (c_int, Pointer, c_int),
    "OGR_G_WkbSize": (c_int, Pointer),
    # PROJ
    "proj_context_create": (Pointer,),
    "proj_context_destroy": (Pointer, Pointer),
    "proj_context_get_user_writable_directory": (Text, Pointer, c_int),
    "proj_context_set_enable_network": (c_int, Pointer, c_int),
    "proj_context_set_search_paths": (None, Pointer, c_int, TextList),
    "proj_coordoperation_get_accuracy": (c_double, Pointer, Pointer),
    "proj_coordoperation_get_grid_used": (c_int, Pointer, Pointer, c_int, *[Pointer] * 7),
    "proj_coordoperation_get_grid_used_count": (c_int, Pointer, Pointer),
    "proj_coordoperation_is_instantiable": (c_int, Pointer, Pointer),
    "proj_create": (Pointer, Pointer, Text),
    "proj_create_crs_to_crs_from_pj": (Pointer, Pointer, Pointer, Pointer, Pointer, TextList),
    "proj_create_operation_factory_context": (Pointer, Pointer, Pointer),
    "proj_create_operations": (Pointer, Pointer, Pointer, Pointer, Pointer),
    "proj_crs_promote_to_3D": (Pointer, Pointer, Pointer, Pointer),
    "proj_destroy": (Pointer, Pointer),
    "proj_get_name": (Text, Pointer),
    "proj_list_destroy": (None, Pointer),
    "proj_list_get": (Pointer, Pointer, Pointer, c_int),
    "proj_list_get_count": (c_int, Pointer),
    "proj_log_level": (c_int, Pointer, c_int),
    "proj_normalize_for_visualization": (Pointer, Pointer, Pointer),
    "proj_operation_factory_context_destroy": (None, Pointer),
    "proj_operation_factory_context_set_allow_ballpark_transformations": (None, Pointer, Pointer, c_int),
    "proj_operation_factory_context_set_area_of_interest": (None, Pointer, Pointer, *[c_double] * 4),
    "proj_operation_factory_context_set_grid_availability_use": (None, Pointer, Pointer, c_int),
    "proj_operation_factory_context_set_spatial_criterion": (None, Pointer, Pointer, c_int),
    "proj_trans_generic": (c_size_t, Pointer, c_int, *[Pointer, c_size_t, c_size_t] * 4),
}
