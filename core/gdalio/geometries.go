package gdalio

// #include "native.h"
import "C"

// LayerNames lists the layers of a vector file.
func (h *Host) LayerNames(name string) (names []string, err error) {
	file, err := h.openVectorFile(name)
	if err != nil {
		return nil, err
	}
	for i := range C.GDALDatasetGetLayerCount(file) {
		names = append(names, C.GoString(C.OGR_L_GetName(C.GDALDatasetGetLayer(file, i))))
	}
	return names, h.closeFile(file)
}

// Geometries returns a layer's CRS, and the features that an SQL condition leaves, as 2D well-known binary without
// curves.
func (h *Host) Geometries(name, layerName, where string) (crs string, geometries [][]byte, err error) {
	file, err := h.openVectorFile(name)
	if err != nil {
		return "", nil, err
	}
	defer h.closeFile(file)
	var texts cTexts
	defer texts.free()
	err = h.call(func() bool {
		layer := C.GDALDatasetGetLayerByName(file, texts.one(layerName))
		if layer == nil || !setFilter(layer, where) {
			return false
		}
		crs = takeString(C.native_as_wkt2(C.OGR_L_GetSpatialRef(layer)))
		for feature := C.OGR_L_GetNextFeature(layer); feature != nil; feature = C.OGR_L_GetNextFeature(layer) {
			if geometry := C.OGR_F_GetGeometryRef(feature); geometry != nil {
				C.OGR_G_FlattenTo2D(geometry)
				geometries = append(geometries, linearWKB(geometry))
			}
			C.OGR_F_Destroy(feature)
		}
		return true
	})
	return crs, geometries, err
}

// setFilter makes a layer give only the features that an SQL condition leaves, if there is one.
func setFilter(layer C.OGRLayerH, where string) bool {
	var texts cTexts
	defer texts.free()
	return where == "" || C.OGR_L_SetAttributeFilter(layer, texts.one(where)) == C.OGRERR_NONE
}

// linearWKB returns little-endian ISO well-known binary with curves made linear, or nil for no geometry.
func linearWKB(geometry C.OGRGeometryH) []byte {
	if geometry != nil && C.OGR_G_HasCurveGeometry(geometry, C.FALSE) != 0 {
		geometry = C.OGR_G_GetLinearGeometry(geometry, 0, nil)
		defer C.OGR_G_DestroyGeometry(geometry)
	}
	if geometry == nil {
		return nil
	}
	size := C.OGR_G_WkbSize(geometry)
	if size <= 0 { // GDAL has reported that the geometry is too large.
		return nil
	}
	data := make([]byte, size)
	C.OGR_G_ExportToIsoWkb(geometry, C.wkbNDR, (*C.uchar)(&data[0]))
	return data
}
