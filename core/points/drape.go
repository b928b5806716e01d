package points

import (
	"math"
	"slices"
	"strconv"

	"github.com/demshep/demshep/core/internal/geometry"
	"github.com/demshep/demshep/core/internal/output"
)

// A draper joins the stations of profiles into lines with heights. A line ends where it has no height, so each
// stretch between voids is a feature of its own, with the cells of its first station.
type draper struct {
	to     Writer
	asText bool // the geometry goes into a last cell, as well-known text
	digits int  // of the heights in that text
	kept   int  // how many of a station's cells a feature keeps: all but x and y

	first Row
	line  geometry.Line
}

// startDraping takes the schema of the stations.
func startDraping(to *destination, s schema) (Writer, error) {
	d := &draper{asText: to.format == output.CSV, digits: to.digits, kept: s.coordinates.X}
	s.columns = slices.Clone(s.columns[:d.kept])
	s.numeric = slices.DeleteFunc(s.numeric, func(column int) bool { return column >= d.kept })
	s.coordinates = nil
	s.draped = true
	if d.asText {
		s.columns = append(s.columns, freeName("WKT", s.columns, 0))
	}
	var err error
	d.to, err = to.start(s)
	return d, err
}

func (d *draper) Write(station Row, added []float64) error {
	height := added[0]
	if station.Number != d.first.Number || math.IsNaN(height) {
		if err := d.finishLine(); err != nil {
			return err
		}
	}
	if math.IsNaN(height) {
		return nil
	}
	if len(d.line) == 0 {
		d.first = station
	}
	d.line = append(d.line, geometry.Point{X: station.X, Y: station.Y, Z: height})
	return nil
}

// finishLine writes the stretch so far, unless it is a lone point.
func (d *draper) finishLine() error {
	line := d.line
	d.line = d.line[:0]
	if len(line) < 2 {
		return nil
	}
	feature := Row{Number: d.first.Number, Cells: d.first.Cells[:d.kept], Shape: OtherShape}
	if d.asText {
		feature.Cells = append(feature.Cells, d.wellKnownText(line))
	} else {
		feature.Geometry = geometry.AppendLineWKB(nil, line, true)
	}
	return d.to.Write(feature, nil)
}

func (d *draper) wellKnownText(line geometry.Line) string {
	text := []byte("LINESTRING Z (")
	for i, vertex := range line {
		if i > 0 {
			text = append(text, ',')
		}
		text = strconv.AppendFloat(text, vertex.X, 'f', allDigits, 64)
		text = append(text, ' ')
		text = strconv.AppendFloat(text, vertex.Y, 'f', allDigits, 64)
		text = append(text, ' ')
		text = strconv.AppendFloat(text, vertex.Z, 'g', d.digits, 64)
	}
	return string(append(text, ')'))
}

func (d *draper) Close() error {
	if err := d.finishLine(); err != nil {
		return err
	}
	return d.to.Close()
}
