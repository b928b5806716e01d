package gdalio

// #include "native.h"
// #include "operations.h"
import "C"

import (
	"unsafe"

	"github.com/demshep/demshep/internal/vertical"
)

// HeightOperations lists PROJ's operations between two CRSs, taken in three dimensions, that apply at a place.
func (h *Host) HeightOperations(from, to string, longitude, latitude float64) ([]vertical.Operation, error) {
	var texts cTexts
	defer texts.free()
	var operations []vertical.Operation
	err := h.call(func() bool {
		var count C.int
		found := C.height_operations(texts.one(from), texts.one(to), C.double(longitude), C.double(latitude), &count)
		defer C.height_operations_free(found, count)
		for _, operation := range unsafe.Slice(found, count) {
			operations = append(operations, vertical.Operation{
				Name:     C.GoString(operation.name),
				Accuracy: float64(operation.accuracy),
				Missing:  goStrings(operation.missing),
				Usable:   operation.usable != 0,
			})
		}
		return true
	})
	return operations, err
}

// NewHeightTransform converts positions with their heights, and never by a ballpark operation.
func (h *Host) NewHeightTransform(from, to string, fromEpoch, toEpoch float64) (vertical.Transform, error) {
	t, err := h.newTransform(from, to, fromEpoch, toEpoch, func(start, end crsHandle) C.OGRCoordinateTransformationH {
		return C.height_transformation(start, end)
	})
	if err != nil {
		return nil, err
	}
	return t, nil
}

// GridFolder returns the first folder in which GDAL's PROJ looks for grids.
func (h *Host) GridFolder() string {
	if folders := takeStrings(C.OSRGetPROJSearchPaths()); len(folders) > 0 {
		return folders[0]
	}
	return ""
}
