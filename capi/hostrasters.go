package main

import (
	"context"
	"errors"

	"github.com/demshep/demshep/core"
)

// These are the requests for raster files.

func (h *host) Open(name string) (core.Dataset, error) { return h.open("open", fields{"name": name}) }

func (h *host) OpenWith(name string, options []string) (core.Dataset, error) {
	return h.open("open_with", fields{"name": name, "options": options})
}

func (h *host) open(operation string, arguments fields) (core.Dataset, error) {
	var reply wireDataset
	opened, err := h.create(operation, arguments, &reply)
	if errors.Is(err, errMalformed) {
		return nil, core.Errorf(core.CodeIO, "%v", err) // It counts as a file that could not be opened.
	}
	if err != nil {
		return nil, err
	}
	return dataset{remote: opened, description: reply.description()}, nil
}

type dataset struct {
	remote
	description core.Description
}

func (d dataset) Describe() core.Description { return d.description }

func (d dataset) Read(band int, dst core.Block) error { return d.moveCells("read", band, dst) }

func (d dataset) ReadMask(band int, dst core.Block) error { return d.moveCells("read_mask", band, dst) }

func (r remote) moveCells(operation string, band int, b core.Block) error {
	arguments := fields{
		"id":     r.id,
		"band":   band,
		"x":      b.X,
		"y":      b.Y,
		"width":  b.Width,
		"height": b.Height,
		"type":   b.Type.String(),
	}
	return r.host.exchange(operation, arguments, b.Data[:b.Width*b.Height*b.Type.Size()])
}

func (h *host) List(folder string) ([]string, error) { return h.names("list", folder) }

func (h *host) Drivers() ([]core.Driver, error) {
	var reply struct{ Drivers []core.Driver }
	err := h.query("drivers", fields{}, &reply)
	return reply.Drivers, err
}

func (h *host) CreateGeoTIFF(path string, layout core.Layout, options []string) (core.Output, error) {
	created, err := h.create("create", fields{"path": path, "layout": wireLayoutOf(layout), "options": options}, nil)
	if err != nil {
		return nil, err
	}
	return output{remote: created}, nil
}

type output struct{ remote }

func (o output) Write(tile core.Block) error { return o.moveCells("write", 1, tile) }

// Copy learns of cancellation from the call that serves it, whose context is the job's.
func (h *host) Copy(_ context.Context, src, dst, driver string, options []string, progress func(done float64)) error {
	arguments := fields{"src": src, "dst": dst, "driver": driver, "options": options}
	return h.ask(request{operation: "copy", arguments: arguments, progress: progress})
}

// AdviseCache does nothing, because the host's GDAL is shared with other code.
func (h *host) AdviseCache(int64) {}
