package gdalio

// #include "native.h"
import "C"

import (
	"errors"
	"unsafe"

	"github.com/demshep/demshep/internal/vector"
)

// noField is GDAL's index for a field that does not exist.
const noField = -1

// A featureWriter is a [vector.Writer].
type featureWriter struct {
	host          *Host
	file          C.GDALDatasetH
	layer         C.OGRLayerH
	inTransaction bool

	// Some drivers have fields of their own, so a field's index in the layer need not be the one in the plan.
	columnFields []C.int // for each column of a batch
	columnTypes  []vector.FieldType

	source       *featureFile // nil unless features are copied
	copiedFields []C.int      // for each field of the source, and one more so that the slice has an address
	keepsIDs     bool
}

// CreateFeatures starts a vector file of one layer, to be written in batches.
func (h *Host) CreateFeatures(path string, plan vector.Plan) (vector.Writer, error) {
	driver, err := driverNamed(plan.Driver)
	if err != nil {
		return nil, err
	}
	w := &featureWriter{host: h, columnTypes: plan.WrittenTypes(), keepsIDs: plan.KeepIDs}
	w.source, _ = plan.Copy.(*featureFile)
	var texts cTexts
	defer texts.free()
	err = h.call(func() bool {
		w.file = C.GDALCreate(driver, texts.one(path), 0, 0, 0, C.GDT_Unknown, nil)
		if w.file == nil || !w.createLayer(plan) || !w.createFields(plan.Fields) {
			return false
		}
		// Without a transaction, a GeoPackage waits for the disk after each feature.
		if C.GDALDatasetTestCapability(w.file, texts.one("Transactions")) != 0 {
			w.inTransaction = C.GDALDatasetStartTransaction(w.file, C.FALSE) == C.OGRERR_NONE
		}
		return true
	})
	if err != nil {
		if w.file != nil {
			_ = w.Close() // The first error is the cause.
		}
		return nil, err
	}
	return w, nil
}

func (w *featureWriter) createLayer(plan vector.Plan) bool {
	var texts cTexts
	defer texts.free()
	var crs C.OGRSpatialReferenceH
	if plan.CRS != "" && plan.Geometry != vector.NoGeometry {
		crs = C.native_new_crs(texts.one(plan.CRS), 0)
		if crs == nil {
			return false
		}
		defer C.OSRRelease(crs)
	}
	flat := C.OGRwkbGeometryType(plan.Geometry.Flat())
	kind := C.OGR_GT_SetModifier(flat, cBool(plan.Geometry.HasZ()), cBool(plan.Geometry.HasM()))
	w.layer = C.GDALDatasetCreateLayer(w.file, texts.one(plan.Name), crs, kind, texts.list(plan.Options...))
	return w.layer != nil
}

func (w *featureWriter) createFields(fields []vector.Field) bool {
	var originals C.OGRFeatureDefnH
	if w.source != nil {
		originals = C.OGR_L_GetLayerDefn(w.source.layer)
		for range C.OGR_FD_GetFieldCount(originals) + 1 {
			w.copiedFields = append(w.copiedFields, noField)
		}
	}
	for _, field := range fields {
		var index C.int
		if field.Type == "" {
			index = w.addField(C.OGR_FD_GetFieldDefn(originals, C.int(field.Original-1)))
		} else {
			index = w.addNewField(field)
		}
		switch {
		case index == noField:
			return false
		case field.Original == 0:
			w.columnFields = append(w.columnFields, index)
		default:
			w.copiedFields[field.Original-1] = index
		}
	}
	return true
}

func (w *featureWriter) addNewField(field vector.Field) C.int {
	var texts cTexts
	defer texts.free()
	for kind := range C.OGRFieldType(C.OFTMaxType + 1) {
		if fieldTypeName(kind) == field.Type {
			definition := C.OGR_Fld_Create(texts.one(field.Name), kind)
			defer C.OGR_Fld_Destroy(definition)
			return w.addField(definition)
		}
	}
	return noField
}

// addField returns the field's index, or noField. A driver may change the name, or have that field already.
func (w *featureWriter) addField(field C.OGRFieldDefnH) C.int {
	before := C.OGR_FD_GetFieldCount(C.OGR_L_GetLayerDefn(w.layer))
	if C.OGR_L_CreateField(w.layer, field, C.TRUE) != C.OGRERR_NONE {
		return noField
	}
	definition := C.OGR_L_GetLayerDefn(w.layer)
	if C.OGR_FD_GetFieldCount(definition) == before {
		return C.OGR_FD_GetFieldIndex(definition, C.OGR_Fld_GetNameRef(field))
	}
	return before
}

func (w *featureWriter) Write(batch vector.Batch) error {
	return w.host.call(func() bool {
		definition := C.OGR_L_GetLayerDefn(w.layer)
		for i := range batch.Len() {
			feature := C.OGR_F_Create(definition)
			written := w.fill(feature, batch, i) && C.OGR_L_CreateFeature(w.layer, feature) == C.OGRERR_NONE
			C.OGR_F_Destroy(feature)
			if !written {
				return false
			}
		}
		return true
	})
}

// fill makes a feature into element i of a batch.
func (w *featureWriter) fill(feature C.OGRFeatureH, batch vector.Batch, i int) bool {
	if w.source != nil && !w.copyInto(feature, w.source.original(batch.IDs[i])) {
		return false
	}
	for k, field := range w.columnFields {
		column := &batch.Columns[k]
		switch kind := w.columnTypes[k]; {
		case column.Null[i]:
			C.OGR_F_SetFieldNull(feature, field)
		case kind.IsInteger():
			C.OGR_F_SetFieldInteger64(feature, field, C.GIntBig(column.Integers[i]))
		case kind == vector.Real:
			C.OGR_F_SetFieldDouble(feature, field, C.double(column.Reals[i]))
		default:
			var texts cTexts
			C.OGR_F_SetFieldString(feature, field, texts.one(column.Texts[i]))
			texts.free()
		}
	}
	wkb := batch.Geometries[i]
	return len(wkb) == 0 || C.native_set_geometry(feature, unsafe.Pointer(&wkb[0]), C.int(len(wkb))) != 0
}

func (w *featureWriter) copyInto(feature, original C.OGRFeatureH) bool {
	if original == nil || C.OGR_F_SetFromWithMap(feature, original, C.TRUE, &w.copiedFields[0]) != C.OGRERR_NONE {
		return false
	}
	if w.keepsIDs {
		C.OGR_F_SetFID(feature, C.OGR_F_GetFID(original))
	}
	return true
}

func (w *featureWriter) Close() error {
	committed := w.host.call(func() bool {
		return !w.inTransaction || C.GDALDatasetCommitTransaction(w.file) == C.OGRERR_NONE
	})
	return errors.Join(committed, w.host.closeFile(w.file))
}
