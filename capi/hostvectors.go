package main

import (
	"errors"
	"fmt"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/points"
	"github.com/demshep/demshep/internal/vector"
	"github.com/demshep/demshep/internal/vector/rowwise"
)

// These are the requests for vector files, which make a host a [vector.Host] and a [points.Host].

func (h *host) LayerNames(name string) ([]string, error) { return h.names("layers", name) }

func (h *host) Geometries(name, layer, where string) (string, [][]byte, error) {
	var reply struct {
		CRS        string
		Geometries [][]byte
	}
	err := h.query("geometries", fields{"name": name, "layer": layer, "where": where}, &reply)
	return reply.CRS, reply.Geometries, err
}

// VectorDrivers lists none for a host that does not serve vector features, and core then keeps to delimited text.
func (h *host) VectorDrivers() []core.Driver {
	var reply struct{ Drivers []core.Driver }
	if err := h.query("vector_drivers", fields{}, &reply); err != nil {
		return nil
	}
	return reply.Drivers
}

func (h *host) OpenVector(name string) (points.Vector, error) { return rowwise.Open(h, name) }

func (h *host) CreateVector(path string, plan points.LayerPlan) (points.Writer, error) {
	return rowwise.Create(h, path, plan)
}

func (h *host) LayerOptions(driver string) (string, error) {
	var reply struct{ XML string }
	err := h.query("layer_options", fields{"driver": driver}, &reply)
	return reply.XML, err
}

// A featureFile is a [vector.File].
type featureFile struct {
	remote
	description vector.Description
	types       []vector.FieldType // of the selected fields
}

func (h *host) OpenFeatures(name string) (vector.File, error) {
	var reply wireVectorFile
	opened, err := h.create("open_vector", fields{"name": name}, &reply)
	if err != nil {
		return nil, err
	}
	return &featureFile{remote: opened, description: reply.description()}, nil
}

func (f *featureFile) Describe() vector.Description { return f.description }

func (f *featureFile) Select(selection vector.Selection) error {
	f.types = f.description.ReadTypes(selection)
	return f.host.query("select_layer", fields{
		"id":     f.id,
		"layer":  selection.Layer,
		"where":  selection.Where,
		"fields": append([]int{}, selection.Fields...),
		"keep":   selection.Keep,
	}, nil)
}

// Read takes two requests, because only the host knows how large a buffer the batch needs.
func (f *featureFile) Read(count int) (vector.Batch, error) {
	var reply struct {
		Count, Size int
		Fault       string
	}
	if err := f.host.query("read_features", fields{"id": f.id, "count": count}, &reply); err != nil {
		return vector.Batch{}, err
	}
	if reply.Count < 0 || reply.Count > count || reply.Size < 0 || reply.Size > largestBatchSize {
		return vector.Batch{}, fmt.Errorf("%w to \"read_features\"; see demshep.h", errMalformed)
	}
	packed := make([]byte, reply.Size)
	if reply.Count > 0 {
		if err := f.host.exchange("take_features", fields{"id": f.id}, packed); err != nil {
			return vector.Batch{}, err
		}
	}
	batch, err := unpackBatch(packed, reply.Count, f.types)
	if err == nil && reply.Fault != "" {
		err = errors.New(reply.Fault)
	}
	return batch, err
}

func (f *featureFile) Release(number int64) error {
	return f.host.query("release_features", fields{"id": f.id, "number": number}, nil)
}

// A featureWriter is a [vector.Writer].
type featureWriter struct {
	remote
	types []vector.FieldType // of a batch's columns
}

func (h *host) CreateFeatures(path string, plan vector.Plan) (vector.Writer, error) {
	arguments := fields{
		"path":     path,
		"driver":   plan.Driver,
		"name":     plan.Name,
		"options":  plan.Options,
		"geometry": plan.Geometry,
		"crs":      plan.CRS,
		"fields":   wireFieldsOf(plan.Fields),
		"copy":     0,
		"keep_ids": plan.KeepIDs,
	}
	if source, copies := plan.Copy.(*featureFile); copies {
		arguments["copy"] = source.id
	}
	created, err := h.create("create_vector", arguments, nil)
	if err != nil {
		return nil, err
	}
	return featureWriter{remote: created, types: plan.WrittenTypes()}, nil
}

func (w featureWriter) Write(batch vector.Batch) error {
	if batch.Len() == 0 {
		return nil
	}
	return w.host.exchange("write_features", fields{"id": w.id, "count": batch.Len()}, packBatch(batch, w.types))
}
