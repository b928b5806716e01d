package mosaic

import (
	"context"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/demshep/demshep/core/internal/option"
	"github.com/demshep/demshep/core/internal/raster"
)

// A SourceMap tells which input each cell of a target comes from: the topmost one with a valid cell under its centre.
// It is safe for concurrent use.
type SourceMap struct {
	// Layout describes the raster of the inputs' numbers. They count from 1, and 0 stands for none.
	Layout raster.Layout

	canvas *canvas
	covers map[*view]func() (*cover, error)
}

// SourceMap returns the map for a plan with some options, target and precision, and reads no cells.
func (m *Mosaic) SourceMap(o option.Settings, target raster.Layout, precision raster.Type) (*SourceMap, error) {
	sheets := m.sheets
	if m.single != nil {
		only := &sheet{mosaic: m, info: m.lead.info, bounds: raster.NoBounds}
		only.add(m.lead)
		only.finish(m.lead.name)
		sheets = []*sheet{only}
	}
	j := m.newJoined(sheets, o, precision)
	s := &SourceMap{
		Layout: raster.Layout{Grid: target.Grid, Epoch: target.Epoch, Type: m.numberType(), Metadata: m.legend()},
		canvas: &canvas{joined: j, target: target, settings: j.settings},
		covers: map[*view]func() (*cover, error){},
	}
	if err := s.canvas.lay(j.layers); err != nil {
		return nil, err
	}
	for _, v := range s.canvas.views {
		s.covers[v] = sync.OnceValues(func() (*cover, error) { return v.layer.coverOn(target, o.Operation, precision) })
	}
	return s, nil
}

// numberType returns the least type that holds the number of every input.
func (m *Mosaic) numberType() raster.Type {
	switch {
	case len(m.tiles) <= math.MaxUint8:
		return raster.Byte
	case len(m.tiles) <= math.MaxUint16:
		return raster.UInt16
	}
	return raster.UInt32
}

// legend returns metadata that names the input of each number. It leaves out folders and the query of an address,
// which may hold secrets.
func (m *Mosaic) legend() map[string]string {
	const mostNamed = 1000 // GDAL takes time in the square of their count.
	legend := map[string]string{}
	for _, t := range m.tiles {
		if t.number <= mostNamed {
			name, _, _ := strings.Cut(filepath.ToSlash(t.name), "?")
			legend[fmt.Sprint("SOURCE_", t.number)] = path.Base(name)
		}
	}
	return legend
}

// Numbers returns those of a window's cells, with NaN for none.
func (s *SourceMap) Numbers(ctx context.Context, w raster.Rect) ([]float64, error) {
	numbers := make([]float64, w.Cells())
	raster.FillVoid(numbers)
	for _, v := range s.canvas.viewsOver(w) {
		c, err := s.covers[v]()
		if err != nil {
			return nil, err
		}
		own, err := c.pick(w, func(cells raster.Rect) ([]float64, error) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			return v.layer.numbers(cells)
		})
		if err != nil {
			return nil, err
		}
		copyValid(numbers, own)
	}
	return numbers, nil
}

// numbers returns the number of the input that gives each cell in a window of the sheet, with NaN at voids.
func (l *layer) numbers(w raster.Rect) ([]float64, error) {
	own, err := l.plain()
	if err != nil {
		return nil, err
	}
	numbers, err := l.heights(w)
	if err != nil {
		return nil, err
	}
	return numbers, own.Stored.Pieces(w, func(piece raster.Rect, column int) error {
		return eachTile(l.sheet, piece, func(t *tile, part raster.Rect, values []float64, _ bool) {
			for k, z := range values {
				at := w.Index(w.X+column+part.X-piece.X+k%part.Width, part.Y+k/part.Width)
				if !math.IsNaN(z + numbers[at]) {
					numbers[at] = float64(t.number)
				}
			}
		})
	})
}
