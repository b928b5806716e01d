package option

import (
	"math"
	"strconv"
	"strings"

	"github.com/demshep/demshep/core/internal/raster"
)

// A Count is a number of columns or of rows. The zero value means that none was given.
type Count struct {
	Value   float64
	Percent bool // Value is a percentage of the input's
}

// Of returns the whole number of cells that the count stands for, where the input has so many.
func (c Count) Of(input float64) float64 {
	if !c.Percent {
		return c.Value
	}
	// gdal_translate rounds down. The slack keeps a product that should be whole from falling just short.
	const slack = 1e-6
	return max(math.Floor(c.Value/100*input+slack), 1)
}

// size parses two counts, of which one may be 0.
func (v *Value) size() Pair[Count] {
	const expected = "whole numbers from 0 up, or percentages above 0, as W,H"
	count := func(text string) Count {
		digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
		number, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		valid := percent && number > 0 || !percent && number >= 0 && number == math.Trunc(number)
		v.Require(err == nil && raster.Finite(number) && valid, expected)
		return Count{Value: number, Percent: percent}
	}
	width, height, _ := strings.Cut(v.Raw, ",")
	size := Pair[Count]{X: count(width), Y: count(height)}
	v.Require(size != Pair[Count]{}, "at least one side above 0")
	return size
}

// A Window is a part of the input, counted in its cells. The zero value means that none was given.
type Window struct {
	Column, Row, Width, Height float64
	// OfBBox takes the extent of --bbox in place of those numbers, or all of the input if there is no --bbox.
	OfBBox bool
	// WholeCells widens that extent to the edges of the input's cells.
	WholeCells bool
}

func (v *Value) window() Window {
	switch strings.ToLower(strings.TrimSpace(v.Raw)) {
	case "exact":
		return Window{OfBBox: true}
	case "outer":
		return Window{OfBBox: true, WholeCells: true}
	}
	numbers := v.Numbers(4, 4)
	w := Window{Column: numbers[0], Row: numbers[1], Width: numbers[2], Height: numbers[3]}
	v.Require(w.Width > 0 && w.Height > 0, "a width and a height above 0")
	return w
}

func (o Settings) checkWindow() error {
	switch {
	case o.Window == Window{}:
	case o.hasLike() || o.DstCRS != "" || o.Operation != "" || o.Aligned || o.NorthUp || o.Cutline.Crop:
		return usage("--window keeps to the input's own grid; leave out --like, --dst-crs, --operation, " +
			"--target-aligned-pixels, --north-up and --crop-to-cutline, or give the extent with --bbox alone")
	case o.BBox != nil && !o.Window.OfBBox:
		return usage("--window and --bbox both set the extent; give only one")
	}
	return nil
}
