package gdalio

// #include "native.h"
// #include <ogr_api.h>
import "C"

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
)

type vector struct {
	host     *Host
	file     C.GDALDatasetH
	layer    C.OGRLayerH
	ids      string // the layer's column of feature ids, unless that is a field too
	fields   []C.OGRFieldDefnH
	held     []C.OGRFeatureH
	released int
}

// VectorDrivers implements [points.Host].
func (h *Host) VectorDrivers() []core.Driver { return listDrivers("DCAP_VECTOR", "DCAP_CREATE") }

// OpenVector implements [points.Host].
func (h *Host) OpenVector(name string) (points.Vector, error) {
	v := &vector{host: h}
	// This keeps a GeoJSON feature's id. The @ silences the drivers that do not know the option.
	options := cStrings("@NATIVE_DATA=YES")
	defer C.CSLDestroy(options)
	err := h.call(func() bool {
		withCString(name, func(name *C.char) {
			v.file = C.GDALOpenEx(name, C.GDAL_OF_VECTOR|C.GDAL_OF_VERBOSE_ERROR, nil, options, nil)
		})
		return v.file != nil
	})
	if err != nil {
		if v.file != nil {
			_ = v.Close() // the first error is the cause
		}
		return nil, err
	}
	return v, nil
}

func (v *vector) Files() []string {
	files := C.GDALGetFileList(v.file)
	defer C.CSLDestroy(files)
	return goStrings(files)
}

func columnsOf(layer C.OGRLayerH) (ids string, fields []C.OGRFieldDefnH, names []string) {
	definition := C.OGR_L_GetLayerDefn(layer)
	for i := range C.OGR_FD_GetFieldCount(definition) {
		field := C.OGR_FD_GetFieldDefn(definition, i)
		fields, names = append(fields, field), append(names, C.GoString(C.OGR_Fld_GetNameRef(field)))
	}
	ids = C.GoString(C.OGR_L_GetFIDColumn(layer))
	if ids == "" || slices.Contains(names, ids) {
		return "", fields, names
	}
	return ids, fields, slices.Insert(names, 0, ids)
}

func (v *vector) Layers() (layers []points.Layer) {
	// What is wrong with the chosen layer shows again when it is read.
	if err := v.host.call(func() bool {
		count := C.GDALDatasetGetLayerCount(v.file)
		for i := range count {
			layers = append(layers, describeLayer(C.GDALDatasetGetLayer(v.file, i), min(count-1, 1)))
		}
		return true
	}); err != nil {
		v.host.warn(err.Error())
	}
	return layers
}

func describeLayer(layer C.OGRLayerH, forceCount C.int) points.Layer {
	kind := C.OGR_L_GetGeomType(layer)
	l := points.Layer{
		Name: C.GoString(C.OGR_L_GetName(layer)), Shape: points.OtherShape, HasZ: C.OGR_GT_HasZ(kind) != 0,
		Features: int(C.OGR_L_GetFeatureCount(layer, forceCount)),
	}
	switch C.OGR_GT_Flatten(kind) {
	case C.wkbNone:
		l.Shape = points.NoShape
	case C.wkbPoint, C.wkbMultiPoint:
		l.Shape = points.Point
	case C.wkbUnknown:
		l.Shape = points.AnyShape
	}
	_, _, l.Columns = columnsOf(layer)
	l.CRS = takeString(C.native_as_wkt2(C.OGR_L_GetSpatialRef(layer)))
	return l
}

func (v *vector) Select(layer int) {
	v.layer = C.GDALDatasetGetLayer(v.file, C.int(layer))
	v.ids, v.fields, _ = columnsOf(v.layer)
	C.OGR_L_ResetReading(v.layer)
}

func (v *vector) Next() (row points.Row, err error) {
	err = v.host.call(func() bool {
		if feature := C.OGR_L_GetNextFeature(v.layer); feature != nil {
			v.held = append(v.held, feature)
			row = v.rowOf(feature)
		}
		return true
	})
	if err == nil && row.Number == 0 {
		err = io.EOF
	}
	return row, err
}

func (v *vector) rowOf(feature C.OGRFeatureH) points.Row {
	row := points.Row{Number: v.released + len(v.held), Cells: make([]string, 0, len(v.fields)+1)}
	if v.ids != "" {
		row.Cells = append(row.Cells, strconv.FormatInt(int64(C.OGR_F_GetFID(feature)), 10))
	}
	for i, field := range v.fields {
		row.Cells = append(row.Cells, cellOf(feature, C.int(i), field))
	}
	geometry := C.OGR_F_GetGeometryRef(feature)
	if geometry == nil || C.OGR_G_IsEmpty(geometry) != 0 {
		return row
	}
	kind := func() C.OGRwkbGeometryType { return C.OGR_GT_Flatten(C.OGR_G_GetGeometryType(geometry)) }
	if kind() == C.wkbMultiPoint && C.OGR_G_GetGeometryCount(geometry) == 1 {
		geometry = C.OGR_G_GetGeometryRef(geometry, 0)
	}
	row.Shape = points.OtherShape
	if kind() == C.wkbPoint {
		row.Shape, row.X, row.Y, row.Z = points.Point, float64(C.OGR_G_GetX(geometry, 0)), float64(C.OGR_G_GetY(geometry, 0)), float64(C.OGR_G_GetZ(geometry, 0))
	}
	return row
}

// cellOf differs from GDAL's own text in keeping every digit of a number, and in writing dates as ISO 8601 does.
func cellOf(feature C.OGRFeatureH, i C.int, field C.OGRFieldDefnH) string {
	if C.OGR_F_IsFieldSetAndNotNull(feature, i) == 0 {
		return ""
	}
	switch C.OGR_Fld_GetType(field) {
	case C.OFTReal:
		bits := 64
		if C.OGR_Fld_GetSubType(field) == C.OFSTFloat32 {
			bits = 32
		}
		value, format := float64(C.OGR_F_GetFieldAsDouble(feature, i)), byte('f')
		if size := math.Abs(value); size < 1e-6 || size > 1e20 {
			format = 'g'
		}
		return strconv.FormatFloat(value, format, -1, bits)
	case C.OFTDate, C.OFTDateTime:
		return strings.ReplaceAll(C.GoString(C.OGR_F_GetFieldAsString(feature, i)), "/", "-")
	}
	return C.GoString(C.OGR_F_GetFieldAsString(feature, i))
}

func (v *vector) Release(number int) {
	for ; v.released < number && len(v.held) > 0; v.released++ {
		C.OGR_F_Destroy(v.held[0])
		v.held = v.held[1:]
	}
}

func (v *vector) Close() error {
	v.Release(v.released + len(v.held))
	return v.host.call(func() bool { C.GDALClose(v.file); return true })
}
