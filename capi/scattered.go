package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"math"
	"sync"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/jobs"
	"github.com/demshep/demshep/core/points"
)

type scattered struct {
	described
	core         *jobs.Scattered
	describeOnce sync.Once
}

var scatteredSurfaces = newRegistry[*scattered]("scattered")

// A scatteredMaker builds a surface. The host is nil if the caller gave none.
type scatteredMaker func(context.Context, points.Host, []jobs.Setting, core.Monitor) (*jobs.Scattered, error)

func newScattered(from *C.demshep_host, settings **C.char, listener *C.demshep_monitor, build scatteredMaker,
) (*scattered, error) {
	parsed, err := settingsOf(settings)
	if err != nil {
		return nil, err
	}
	// Even without a host there is a relay, which keeps the monitor told while the points are triangulated.
	s := &scattered{described: described{relays: relays{host: newRelay()}}}
	var lent points.Host
	if from != nil {
		h, err := hostOf(from)
		if err != nil {
			return nil, err
		}
		lent = h
		s.relays = h.relays()
	}
	s.release = func() error { s.core.Close(); return nil }
	return s, s.inMemory(listener, func(ctx context.Context, m core.Monitor) (err error) {
		s.core, err = build(ctx, lent, parsed, m)
		return err
	})
}

//export goScatteredNew
func goScatteredNew(
	count C.size_t, x, y, z *C.demshep_vector, lineCount C.size_t, lineLengths *C.size_t, settings **C.char,
	from *C.demshep_host, listener *C.demshep_monitor, out *C.bridge_handle,
) C.demshep_status {
	return scatteredSurfaces.create(out, func() (*scattered, error) {
		vertices, err := verticesOf(count, x, y, z, lineCount, lineLengths)
		if err != nil {
			return nil, err
		}
		build := func(ctx context.Context, h points.Host, set []jobs.Setting, m core.Monitor) (*jobs.Scattered, error) {
			return jobs.NewScattered(ctx, h, vertices, set, m)
		}
		return newScattered(from, settings, listener, build)
	})
}

func verticesOf(count C.size_t, x, y, z *C.demshep_vector, lineCount C.size_t, lineLengths *C.size_t,
) (jobs.Vertices, error) {
	xs, xErr := stridedOf("x", x, count)
	ys, yErr := stridedOf("y", y, count)
	zs, zErr := stridedOf("z", z, count)
	lengths, lengthsErr := sliceOf("line_lengths", lineLengths, uint64(lineCount))
	if err := cmp.Or(xErr, yErr, zErr, lengthsErr); err != nil {
		return jobs.Vertices{}, err
	}
	vertices := jobs.Vertices{Count: int(count)}
	vertices.At = func(i int) (x, y, z float64) { return xs.load(i, 1)[0], ys.load(i, 1)[0], zs.load(i, 1)[0] }
	for _, length := range lengths {
		vertices.Lines = append(vertices.Lines, int(min(length, math.MaxInt32)))
	}
	return vertices, nil
}

//export goScatteredOpen
func goScatteredOpen(
	from *C.demshep_host, names, settings **C.char, listener *C.demshep_monitor, out *C.bridge_handle,
) C.demshep_status {
	return scatteredSurfaces.create(out, func() (*scattered, error) {
		if from == nil {
			return nil, isNull("the host")
		}
		files := textList(names)
		build := func(ctx context.Context, h points.Host, set []jobs.Setting, m core.Monitor) (*jobs.Scattered, error) {
			return jobs.OpenScattered(ctx, h, files, set, m)
		}
		return newScattered(from, settings, listener, build)
	})
}

//export goScatteredFree
func goScatteredFree(handle C.bridge_handle) C.demshep_status { return scatteredSurfaces.free(handle) }

//export goScatteredReport
func goScatteredReport(handle C.bridge_handle, json, text **C.char) C.demshep_status {
	return giveResult(json, text, func() (jobs.Result, error) {
		s, err := scatteredSurfaces.get(handle)
		if err != nil {
			return jobs.Result{}, err
		}
		return s.core.Result(), nil
	})
}

//export goScatteredHeights
func goScatteredHeights(
	handle C.bridge_handle, count C.size_t, x, y, z *C.demshep_vector, listener *C.demshep_monitor,
) C.demshep_status {
	return scatteredSurfaces.call(handle, func(s *scattered) error {
		xs, xErr := stridedOf("x", x, count)
		ys, yErr := stridedOf("y", y, count)
		zs, zErr := stridedOf("z", z, count)
		if err := cmp.Or(xErr, yErr, zErr); err != nil {
			return err
		}
		q := query{count: int(count), x: xs, y: ys, products: []core.Product{core.Height}, out: []*strided{zs}}
		return s.inMemory(listener, func(ctx context.Context, m core.Monitor) error { return q.answer(ctx, s.core, m) })
	})
}

//export goScatteredLayout
func goScatteredLayout(handle C.bridge_handle, out *C.demshep_raster, listener *C.demshep_monitor) C.demshep_status {
	return scatteredSurfaces.call(handle, func(s *scattered) error {
		return s.inMemory(listener, func(_ context.Context, m core.Monitor) error {
			layout, err := s.core.Layout(m)
			if err != nil {
				return err
			}
			s.describeOnce.Do(func() { s.describe(infoOfLayout(layout)) })
			return give("layout", out, s.raster)
		})
	})
}

//export goScatteredFill
func goScatteredFill(handle C.bridge_handle, out *C.demshep_array, listener *C.demshep_monitor) C.demshep_status {
	return scatteredSurfaces.call(handle, func(s *scattered) error {
		dst, err := arrayOf("out", out)
		if err != nil {
			return err
		}
		return s.inMemory(listener, func(ctx context.Context, m core.Monitor) error { return s.core.Fill(ctx, dst, m) })
	})
}
