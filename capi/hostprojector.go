package main

import (
	"slices"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/internal/vertical"
)

// These are the requests about coordinate systems, which make a host a [core.Projector] and a [vertical.Host].

func (h *host) ParseCRS(definition string) (string, error) {
	var reply struct{ CRS string }
	err := h.query("parse_crs", fields{"definition": definition}, &reply)
	return reply.CRS, err
}

func (h *host) SameCRS(a, b string) (bool, error) {
	var reply struct{ Same bool }
	err := h.query("same_crs", fields{"a": a, "b": b}, &reply)
	return reply.Same, err
}

func (h *host) WarpGrid(src core.Grid, arguments []string) (core.Grid, error) {
	var reply wireGrid
	err := h.query("warp_grid", fields{"grid": wireGridOf(src), "arguments": arguments}, &reply)
	return reply.grid(), err
}

func (h *host) NewTransform(from, to string) (core.Transform, error) {
	return h.newTransform("new_transform", fields{"from": from, "to": to})
}

func (h *host) NewOperation(from, to string, fromEpoch, toEpoch float64, back string) (core.Transform, error) {
	arguments := fields{"from": from, "to": to, "from_epoch": fromEpoch, "to_epoch": toEpoch, "back": back}
	return h.newTransform("new_operation", arguments)
}

func (h *host) newTransform(operation string, arguments fields) (core.Transform, error) {
	created, err := h.create(operation, arguments, nil)
	if err != nil {
		return nil, err
	}
	return transform{remote: created}, nil
}

func (h *host) HeightOperations(from, to string, longitude, latitude float64) ([]vertical.Operation, error) {
	var reply struct {
		Operations []struct {
			Name     string
			Accuracy wireNumber
			Missing  []string
			Usable   bool
		}
	}
	arguments := fields{"from": from, "to": to, "longitude": longitude, "latitude": latitude}
	err := h.query("height_operations", arguments, &reply)
	var operations []vertical.Operation
	for _, wire := range reply.Operations {
		operations = append(operations, vertical.Operation{
			Name:     wire.Name,
			Accuracy: float64(wire.Accuracy),
			Missing:  wire.Missing,
			Usable:   wire.Usable,
		})
	}
	return operations, err
}

func (h *host) NewHeightTransform(from, to string, fromEpoch, toEpoch float64) (vertical.Transform, error) {
	arguments := fields{"from": from, "to": to, "from_epoch": fromEpoch, "to_epoch": toEpoch}
	created, err := h.create("new_height_transform", arguments, nil)
	if err != nil {
		return nil, err
	}
	return transform{remote: created}, nil
}

func (h *host) GridFolder() string {
	var reply struct{ Folders []string }
	// The folder only makes a message more helpful, so a host need not know it.
	if err := h.query("grid_folders", fields{}, &reply); err != nil || len(reply.Folders) == 0 {
		return ""
	}
	return reply.Folders[0]
}

type transform struct{ remote remote }

func (t transform) Apply(x, y []float64) error { return t.convert("transform", x, y) }

func (t transform) ApplyWithHeights(x, y, z []float64) error {
	return t.convert("transform_heights", x, y, z)
}

// convert sends the coordinates in one buffer, axis after axis, and takes the results from it.
func (t transform) convert(operation string, axes ...[]float64) error {
	count := len(axes[0])
	if count == 0 {
		return nil
	}
	all := slices.Concat(axes...)
	buffer := core.Float64Block(core.Window{}, all).Data
	err := t.remote.host.exchange(operation, fields{"id": t.remote.id, "count": count}, buffer)
	for i, axis := range axes {
		copy(axis, all[i*count:])
	}
	return err
}

func (t transform) Close() { _ = t.remote.Close() }
