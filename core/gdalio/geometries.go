package gdalio

// #include "native.h"
// #include <ogr_api.h>
import "C"

import "unsafe"

// LayerNames lists the layers of a vector file.
func (h *Host) LayerNames(name string) (names []string, err error) {
	opened, err := h.OpenVector(name)
	if err != nil {
		return nil, err
	}
	file := opened.(*vector).file
	for i := range C.GDALDatasetGetLayerCount(file) {
		names = append(names, C.GoString(C.OGR_L_GetName(C.GDALDatasetGetLayer(file, i))))
	}
	return names, opened.Close()
}

// Geometries returns a layer's CRS, and as 2D well-known binary without curves the features that an SQL condition leaves.
func (h *Host) Geometries(name, layerName, where string) (crs string, geometries [][]byte, err error) {
	opened, err := h.OpenVector(name)
	if err != nil {
		return "", nil, err
	}
	defer opened.Close()
	list := cStrings(layerName, where)
	defer C.CSLDestroy(list)
	texts := unsafe.Slice(list, 2)
	err = h.call(func() bool {
		layer := C.GDALDatasetGetLayerByName(opened.(*vector).file, texts[0])
		if layer == nil || where != "" && C.OGR_L_SetAttributeFilter(layer, texts[1]) != C.OGRERR_NONE {
			return false
		}
		crs = takeString(C.native_as_wkt2(C.OGR_L_GetSpatialRef(layer)))
		for feature := C.OGR_L_GetNextFeature(layer); feature != nil; feature = C.OGR_L_GetNextFeature(layer) {
			if geometry := C.OGR_F_GetGeometryRef(feature); geometry != nil {
				geometries = append(geometries, plainWKB(geometry))
			}
			C.OGR_F_Destroy(feature)
		}
		return true
	})
	return crs, geometries, err
}

func plainWKB(geometry C.OGRGeometryH) []byte {
	linear := C.OGR_G_GetLinearGeometry(geometry, 0, nil)
	defer C.OGR_G_DestroyGeometry(linear)
	C.OGR_G_FlattenTo2D(linear)
	data := make([]byte, C.OGR_G_WkbSize(linear))
	C.OGR_G_ExportToWkb(linear, C.wkbNDR, (*C.uchar)(&data[0]))
	return data
}
