package gdalio

// #include "native.h"
// #include <ogr_api.h>
import "C"

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/demshep/demshep/core/points"
)

type vectorWriter struct {
	host   *Host
	plan   points.LayerPlan
	source *vector // nil unless features are copied
	file   C.GDALDatasetH
	layer  C.OGRLayerH
	// Where the source's ids, the source's fields or the cells, and the added values go. Some drivers have fields of their own.
	idField       C.int
	fields, added []C.int
	keepsIDs      bool
	inTransaction bool
}

// CreateVector implements [points.Host].
func (h *Host) CreateVector(path string, plan points.LayerPlan) (points.Writer, error) {
	w := &vectorWriter{host: h, plan: plan, idField: -1}
	w.source, _ = plan.Copy.(*vector)
	if err := h.call(func() bool { return w.createLayer(path) && w.createFields() }); err != nil {
		if w.file != nil {
			_ = w.Close() // the first error is the cause
		}
		return nil, err
	}
	// Without one, a GeoPackage waits for the disk after each row.
	withCString("Transactions", func(capability *C.char) {
		w.inTransaction = C.GDALDatasetTestCapability(w.file, capability) != 0 && C.GDALDatasetStartTransaction(w.file, C.FALSE) == C.OGRERR_NONE
	})
	return w, nil
}

func (w *vectorWriter) createLayer(path string) bool {
	var driver C.GDALDriverH
	withCString(w.plan.Driver, func(name *C.char) { driver = C.GDALGetDriverByName(name) })
	withCString(path, func(path *C.char) { w.file = C.GDALCreate(driver, path, 0, 0, 0, C.GDT_Unknown, nil) })
	if w.file == nil {
		return false
	}
	kind, columns, ids := C.OGRwkbGeometryType(C.wkbNone), w.plan.Columns, ""
	if w.plan.Points {
		kind = C.wkbPoint
	}
	if w.source != nil {
		ids, _, columns = columnsOf(w.source.layer)
		if w.plan.Points {
			kind = C.OGR_L_GetGeomType(w.source.layer)
		}
	}
	// A database has columns for ids and geometry, which must not take a field's name.
	options, known := slices.Clone(w.plan.Options), strings.ReplaceAll(driverItem(driver, "DS_LAYER_CREATIONOPTIONLIST"), `"`, "'")
	for _, own := range [][2]string{{"FID", "fid"}, {"GEOMETRY_NAME", "geom"}} {
		option, name := own[0], own[1]
		for slices.ContainsFunc(columns, func(c string) bool { return strings.EqualFold(c, name) }) {
			name += "_"
		}
		if !strings.Contains(known, "name='"+option+"'") {
			continue
		}
		if option == "FID" && ids != "" {
			name, w.keepsIDs = ids, true
		}
		options = append(options, option+"="+name)
	}
	var crs C.OGRSpatialReferenceH
	if w.plan.CRS != "" && kind != C.wkbNone {
		withCString(w.plan.CRS, func(text *C.char) { crs = C.OSRNewSpatialReference(text) })
		if crs == nil {
			return false
		}
		defer C.OSRRelease(crs)
		C.OSRSetAxisMappingStrategy(crs, C.OAMS_TRADITIONAL_GIS_ORDER)
	}
	list := cStrings(options...)
	defer C.CSLDestroy(list)
	withCString(w.plan.Name, func(name *C.char) { w.layer = C.GDALDatasetCreateLayer(w.file, name, crs, kind, list) })
	return w.layer != nil
}

func (w *vectorWriter) createFields() bool {
	if w.source != nil {
		if w.source.ids != "" && !w.keepsIDs {
			w.idField = w.createNamed(w.source.ids, C.OFTInteger64)
			if w.idField < 0 {
				return false
			}
		}
		for _, field := range w.source.fields {
			// GDAL's KML writer drops dates without a word.
			if kind := C.OGR_Fld_GetType(field); w.plan.Driver == "LIBKML" && (kind == C.OFTDate || kind == C.OFTTime || kind == C.OFTDateTime) {
				w.fields = append(w.fields, w.createNamed(C.GoString(C.OGR_Fld_GetNameRef(field)), C.OFTString))
			} else {
				w.fields = append(w.fields, w.create(field))
			}
		}
	}
	for i, name := range w.plan.Columns {
		kind := C.OGRFieldType(C.OFTString)
		if slices.Contains(w.plan.Numeric, i) {
			kind = C.OFTReal
		}
		w.fields = append(w.fields, w.createNamed(name, kind))
	}
	for _, name := range w.plan.Added {
		w.added = append(w.added, w.createNamed(name, C.OFTReal))
	}
	return !slices.Contains(w.fields, -1) && !slices.Contains(w.added, -1)
}

func (w *vectorWriter) createNamed(name string, kind C.OGRFieldType) C.int {
	var field C.OGRFieldDefnH
	withCString(name, func(name *C.char) { field = C.OGR_Fld_Create(name, kind) })
	defer C.OGR_Fld_Destroy(field)
	return w.create(field)
}

// create returns the field's index, or -1. A driver may change a name, or have that field already.
func (w *vectorWriter) create(field C.OGRFieldDefnH) C.int {
	before := C.OGR_FD_GetFieldCount(C.OGR_L_GetLayerDefn(w.layer))
	if C.OGR_L_CreateField(w.layer, field, C.TRUE) != C.OGRERR_NONE {
		return -1
	}
	if definition := C.OGR_L_GetLayerDefn(w.layer); C.OGR_FD_GetFieldCount(definition) == before {
		return C.OGR_FD_GetFieldIndex(definition, C.OGR_Fld_GetNameRef(field))
	}
	return before
}

func (w *vectorWriter) Write(row points.Row, added []float64) error {
	return w.host.call(func() bool {
		feature := C.OGR_F_Create(C.OGR_L_GetLayerDefn(w.layer))
		defer C.OGR_F_Destroy(feature)
		if w.source != nil && !w.copyFeature(feature, w.source.held[row.Number-w.source.released-1]) {
			return false
		}
		for i := range w.plan.Columns {
			if row.Cells[i] != "" {
				withCString(row.Cells[i], func(text *C.char) { C.OGR_F_SetFieldString(feature, w.fields[i], text) })
			}
		}
		if w.source == nil && w.plan.Points && row.Shape == points.Point {
			point := C.OGR_G_CreateGeometry(C.wkbPoint)
			C.OGR_G_SetPoint_2D(point, 0, C.double(row.X), C.double(row.Y))
			C.OGR_F_SetGeometryDirectly(feature, point)
		}
		for k, value := range added {
			if math.IsNaN(value) {
				C.OGR_F_SetFieldNull(feature, w.added[k])
			} else {
				C.OGR_F_SetFieldDouble(feature, w.added[k], C.double(value))
			}
		}
		return C.OGR_L_CreateFeature(w.layer, feature) == C.OGRERR_NONE
	})
}

func (w *vectorWriter) copyFeature(feature, original C.OGRFeatureH) bool {
	places := append(w.fields, -1) // never empty, so that it has an address
	if C.OGR_F_SetFromWithMap(feature, original, C.TRUE, &places[0]) != C.OGRERR_NONE {
		return false
	}
	if w.keepsIDs {
		C.OGR_F_SetFID(feature, C.OGR_F_GetFID(original))
	} else if w.idField >= 0 {
		C.OGR_F_SetFieldInteger64(feature, w.idField, C.OGR_F_GetFID(original))
	}
	return true
}

func (w *vectorWriter) Close() error {
	return errors.Join(
		w.host.call(func() bool { return !w.inTransaction || C.GDALDatasetCommitTransaction(w.file) == C.OGRERR_NONE }),
		w.host.call(func() bool { C.GDALClose(w.file); return true }))
}
