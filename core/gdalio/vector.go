package gdalio

// #include "native.h"
import "C"

import (
	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// VectorDrivers implements [points.Host].
func (h *Host) VectorDrivers() []core.Driver { return listDrivers("DCAP_VECTOR", "DCAP_CREATE") }

// OpenVector implements [points.Host].
func (h *Host) OpenVector(name string) (points.Vector, error) { return rowwise.Open(h, name) }

// CreateVector implements [points.Host].
func (h *Host) CreateVector(path string, plan points.LayerPlan) (points.Writer, error) {
	return rowwise.Create(h, path, plan)
}

// LayerOptions returns the XML in which a driver lists its layer creation options.
func (h *Host) LayerOptions(driver string) (string, error) {
	found, err := driverNamed(driver)
	if err != nil {
		return "", err
	}
	return driverItem(found, "DS_LAYER_CREATIONOPTIONLIST"), nil
}

// openVectorFile returns a dataset to be closed with closeFile.
func (h *Host) openVectorFile(name string) (C.GDALDatasetH, error) {
	var texts cTexts
	defer texts.free()
	// This option keeps a GeoJSON feature's id. The @ silences the drivers that do not know it.
	options := texts.list("@NATIVE_DATA=YES")
	var file C.GDALDatasetH
	err := h.call(func() bool {
		file = C.GDALOpenEx(texts.one(name), C.GDAL_OF_VECTOR|C.GDAL_OF_VERBOSE_ERROR, nil, options, nil)
		return file != nil
	})
	if err != nil && file != nil {
		_ = h.closeFile(file) // The first error is the cause.
		return nil, err
	}
	return file, err
}

func (h *Host) closeFile(file C.GDALDatasetH) error {
	return h.call(func() bool { return C.native_close(file) != 0 })
}
