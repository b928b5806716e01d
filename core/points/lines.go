package points

import (
	"context"
	"io"
	"slices"
	"strconv"

	"github.com/demshep/demshep/core"
	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/job"
	"github.com/demshep/demshep/core/internal/raster"
	"github.com/demshep/demshep/core/internal/table"
)

// A track is one feature along which a profile runs.
type track struct {
	number int // of its row, counted from 1
	parts  []geometry.Line
	cells  []string
}

// A trackSet is all the lines of a table.
type trackSet struct {
	tracks   []track
	columns  []string // of their cells
	bounds   raster.Bounds
	vertices int
}

// readTracks takes lines, and the rings of polygons. A table that has only points is one line through them.
func readTracks(ctx context.Context, t *table.Table, m core.Monitor) (*trackSet, error) {
	set := &trackSet{columns: withoutGeometry(t, t.Columns), bounds: raster.NoBounds}
	var loose geometry.Line
	var shapes geometry.Shapes
	rows := 0
	for {
		row, err := t.Next()
		if err == io.EOF {
			break
		}
		if err == nil {
			err = ctx.Err()
		}
		if err != nil {
			return nil, err
		}
		rows++
		switch row.Shape {
		case Point:
			loose = append(loose, geometry.Point{X: row.X, Y: row.Y})
		case OtherShape:
			shapes.Reset()
			if err := t.AddShapes(&shapes, row); err != nil {
				return nil, core.Errorf(core.CodeInput, "%s holds no line that can be read (%v); correct or remove it",
					t.Where(row), err)
			}
			set.add(track{number: rows, parts: linesOf(shapes), cells: withoutGeometry(t, row.Cells)})
		}
		t.Release(row)
		if set.vertices+len(loose) > mostStations {
			return nil, core.Errorf(core.CodeLimit, "%s has more than %d vertices, the limit for profiles; "+
				"split or simplify it", t.Name, mostStations)
		}
	}
	used := len(set.tracks)
	if used == 0 && len(loose) > 1 {
		job.Note(m, "the %d points of %s are joined into one line, in their order", len(loose), t.Name)
		set.columns = nil
		set.add(track{number: 1, parts: []geometry.Line{loose}})
		used = len(loose)
	}
	if used == 0 {
		return nil, core.Errorf(core.CodeInput, "%s holds no line; give lines or at least two points, "+
			"or leave out --step", t.Name)
	}
	if used < rows {
		job.Warn(m, "%d of the %d rows of %s hold no line, and are left out", rows-used, rows, t.Name)
	}
	return set, nil
}

// withoutGeometry returns the cells of a row but for a column of well-known text.
func withoutGeometry(t *table.Table, cells []string) []string {
	if t.Coordinates == nil || !t.Coordinates.IsWKT() {
		return cells
	}
	return slices.Delete(slices.Clone(cells), t.Coordinates.X, t.Coordinates.X+1)
}

func linesOf(shapes geometry.Shapes) []geometry.Line {
	lines := slices.Clone(shapes.Lines)
	for _, polygon := range shapes.Polygons {
		for _, ring := range polygon {
			if !ring.Closed() {
				ring = append(slices.Clip(ring), ring[0])
			}
			lines = append(lines, ring)
		}
	}
	return lines
}

func (s *trackSet) add(t track) {
	if len(t.parts) == 0 {
		return
	}
	s.tracks = append(s.tracks, t)
	for _, part := range t.parts {
		s.vertices += len(part)
		for _, vertex := range part {
			s.bounds = s.bounds.With(vertex.X, vertex.Y)
		}
	}
}

func (s *trackSet) hasMultiLines() bool {
	return slices.ContainsFunc(s.tracks, func(t track) bool { return len(t.parts) > 1 })
}

// allCells tells whether a column has a value, and whether each of its values passes a test.
func (s *trackSet) allCells(column int, passes func(cell string) bool) bool {
	hasValue := false
	for _, t := range s.tracks {
		if cell := t.cells[column]; cell != "" {
			if !passes(cell) {
				return false
			}
			hasValue = true
		}
	}
	return hasValue
}

// isInteger and isReal tell text that a field of that type gives back as it is, which 007 is not.

func isInteger(cell string) bool {
	value, err := strconv.ParseInt(cell, 10, 64)
	return err == nil && strconv.FormatInt(value, 10) == cell
}

func isReal(cell string) bool {
	value, err := strconv.ParseFloat(cell, 64)
	return err == nil && raster.Finite(value) && strconv.FormatFloat(value, 'f', allDigits, 64) == cell
}
