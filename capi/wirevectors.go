package main

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/demshep/demshep/internal/vector"
)

// These are the forms that demshep.h calls LAYER, FIELD and BATCH.

type wireField struct {
	Name     wireText         `json:"name"`
	Type     vector.FieldType `json:"type"`
	Single   bool             `json:"single,omitempty"`
	Original int              `json:"original"`
}

func wireFieldsOf(fields []vector.Field) []wireField {
	wire := []wireField{}
	for _, field := range fields {
		wire = append(wire, wireField{Name: wireText(field.Name), Type: field.Type, Original: field.Original})
	}
	return wire
}

type wireVectorFile struct {
	Files  []wireText
	Layers []struct {
		Name     wireText
		Geometry vector.GeometryType
		CRS      string
		IDColumn wireText `json:"id_column"`
		Features int
		Fields   []wireField
	}
}

func (w wireVectorFile) description() vector.Description {
	description := vector.Description{Files: stringsOf(w.Files)}
	for _, wire := range w.Layers {
		layer := vector.Layer{
			Name:     string(wire.Name),
			Geometry: wire.Geometry,
			CRS:      wire.CRS,
			IDColumn: string(wire.IDColumn),
			Features: wire.Features,
		}
		for _, field := range wire.Fields {
			layer.Fields = append(layer.Fields, vector.Field{
				Name:   string(field.Name),
				Type:   field.Type,
				Single: field.Single,
			})
		}
		description.Layers = append(description.Layers, layer)
	}
	return description
}

// largestBatchSize is far above what a real batch takes. It keeps a host's slip from exhausting the memory.
const largestBatchSize = math.MaxInt32

// packBatch returns a run of sections without padding: the ids, the geometries, and for each column its null flags
// and its values. A section of byte strings has all their lengths first, and then all their bytes.
func packBatch(batch vector.Batch, types []vector.FieldType) []byte {
	ids := batch.IDs
	if ids == nil {
		ids = make([]int64, batch.Len())
	}
	packed := appendSection(nil, ids)
	packed = appendByteStrings(packed, batch.Geometries)
	for k, column := range batch.Columns {
		packed = appendSection(packed, column.Null)
		switch {
		case types[k].IsInteger():
			packed = appendSection(packed, column.Integers)
		case types[k] == vector.Real:
			packed = appendSection(packed, column.Reals)
		default:
			packed = appendByteStrings(packed, column.Texts)
		}
	}
	return packed
}

// A fixedSize is a type of which encoding/binary packs and unpacks a slice without fail.
type fixedSize interface{ bool | int64 | float64 }

func appendSection[T fixedSize](packed []byte, values []T) []byte {
	packed, _ = binary.Append(packed, binary.NativeEndian, values)
	return packed
}

func appendByteStrings[T string | []byte](packed []byte, values []T) []byte {
	for _, value := range values {
		packed = binary.NativeEndian.AppendUint64(packed, uint64(len(value)))
	}
	for _, value := range values {
		packed = append(packed, value...)
	}
	return packed
}

// unpackBatch returns a batch whose geometries share the packed bytes.
func unpackBatch(packed []byte, count int, types []vector.FieldType) (vector.Batch, error) {
	u := &unpacker{rest: packed, count: count}
	batch := vector.Batch{Columns: make([]vector.Column, len(types))}
	batch.IDs = takeSection[int64](u)
	batch.Geometries = takeByteStrings[[]byte](u)
	for k, kind := range types {
		column := &batch.Columns[k]
		column.Null = takeSection[bool](u)
		switch {
		case kind.IsInteger():
			column.Integers = takeSection[int64](u)
		case kind == vector.Real:
			column.Reals = takeSection[float64](u)
		default:
			column.Texts = takeByteStrings[string](u)
		}
	}
	if u.overrun || len(u.rest) > 0 {
		return vector.Batch{}, fmt.Errorf("%w: the sections of a batch do not add up to its size", errMalformed)
	}
	return batch, nil
}

// An unpacker takes sections of count values off the front of a packed batch.
type unpacker struct {
	rest    []byte
	count   int
	overrun bool // a section has reached past the end
}

func takeSection[T fixedSize](u *unpacker) []T {
	values := make([]T, u.count)
	size := binary.Size(values)
	if size > len(u.rest) {
		u.overrun = true
		return values
	}
	_, _ = binary.Decode(u.rest[:size], binary.NativeEndian, values)
	u.rest = u.rest[size:]
	return values
}

func takeByteStrings[T string | []byte](u *unpacker) []T {
	values := make([]T, u.count)
	for i, length := range takeSection[int64](u) {
		if length < 0 || length > int64(len(u.rest)) {
			u.overrun = true
			break
		}
		values[i] = T(u.rest[:length:length])
		u.rest = u.rest[length:]
	}
	return values
}
