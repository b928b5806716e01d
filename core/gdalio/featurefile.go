package gdalio

// #include "native.h"
import "C"

import "github.com/demshep/demshep/internal/vector"

// A featureFile is a [vector.File].
type featureFile struct {
	host        *Host
	file        C.GDALDatasetH
	description vector.Description

	selection vector.Selection
	layer     C.OGRLayerH
	types     []vector.FieldType // of the selected fields

	kept     []C.OGRFeatureH // kept[i] is the feature with the number released + 1 + i
	released int64
}

// OpenFeatures opens a vector file, to be read in batches.
func (h *Host) OpenFeatures(name string) (vector.File, error) {
	file, err := h.openVectorFile(name)
	if err != nil {
		return nil, err
	}
	f := &featureFile{host: h, file: file}
	// What is wrong with the chosen layer shows again when it is read.
	if err := h.call(func() bool { f.description = describeVectorFile(file); return true }); err != nil {
		h.warn(err.Error())
	}
	return f, nil
}

func describeVectorFile(file C.GDALDatasetH) vector.Description {
	description := vector.Description{Files: takeStrings(C.GDALGetFileList(file))}
	count := C.GDALDatasetGetLayerCount(file)
	for i := range count {
		// Core chooses among several layers by which of them are empty, so those are counted at any cost.
		description.Layers = append(description.Layers, describeLayer(C.GDALDatasetGetLayer(file, i), count > 1))
	}
	return description
}

func describeLayer(layer C.OGRLayerH, mustCount bool) vector.Layer {
	description := vector.Layer{
		Name:     C.GoString(C.OGR_L_GetName(layer)),
		Geometry: vector.GeometryType(C.native_iso_type(C.OGR_L_GetGeomType(layer))),
		CRS:      takeString(C.native_as_wkt2(C.OGR_L_GetSpatialRef(layer))),
		IDColumn: C.GoString(C.OGR_L_GetFIDColumn(layer)),
		Features: int(C.OGR_L_GetFeatureCount(layer, cBool(mustCount))),
	}
	definition := C.OGR_L_GetLayerDefn(layer)
	for i := range C.OGR_FD_GetFieldCount(definition) {
		field := C.OGR_FD_GetFieldDefn(definition, i)
		description.Fields = append(description.Fields, vector.Field{
			Name:   C.GoString(C.OGR_Fld_GetNameRef(field)),
			Type:   fieldTypeName(C.OGR_Fld_GetType(field)),
			Single: C.OGR_Fld_GetSubType(field) == C.OFSTFloat32,
		})
	}
	return description
}

func fieldTypeName(kind C.OGRFieldType) vector.FieldType {
	return vector.FieldType(C.GoString(C.OGR_GetFieldTypeName(kind)))
}

func (f *featureFile) Describe() vector.Description { return f.description }

func (f *featureFile) Select(selection vector.Selection) error {
	f.selection = selection
	f.types = f.description.ReadTypes(selection)
	return f.host.call(func() bool {
		f.layer = C.GDALDatasetGetLayer(f.file, C.int(selection.Layer))
		C.OGR_L_ResetReading(f.layer)
		return setFilter(f.layer, selection.Where)
	})
}

func (f *featureFile) Read(count int) (vector.Batch, error) {
	batch := vector.Batch{Columns: make([]vector.Column, len(f.types))}
	err := f.host.callWatching(func(failed func() bool) bool {
		for batch.Len() < count {
			feature := C.OGR_L_GetNextFeature(f.layer)
			if feature == nil {
				break
			}
			if failed() {
				C.OGR_F_Destroy(feature)
				break
			}
			f.add(&batch, feature)
			if f.selection.Keep {
				f.kept = append(f.kept, feature)
			} else {
				C.OGR_F_Destroy(feature)
			}
		}
		return true
	})
	return batch, err
}

func (f *featureFile) add(batch *vector.Batch, feature C.OGRFeatureH) {
	batch.IDs = append(batch.IDs, int64(C.OGR_F_GetFID(feature)))
	batch.Geometries = append(batch.Geometries, linearWKB(C.OGR_F_GetGeometryRef(feature)))
	for k, kind := range f.types {
		column := &batch.Columns[k]
		field := C.int(f.selection.Fields[k])
		null := C.OGR_F_IsFieldSetAndNotNull(feature, field) == 0
		switch {
		case kind.IsInteger():
			column.AddInteger(int64(C.OGR_F_GetFieldAsInteger64(feature, field)), null)
		case kind == vector.Real:
			column.AddReal(float64(C.OGR_F_GetFieldAsDouble(feature, field)), null)
		default:
			column.AddText(C.GoString(C.OGR_F_GetFieldAsString(feature, field)), null)
		}
	}
}

// original returns a kept feature, or nil if there is none with this number.
func (f *featureFile) original(number int64) C.OGRFeatureH {
	index := number - f.released - 1
	if index < 0 || index >= int64(len(f.kept)) {
		return nil
	}
	return f.kept[index]
}

func (f *featureFile) Release(number int64) error {
	for f.released < number && len(f.kept) > 0 {
		C.OGR_F_Destroy(f.kept[0])
		f.kept = f.kept[1:]
		f.released++
	}
	return nil
}

func (f *featureFile) Close() error {
	for _, feature := range f.kept {
		C.OGR_F_Destroy(feature)
	}
	f.kept = nil
	return f.host.closeFile(f.file)
}
